/* With d the distance, H the smoothed step, and the curvature and tension those of the foot,
 *
 *     F = kappa T grad H(d) + delta(d) grad T.
 *
 * The first term has the pressure's own gradient, so on a circle the two cancel to round-off. T is
 * constant along the normals, so its gradient is tangential. */
#include "solver/force.h"

#include "solver/law.h"

/* The faces of the grid that lie below a node of the window. */
typedef struct {
    ptrdiff_t index;
    bool in_box;
} Place;

static Place place_of(const Tube *tube, const Grid *grid, ptrdiff_t node) {
    int cell[3];
    grid_cell(&tube->window, node, cell);
    Place place = {grid->origin, true};
    for (int a = 0; a < grid->dim; a++) {
        const int i = tube->window.first[a] + cell[a];
        place.in_box &= tube->box.periodic[a] || (i >= 0 && i < grid->n[a]);
        place.index += wrap(i, grid->n[a]) * grid->stride[a];
    }
    return place;
}

/* The foot of the node across the lower face along an axis, or NULL outside the tube. */
static const Foot *foot_below(const Tube *tube, ptrdiff_t slot, int axis) {
    const int below = tube->slot[tube->node[slot] - tube->window.stride[axis]];
    return below < 0 ? NULL : &tube->foot[below];
}

static double face_force(const Law *law, Delta delta, const Foot *below, const Foot *above) {
    const double lower = law_tension(law, below->stretch);
    const double upper = law_tension(law, above->stretch);
    const double jump = (lower * below->curvature + upper * above->curvature) / 2;
    return jump * (delta_step(delta, above->distance) - delta_step(delta, below->distance)) +
           delta_tangential(delta, (below->distance + above->distance) / 2) * (upper - lower);
}

/* The forces of a closed membrane sum to 0. These do so to O(h^2), and in a periodic box the rest
 * would drive a flow that nothing resists; so it is taken back, evenly along the membrane. Force
 * that falls beyond a wall is the wall's to bear. */
void force_spread(const Tube *tube, const Law *law, Delta delta, const Grid *grid,
                  double *const force[3]) {
    const double per_area = 1 / square(tube->box.h);
    double net[3] = {0};
    double size[3] = {0};
    for (int pass = 0; pass < 2; pass++)
        for (ptrdiff_t k = 0; k < tube->count; k++) {
            const Foot *above = &tube->foot[k];
            if (fabs(above->distance) > delta.width + 1.5)
                continue;
            const Place place = place_of(tube, grid, tube->node[k]);
            for (int a = 0; a < grid->dim; a++) {
                const Foot *below = foot_below(tube, k, a);
                if (!below)
                    continue;
                const double share = delta_plain(delta, (below->distance + above->distance) / 2);
                double value;
                if (pass == 0) {
                    value = per_area * face_force(law, delta, below, above);
                    net[a] += value;
                    size[a] += share;
                } else
                    value = -net[a] * share / size[a];
                if (place.in_box)
                    force[a][place.index] += value;
            }
        }
}

double force_stable_dt(const Tube *tube, const Law *law, const FluidProperties *fluid) {
    double stretch = 0;
#pragma omp parallel for reduction(max : stretch)
    for (ptrdiff_t k = 0; k < tube->count; k++)
        stretch = larger(tube->foot[k].stretch, stretch);
    const double h = tube->box.h;
    const double modulus = larger(fabs(law_tension(law, stretch)), stretch * law_slope(law));
    const double creep = knob("CV", 2) * fluid->viscosity * h / modulus;
    const double swing = knob("CI", 1) * sqrt(fluid->density * h * h * h / modulus);
    return creep / 2 + sqrt(square(creep / 2) + square(swing));
}
