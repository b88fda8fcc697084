/* Difference operators on the staggered grid. They work in cells: the caller supplies the h. */
#ifndef VELUM_SOLVER_OPERATORS_H
#define VELUM_SOLVER_OPERATORS_H

#include "core/grid.h"

/* per_u u + per_ahead ahead - per_flux div(ahead ahead) - per_pressure grad p + body_force */
typedef struct {
    double *const *u, *const *ahead;
    const double *p;
    double per_u, per_ahead, per_flux, per_pressure;
    const double *body_force;
} Momentum;

void momentum_rhs(const Grid *grid, const Momentum *terms, double *const rhs[3]);

/* old = u + ratio (u - old), ghosts included. */
void extrapolate(const Grid *grid, double ratio, double *const u[3], double *const old[3]);

void take_divergence(const Grid *grid, double *const u[3], double *divergence);
void subtract_gradient(const Grid *grid, const double *q, double *const u[3]);

/* y += factor x */
void add_multiple(const Grid *grid, double factor, const double *x, double *y);

/* Adds a constant to the cells whose index along the axis is `layer`. */
void add_to_layer(const Grid *grid, int axis, int layer, double value, double *field);

double largest_magnitude(const Grid *grid, const double *field);

#endif
