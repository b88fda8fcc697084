/* Away from the cut locus, where a node's foot P is unique, the first two problems have the exact
 * solutions d = +-|x - P| and f = |grad phi_0|(P), and d f solves the third up to O(d^3). So the
 * only error on the membrane is that of the interpolant which defines it. */
#include "levelset/lgpr.h"

#include "core/vector.h"
#include "levelset/lgpr_paper.h"

#include <stdbool.h>

/* A seed lies within this of the membrane. A foot further than its seed by more has gone astray. */
static const double SEED_ERROR = 0.5;

/* |grad(d f)| may exceed f by this factor before it is put right. */
static const double SLOPE_TOLERANCE = 1.05;

static void refine(const Grid *grid, const double *phi, ptrdiff_t node, Foot *foot) {
    const Foot seed = *foot;
    double x[3];
    node_position(grid, node, x);
    foot_find(grid, phi, x, foot);
    const bool found = separation(3, x, foot->x) <= seed.distance + SEED_ERROR && foot->stretch > 0;
    if (!found) { /* phi is rough here, as at a corner or in noise */
        *foot = foot_near(grid, phi, seed.x);
        foot->distance = seed.distance;
    } else if (foot->distance * phi[node] < 0) {
        foot->distance = separation(3, x, foot->x);
    }
    /* No node changes side, however near the membrane it lies. */
    if (foot->distance * foot->stretch == 0 && phi[node] != 0) {
        foot->stretch = larger(foot->stretch, fabs(phi[node]) / larger(seed.distance, 1));
        foot->distance = phi[node] / foot->stretch;
    }
    foot->distance = phi[node] == 0 ? 0 : copysign(foot->distance, phi[node]);
}

/* The upwind value of |phi| that has slope f: the root of the sum of max(u - lowest[a], 0)^2 = f^2,
 * with lowest[a] the smaller neighbour along each axis. */
static double eikonal_value(const Grid *grid, const double *phi, ptrdiff_t node, double f) {
    int cell[3];
    grid_cell(grid, node, cell);
    double lowest[3] = {INFINITY, INFINITY, INFINITY};
    for (int a = 0; a < grid->dim; a++) {
        const ptrdiff_t s = grid->stride[a];
        double value = smaller(cell[a] > 0 ? fabs(phi[node - s]) : INFINITY,
                               cell[a] + 1 < grid->n[a] ? fabs(phi[node + s]) : INFINITY);
        for (int k = 0; k <= a; k++) { /* kept in ascending order */
            const double displaced = larger(lowest[k], value);
            lowest[k] = smaller(lowest[k], value);
            value = displaced;
        }
    }
    double rise = f;
    double sum = 0;
    double sum2 = 0;
    for (int k = 1; k < grid->dim && lowest[0] + rise > lowest[k]; k++) {
        sum += lowest[k] - lowest[0];
        sum2 += square(lowest[k] - lowest[0]);
        rise = (sum + sqrt(square(sum) - (k + 1) * (sum2 - f * f))) / (k + 1);
    }
    return lowest[0] + rise;
}

/* Where f jumps, at the cut locus, so does d f. The viscosity solution is continuous: it follows
 * the cheaper path. Upwind sweeps lower the values that such a path beats, and spare the nodes that
 * the membrane's interpolant reads. */
static void mend_cut_locus(const Grid *grid, const Band *band, double *phi) {
    const double spared = 3 * sqrt(grid->dim);
    bool changed = true;
    for (int sweep = 0; changed; sweep++) {
        changed = false;
        for (size_t j = 0; j < band->count; j++) {
            const size_t k = sweep % 2 ? band->count - 1 - j : j;
            const Foot *foot = &band->foot[k];
            if (fabs(foot->distance) <= spared)
                continue;
            const ptrdiff_t node = band->node[k];
            const double value = eikonal_value(grid, phi, node, SLOPE_TOLERANCE * foot->stretch);
            if (value < fabs(phi[node])) {
                changed |= value < fabs(phi[node]) - (SLOPE_TOLERANCE - 1) * foot->stretch;
                phi[node] = copysign(value, phi[node]);
            }
        }
    }
}

void lgpr_assemble(const Grid *grid, const Band *band, double width, double *phi) {
    band_store(grid, band, width, phi);
    mend_cut_locus(grid, band, phi);
}

velum_status lgpr(SchemeKind scheme, const Grid *grid, Band *band, double width, double *phi,
                  velum_error *error) {
    if (scheme == SCHEME_PAPER)
        return lgpr_paper(grid, band, width, phi, error);
#pragma omp parallel for schedule(static, 256)
    for (size_t k = 0; k < band->count; k++)
        refine(grid, phi, band->node[k], &band->foot[k]);
    lgpr_assemble(grid, band, width, phi);
    return VELUM_OK;
}
