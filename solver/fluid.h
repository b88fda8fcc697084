/* Incompressible flow on a staggered grid:
 *
 *     rho (u_t + div(u u)) = -grad p + mu lap u + f,    div u = 0.
 *
 * A step is fluid_begin, then any forces added to `rhs`, then fluid_finish. */
#ifndef VELUM_SOLVER_FLUID_H
#define VELUM_SOLVER_FLUID_H

#include "core/grid.h"
#include "solver/helmholtz.h"
#include "solver/problem.h"

/* The widest stencil is the membranes' interpolation of the velocity. */
enum { FLUID_GHOSTS = 3 };

typedef struct {
    Grid grid;
    double h;
    Boundary boundary;
    FluidProperties properties;

    /* The state. Between steps the ghosts are filled. */
    double *u[3];
    double *u_old[3]; /* one step ago */
    double *p;

    double peak[3]; /* the largest magnitude of each component, on the walls too */

    double *rhs[3]; /* force per unit volume on the faces; free for any use between steps */
    double *q;      /* the projection's potential */
    Helmholtz *viscous[3], *poisson;
} Fluid;

/* One step of the two-step backward difference formula. */
typedef struct {
    double dt;
    double ratio; /* to the step before; 0 on the first, which makes it backward Euler */
} TimeStep;

/* The fluid has the problem's initial velocity. Destroy it also after a failure. */
velum_status fluid_create(const Problem *problem, Fluid *fluid, velum_error *error);
void fluid_destroy(Fluid *fluid);

/* Takes up an initial velocity written into u: keeps its divergence-free part, and leaves the
 * fluid's own forces in `rhs`. Add the others, then call fluid_balance for the initial pressure. */
void fluid_start(Fluid *fluid);
void fluid_balance(Fluid *fluid);

/* Takes up a whole state written into u, u_old and p. */
void fluid_resume(Fluid *fluid);

/* The forces are those at the end of the step. */
void fluid_begin(Fluid *fluid, TimeStep step);
void fluid_finish(Fluid *fluid, TimeStep step);

/* The largest step that the explicit terms allow. */
double fluid_stable_dt(const Fluid *fluid);

#endif
