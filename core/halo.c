#include "core/halo.h"

EndKind end_kind(const Boundary *boundary, int component, int axis) {
    if (boundary->kind[axis] == BOUNDARY_PERIODIC)
        return END_PERIODIC;
    if (component == axis)
        return END_FACE;
    if (component != SCALAR && boundary->kind[axis] == BOUNDARY_WALL)
        return END_DIRICHLET;
    return END_NEUMANN;
}

/* layer[to] = offset + sign * layer[from], over the whole padded extent of the other axes. */
static void mirror(const Grid *grid, int axis, int to, int from, double sign, double offset,
                   double *field) {
    const ptrdiff_t width = grid->stride[axis];
    const ptrdiff_t period = width * (grid->n[axis] + 2 * grid->ghosts);
    for (ptrdiff_t start = 0; start < (ptrdiff_t)grid->size; start += period) {
        double *target = field + start + (to + grid->ghosts) * width;
        const double *source = field + start + (from + grid->ghosts) * width;
        for (ptrdiff_t i = 0; i < width; i++)
            target[i] = offset + sign * source[i];
    }
}

/* The tangential velocity is odd about a wall and even about a slip face. The normal velocity has
 * the other parity, which keeps the ghosts free of divergence. */
static void fill_axis(const Grid *grid, const Boundary *boundary, int component, int axis,
                      int depth, double *field) {
    const int n = grid->n[axis];
    for (int k = 1; k <= depth; k++) {
        switch (end_kind(boundary, component, axis)) {
        case END_PERIODIC:
            mirror(grid, axis, -k, n - k, 1, 0, field);
            mirror(grid, axis, n - 1 + k, k - 1, 1, 0, field);
            break;
        case END_NEUMANN:
            mirror(grid, axis, -k, k - 1, 1, 0, field);
            mirror(grid, axis, n - 1 + k, n - k, 1, 0, field);
            break;
        case END_DIRICHLET:
            mirror(grid, axis, -k, k - 1, -1, 2 * boundary->velocity[axis][0][component], field);
            mirror(grid, axis, n - 1 + k, n - k, -1, 2 * boundary->velocity[axis][1][component],
                   field);
            break;
        case END_FACE: {
            const double parity = boundary->kind[axis] == BOUNDARY_WALL ? 1 : -1;
            if (k == 1)
                mirror(grid, axis, 0, 1, 0, 0, field);
            mirror(grid, axis, -k, k, parity, 0, field);
            mirror(grid, axis, n - 1 + k, n - (k > 1 ? k - 1 : 1), k > 1 ? parity : 0, 0, field);
            break;
        }
        }
    }
}

void halo_fill(const Grid *grid, const Boundary *boundary, int component, int depth,
               double *field) {
    for (int axis = 0; axis < grid->dim; axis++)
        fill_axis(grid, boundary, component, axis, depth, field);
}
