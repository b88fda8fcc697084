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

FORMULA void interpolate(int dim, const Fluid *fluid, Probes *restrict probes) {
    const Grid *grid = &fluid->grid;
    Weights along[3];
    Weights across[3];
    ptrdiff_t corner[BATCH];
    double squeeze[BATCH] = {0};
    EACH_LANE (l)
        corner[l] = grid->origin;
    EACH (a, dim) {
        EACH_LANE (l)
            corner[l] += (probes->cell[a][l] - 2) * grid->stride[a];
        stencil_weights(QUINTIC, 1, probes->t[a], &along[a]);
        stencil_weights(QUARTIC, 1, probes->t[a], &across[a]);
    }
    const double per_cell = 1 / fluid->h;
    for (int a = 0; a < dim; a++) {
        const Weights *weights[3] = {&across[0], &across[1], &across[2]};
        weights[a] = &along[a];
        Derivatives d;
        stencil_apply(dim, 1, grid, fluid->u[a], BATCH, corner, weights, &d);
        EACH_LANE (l) {
            probes->velocity[a][l] = per_cell * derivative(&d, -1, -1, l);
            EACH (b, dim)
                squeeze[l] +=
                    probes->normal[a][l] * probes->normal[b][l] * derivative(&d, b, -1, l);
        }
    }
    EACH_LANE (l)
        probes->dilation[l] = -per_cell * squeeze[l];
}

KERNEL void interpolate_in_any_dimension(const Fluid *fluid, Probes *probes) {
    SPECIALISE(fluid->grid.dim, interpolate, fluid, probes);
}

void interpolate_batch(const Fluid *fluid, Probes *probes) {
    interpolate_in_any_dimension(fluid, probes);
}
