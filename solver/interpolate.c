/* Each component is a sum of B-splines, quintic along its own axis and quartic across. The slope of
 * a quintic B-spline is the difference of two quartic ones, so the interpolant's divergence is a
 * mean of the grid's: it is 0, and the membrane keeps its area. */
#include "solver/interpolate.h"

#include "core/vector.h"
#include "solver/delta.h"
static int mode;
static double pre;
__attribute__((constructor)) static void init(void) {
    mode = (int)knob("IMODE", 6);
    pre = knob("PRE", 0);
}

/* The recurrence of Cox and de Boor, from degree - 1 to degree. */
FORMULA void raise_degree(int degree, double t, const double *lower, double *higher) {
    double carry = 0;
    for (int j = 0; j < degree; j++) {
        const double share = lower[j] * (1.0 / degree);
        higher[j] = carry + (j + 1 - t) * share;
        carry = (t + degree - 1 - j) * share;
    }
    higher[degree] = carry;
}

FORMULA void weights_at(double t, double faces[INTERPOLATION_FACES],
                        double cells[INTERPOLATION_FACES]) {
    cells[0] = 1;
    if (mode == 4) {
        double c[8] = {0}, f[8] = {0};
        c[2] = 1;
        raise_degree(1, t, c + 2, c + 2);
        raise_degree(2, t, c + 2, c + 2);
        raise_degree(3, t, c + 2, f + 2);
        for (int j = 0; j < 6; j++) {
            cells[j] = c[j + 1] - pre * (c[j] - 2 * c[j + 1] + c[j + 2]);
            faces[j] = f[j + 1] - pre * (f[j] - 2 * f[j + 1] + f[j + 2]);
        }
        return;
    }
    for (int degree = 1; degree < INTERPOLATION_FACES - 1; degree++)
        raise_degree(degree, t, cells, cells);
    cells[INTERPOLATION_FACES - 1] = 0;
    raise_degree(INTERPOLATION_FACES - 1, t, cells, faces);
}

void interpolation_weights(double t, double faces[INTERPOLATION_FACES],
                           double cells[INTERPOLATION_FACES]) {
    weights_at(t, faces, cells);
}

typedef struct {
    ptrdiff_t corner;
    double weight[3][2][INTERPOLATION_FACES]; /* [axis][cells, faces] */
} Stencil;

FORMULA void stencil_at(int dim, const Tube *tube, const Grid *grid, const double x[3],
                        Stencil *stencil) {
    stencil->corner = grid->origin;
    for (int a = 0; a < dim; a++) {
        const int n = grid->n[a];
        const int first = tube->window.first[a];
        const bool periodic = tube->box.periodic[a];
        const double from_face = periodic ? clamp(x[a] + 0.5, 0, tube->window.n[a])
                                          : clamp(x[a] + 0.5, -first, n - first);
        const int cell =
            (int)(periodic ? floor(from_face) : smaller(floor(from_face), n - first - 1));
        stencil->corner += (wrap(first + cell, n) - 2) * grid->stride[a];
        weights_at(from_face - cell, stencil->weight[a][1], stencil->weight[a][0]);
    }
}

FORMULA double component_at(int dim, const Grid *grid, const Stencil *stencil, int a,
                            const double *u) {
    double line[INTERPOLATION_FACES] = {0};
    for (int k = 0; k < (dim == 3 ? 5 + (a == 2) : 1); k++)
        for (int j = 0; j < 5 + (a == 1); j++) {
            const double weight =
                stencil->weight[1][a == 1][j] * (dim == 3 ? stencil->weight[2][a == 2][k] : 1);
            const double *row = u + stencil->corner + j * grid->stride[1] + k * grid->stride[2];
#pragma omp simd
            for (int i = 0; i < INTERPOLATION_FACES; i++)
                line[i] += weight * row[i];
        }
    return dot(INTERPOLATION_FACES, stencil->weight[0][a == 0], line);
}

FORMULA void interpolate_along(int dim, const Fluid *fluid, const Tube *tube, Run run) {
    const double per_cell = 1 / fluid->h;
    for (ptrdiff_t k = run.slot; k < run.slot + run.count; k++) {
        Stencil stencil;
        stencil_at(dim, tube, &fluid->grid, tube->foot[k].x, &stencil);
        for (int a = 0; a < dim; a++)
            tube->velocity[a][tube->node[k]] =
                per_cell * component_at(dim, &fluid->grid, &stencil, a, fluid->u[a]);
    }
}

KERNEL void interpolate_run(const Fluid *fluid, const Tube *tube, Run run) {
    SPECIALISE(fluid->grid.dim, interpolate_along, fluid, tube, run);
}

void interpolate_velocity(const Fluid *fluid, Tube *tube) {
#pragma omp parallel for schedule(static, 16)
    for (ptrdiff_t r = 0; r < tube->run_count; r++)
        interpolate_run(fluid, tube, tube->runs[r]);
}
