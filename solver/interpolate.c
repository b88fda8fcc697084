/* Each component is a sum of B-splines, quintic along its own axis and quartic across. The slope of
 * a quintic B-spline is the difference of two quartic ones, so the interpolant's divergence is a
 * mean of the grid's: it is 0, and the membrane keeps its area. The surface divergence is then
 * -n . grad u . n. */
#include "solver/interpolate.h"

#include "core/vector.h"

static const Basis QUINTIC = {{1. / 120, -1. / 24, 1. / 12, -1. / 12, 1. / 24, -1. / 120},
                              {13. / 60, -5. / 12, 1. / 6, 1. / 6, -1. / 6, 1. / 24},
                              {11. / 20, 0, -1. / 2, 0, 1. / 4, -1. / 12},
                              {13. / 60, 5. / 12, 1. / 6, -1. / 6, -1. / 6, 1. / 12},
                              {1. / 120, 1. / 24, 1. / 12, 1. / 12, 1. / 24, -1. / 24},
                              {0, 0, 0, 0, 0, 1. / 120}};

static const Basis QUARTIC = {{1. / 24, -1. / 6, 1. / 4, -1. / 6, 1. / 24},
                              {11. / 24, -1. / 2, -1. / 4, 1. / 2, -1. / 6},
                              {11. / 24, 1. / 2, -1. / 4, -1. / 2, 1. / 4},
                              {1. / 24, 1. / 6, 1. / 4, 1. / 6, -1. / 6},
                              {0, 0, 0, 0, 1. / 24}};

void interpolation_weights(double t, double cells[STENCIL]) {
    Weights weights;
    stencil_weights(QUARTIC, 1, (double[BATCH]){t}, &weights);
    for (int j = 0; j < STENCIL; j++)
        cells[j] = weights.of[0][j][0];
}

/* The cell of the grid that holds each foot, and how far across it the foot is. */
FORMULA void locate(const Tube *tube, int a, const double *x, int cell[BATCH], double t[BATCH]) {
    const int n = tube->box.cells[a];
    const bool periodic = tube->box.periodic[a];
    const int first = periodic ? wrap(tube->window.first[a], n) : tube->window.first[a];
    const double low = periodic ? 0 : larger(-first, 0);
    const double high = periodic ? tube->window.n[a] : larger(n - first, 1);
    EACH_LANE (l) {
        const double from_face = clamp(x[l] + 0.5, low, high);
        const int whole = (int)smaller(from_face, high - 1);
        t[l] = from_face - whole;
        cell[l] = first + whole;
    }
    for (int l = 0; periodic && l < BATCH; l++)
        cell[l] = wrap(cell[l], n);
}

FORMULA void interpolate(int dim, const Fluid *fluid, const Tube *tube, ptrdiff_t first,
                         const Motion *motion) {
    const Grid *grid = &fluid->grid;
    Weights along[3];
    Weights across[3];
    ptrdiff_t corner[BATCH];
    double normal[3][BATCH];
    double squeeze[BATCH] = {0};
    EACH_LANE (l)
        corner[l] = grid->origin;
    EACH (a, dim) {
        int cell[BATCH];
        double t[BATCH];
        locate(tube, a, tube->feet.x[a] + first, cell, t);
        EACH_LANE (l)
            corner[l] += (cell[l] - 2) * grid->stride[a];
        stencil_weights(QUINTIC, 1, t, &along[a]);
        stencil_weights(QUARTIC, 1, t, &across[a]);
        memcpy(normal[a], tube->feet.normal[a] + first, sizeof normal[a]);
    }
    const double per_cell = 1 / fluid->h;
    for (int a = 0; a < dim; a++) {
        const Weights *weights[3] = {&across[0], &across[1], &across[2]};
        weights[a] = &along[a];
        Derivatives d;
        stencil_apply(dim, 1, grid, fluid->u[a], BATCH, corner, weights, &d);
        double *restrict velocity = motion->velocity[a] + first;
        EACH_LANE (l) {
            velocity[l] = per_cell * derivative(&d, -1, -1, l);
            EACH (b, dim)
                squeeze[l] += normal[a][l] * normal[b][l] * derivative(&d, b, -1, l);
        }
    }
    double *restrict dilation = motion->dilation + first;
    EACH_LANE (l)
        dilation[l] = -per_cell * squeeze[l];
}

KERNEL void interpolate_batch(const Fluid *fluid, const Tube *tube, ptrdiff_t first,
                              const Motion *motion) {
    SPECIALISE(fluid->grid.dim, interpolate, fluid, tube, first, motion);
}

void interpolate_motion(const Fluid *fluid, const Tube *tube, const Motion *motion) {
#pragma omp parallel for
    for (ptrdiff_t first = 0; first < tube->count; first += BATCH)
        interpolate_batch(fluid, tube, first, motion);
}
