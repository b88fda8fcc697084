#include "core/halo.h"

#include "core/ranks.h"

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
static void fill_end(const Grid *grid, const Boundary *boundary, int component, int axis, int side,
                     int depth, double *field) {
    const EndKind end = end_kind(boundary, component, axis);
    const int n = grid->n[axis];
    const int wall = side ? n : 0;
    if (end == END_FACE)
        mirror(grid, axis, wall, 1, 0, 0, field);
    for (int k = 0; k < depth; k++) {
        const int ghost = side ? n + k : -1 - k;
        if (end == END_PERIODIC)
            mirror(grid, axis, ghost, side ? ghost - n : ghost + n, 1, 0, field);
        else if (end == END_NEUMANN)
            mirror(grid, axis, ghost, 2 * wall - 1 - ghost, 1, 0, field);
        else if (end == END_DIRICHLET)
            mirror(grid, axis, ghost, 2 * wall - 1 - ghost, -1,
                   2 * boundary->velocity[axis][side][component], field);
        else if (ghost != wall)
            mirror(grid, axis, ghost, 2 * wall - ghost,
                   boundary->kind[axis] == BOUNDARY_WALL ? 1 : -1, 0, field);
    }
}

/* The rank beyond one end of this slab, or -1 if there is no other. */
static int neighbour(const Grid *grid, const Boundary *boundary, int side) {
    const int rank = ranks_index() + (side ? 1 : -1);
    if (ranks_count() > 1 && boundary->kind[grid->dim - 1] == BOUNDARY_PERIODIC)
        return (rank + ranks_count()) % ranks_count();
    return rank < ranks_count() ? rank : -1;
}

/* Planes go down, then up, so that two ranks on a ring do not mistake one for the other. */
static void fill_from_neighbours(const Grid *grid, const Boundary *boundary, int depth,
                                 double *field) {
    const int n = grid->n[grid->dim - 1];
    const ptrdiff_t plane = grid->stride[grid->dim - 1];
    const size_t size = depth * plane * sizeof *field;
    double *first = field + grid->ghosts * plane;
    for (int side = 0; side < 2; side++) {
        const int to = neighbour(grid, boundary, side);
        const int from = neighbour(grid, boundary, 1 - side);
        if (to >= 0)
            ranks_send(to, first + (side ? n - depth : 0) * plane, size);
        if (from >= 0)
            ranks_receive(from, first + (side ? -depth : n) * plane, size);
    }
    ranks_wait();
}

void halo_fill(const Grid *grid, const Boundary *boundary, int component, int depth,
               double *field) {
    for (int axis = 0; axis < grid->dim; axis++)
        for (int side = 0; side < 2; side++)
            if (axis < grid->dim - 1 || neighbour(grid, boundary, side) < 0)
                fill_end(grid, boundary, component, axis, side, depth, field);
    fill_from_neighbours(grid, boundary, depth, field);
}
