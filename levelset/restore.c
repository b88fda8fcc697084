#include "levelset/restore.h"

#include "core/vector.h"

/* The interpolant reads the nodes within this of the membrane, along each axis. */
enum { REACH = STENCIL / 2, SPAN = 2 * REACH + 1 };
_Static_assert((int)SPAN <= (int)FOOT_LEAST_NODES, "every grid holds a span");

/* Where the sixth difference is below this fraction of the stretch, a call errs by less than a
 * sixtieth of that, and every change stands. */
static const double ROUGH = 3e-3;

/* A change is in doubt below this fraction of the sixth difference; at the grid's edge, if it moves
 * a level set by less than this many cells. */
static const double DOUBT = 0.1, EDGE_DOUBT = 0.3;

Former *restore_prepare(const Band *band, const double *phi) {
    Former *former = malloc((band->count + 1) * sizeof *former);
    const size_t count = former ? band->count : 0;
#pragma omp parallel for schedule(static) num_threads(threads_useful(count))
    for (size_t k = 0; k < count; k++)
        former[k] = (Former){phi[band->node[k]], (float)band->foot[k].distance, false};
    return former;
}

/* The first of the SPAN nodes around a cell, along an axis. Near the edge they shift inwards. */
static int span_start(const Grid *grid, const int cell[3], int axis) {
    return (int)clamp(cell[axis] - REACH, 0, grid->n[axis] - SPAN);
}

/* The largest sixth difference along an axis. */
static double roughness(const Grid *grid, const double *phi, ptrdiff_t node, const int cell[3]) {
    double largest = 0;
    for (int a = 0; a < grid->dim; a++) {
        const ptrdiff_t s = grid->stride[a];
        const double *u = phi + node + (span_start(grid, cell, a) - cell[a]) * s;
        const double sixth =
            u[0] + u[6 * s] - 6 * (u[s] + u[5 * s]) + 15 * (u[2 * s] + u[4 * s]) - 20 * u[3 * s];
        largest = larger(fabs(sixth), largest);
    }
    return largest;
}

/* The new phi is rough, as beside a corner or in a neck, and the node's change is small beside
 * that. */
static bool in_doubt(const Grid *grid, ptrdiff_t node, const int cell[3], double stretch,
                     double before, const double *phi) {
    const double rough = roughness(grid, phi, node, cell);
    return rough > ROUGH * stretch && fabs(phi[node] - before) < DOUBT * rough;
}

static bool near_edge(const Grid *grid, const int cell[3]) {
    bool near = false;
    for (int a = 0; a < grid->dim; a++)
        near |= cell[a] < REACH || cell[a] >= grid->n[a] - REACH;
    return near;
}

/* The place in the band of the first node that is not before this one. */
static size_t place_of(const Band *band, ptrdiff_t node) {
    size_t low = 0;
    for (size_t high = band->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (band->node[middle] < node)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* At the grid's edge the interpolant is one-sided, and magnifies any mismatch between restored and
 * rebuilt nodes. So the block that it reads is marked whole, if all of it has changed little. */
static void examine_block(const Grid *grid, const Band *band, size_t centre, const double *phi,
                          Former *former) {
    int cell[3];
    grid_cell(grid, band->node[centre], cell);
    if (!near_edge(grid, cell))
        return;
    const ptrdiff_t corner = grid_index(grid, span_start(grid, cell, 0), span_start(grid, cell, 1),
                                        grid->dim == 3 ? span_start(grid, cell, 2) : 0);
    const int rows = grid->dim == 3 ? SPAN * SPAN : SPAN;
    const double tolerance = EDGE_DOUBT * band->foot[centre].stretch;
    for (int marking = 0; marking <= 1; marking++)
        for (int row = 0; row < rows; row++) {
            const ptrdiff_t first =
                corner + row % SPAN * grid->stride[1] + row / SPAN * grid->stride[2];
            for (size_t k = place_of(band, first); k < band->count && band->node[k] < first + SPAN;
                 k++) {
                if (!(fabs(phi[band->node[k]] - former[k].phi) < tolerance))
                    return;
                former[k].restore |= marking;
            }
        }
}

void restore_doubtful(const Grid *grid, const Band *band, Former *former, double *phi) {
    bool meets_edge = false;
#pragma omp parallel for schedule(static) num_threads(threads_useful(band->count))                 \
    reduction(||                                                                                   \
              : meets_edge)
    for (size_t k = 0; k < band->count; k++) {
        if (former[k].from_seed > REACH)
            continue;
        int cell[3];
        grid_cell(grid, band->node[k], cell);
        former[k].restore =
            in_doubt(grid, band->node[k], cell, band->foot[k].stretch, former[k].phi, phi);
        meets_edge = meets_edge || near_edge(grid, cell);
    }
    for (size_t k = 0; meets_edge && k < band->count; k++)
        if (former[k].from_seed <= 1)
            examine_block(grid, band, k, phi, former);
    for (size_t k = 0; k < band->count; k++)
        if (former[k].restore)
            phi[band->node[k]] = former[k].phi;
}
