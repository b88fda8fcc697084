#include "solver/operators.h"

#include "core/vector.h"

/* The flux of a-momentum through the lower b-side of face i's control volume. Centred fluxes
 * conserve momentum and kinetic energy (Harlow and Welch 1965). */
FORMULA double flux(const double *ua, const double *ub, ptrdiff_t sa, ptrdiff_t sb, ptrdiff_t i) {
    return 0.25 * (ua[i] + ua[i - sb]) * (ub[i] + ub[i - sa]);
}

FORMULA void momentum_along(int dim, const Grid *grid, const Momentum *terms, int a,
                            ptrdiff_t start, double *restrict rhs) {
    const Momentum t = *terms;
    const ptrdiff_t s[3] = {1, grid->stride[1], grid->stride[2]};
    const ptrdiff_t sa = grid->stride[a];
    const double *u = t.u[a];
    const double *va = t.ahead[a];
    const double *v[3] = {t.ahead[0], t.ahead[1], t.ahead[2]};
    const double body_force = t.body_force[a];
    const ptrdiff_t end = start + grid->n[0];
    for (ptrdiff_t i = start; i < end; i++) {
        double outflow = 0;
        for (int b = 0; b < dim; b++)
            outflow += flux(va, v[b], sa, s[b], i + s[b]) - flux(va, v[b], sa, s[b], i);
        rhs[i] = t.per_u * u[i] + t.per_ahead * va[i] - t.per_flux * outflow -
                 t.per_pressure * (t.p[i] - t.p[i - sa]) + body_force;
    }
}

KERNEL void momentum_row(const Grid *grid, const Momentum *terms, int a, ptrdiff_t start,
                         double *restrict rhs) {
    SPECIALISE(grid->dim, momentum_along, grid, terms, a, start, rhs);
}

void momentum_rhs(const Grid *grid, const Momentum *terms, double *const rhs[3]) {
#pragma omp parallel for
    for (int row = 0; row < grid_rows(grid); row++)
        for (int a = 0; a < grid->dim; a++)
            momentum_row(grid, terms, a, grid_row(grid, row), rhs[a]);
}

KERNEL void extrapolate_row(ptrdiff_t n, double ratio, const double *u, double *restrict old) {
    for (ptrdiff_t i = 0; i < n; i++)
        old[i] = u[i] + ratio * (u[i] - old[i]);
}

void extrapolate(const Grid *grid, double ratio, double *const u[3], double *const old[3]) {
    const ptrdiff_t width = grid->stride[1];
#pragma omp parallel for
    for (ptrdiff_t start = 0; start < (ptrdiff_t)grid->size; start += width)
        for (int a = 0; a < grid->dim; a++)
            extrapolate_row(width, ratio, u[a] + start, old[a] + start);
}

FORMULA void divergence_along(int dim, const Grid *grid, double *const u[3], ptrdiff_t start,
                              double *restrict divergence) {
    const ptrdiff_t s[3] = {1, grid->stride[1], grid->stride[2]};
    const double *v[3] = {u[0], u[1], u[2]};
    const ptrdiff_t end = start + grid->n[0];
    for (ptrdiff_t i = start; i < end; i++) {
        double sum = 0;
        for (int a = 0; a < dim; a++)
            sum += v[a][i + s[a]] - v[a][i];
        divergence[i] = sum;
    }
}

KERNEL void divergence_row(const Grid *grid, double *const u[3], ptrdiff_t start,
                           double *restrict divergence) {
    SPECIALISE(grid->dim, divergence_along, grid, u, start, divergence);
}

void take_divergence(const Grid *grid, double *const u[3], double *divergence) {
#pragma omp parallel for
    for (int row = 0; row < grid_rows(grid); row++)
        divergence_row(grid, u, grid_row(grid, row), divergence);
}

KERNEL void gradient_row(int n, ptrdiff_t stride, const double *q, double *restrict u) {
    for (int i = 0; i < n; i++)
        u[i] -= q[i] - q[i - stride];
}

void subtract_gradient(const Grid *grid, const double *q, double *const u[3]) {
#pragma omp parallel for
    for (int row = 0; row < grid_rows(grid); row++) {
        const ptrdiff_t start = grid_row(grid, row);
        for (int a = 0; a < grid->dim; a++)
            gradient_row(grid->n[0], grid->stride[a], q + start, u[a] + start);
    }
}

KERNEL void add_row(int n, double factor, const double *x, double *restrict y) {
    for (int i = 0; i < n; i++)
        y[i] += factor * x[i];
}

void add_multiple(const Grid *grid, double factor, const double *x, double *y) {
#pragma omp parallel for
    for (int row = 0; row < grid_rows(grid); row++)
        add_row(grid->n[0], factor, x + grid_row(grid, row), y + grid_row(grid, row));
}

void add_to_layer(const Grid *grid, int axis, int layer, double value, double *field) {
    const int b = (axis + 1) % 3;
    const int c = (axis + 2) % 3;
    double *corner = field + grid->origin + layer * grid->stride[axis];
    for (int k = 0; k < grid->n[c]; k++)
        for (int j = 0; j < grid->n[b]; j++)
            corner[j * grid->stride[b] + k * grid->stride[c]] += value;
}

KERNEL double largest_in_row(int n, const double *x) {
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int i = 0; i < n; i++)
        largest = larger(largest, fabs(x[i]));
    return largest;
}

double largest_magnitude(const Grid *grid, const double *field) {
    double largest = 0;
#pragma omp parallel for reduction(max : largest)
    for (int row = 0; row < grid_rows(grid); row++)
        largest = larger(largest, largest_in_row(grid->n[0], field + grid_row(grid, row)));
    return largest;
}
