/* The projection method of Kim and Moin (1985), with backward differences in time. With tau the
 * step divided by the formula's leading coefficient, their intermediate velocity u* obeys
 *
 *     (1 - tau nu lap) u* = (history) + tau f / rho,    u* = u_wall + tau grad Q_old on walls,
 *     u = u* - tau grad Q,    p = rho (Q - tau nu lap Q).
 *
 * We solve for w = u* - tau grad Q_old, which is the same scheme. The wall condition becomes
 * w = u_wall, the old pressure's gradient joins f, and the projection finds Q - Q_old. In this form
 * the true pressure is the state, and it keeps its meaning when the step changes.
 *
 * Kim and Moin's Crank-Nicolson step leaves short waves ringing once nu dt / h^2 is large. Backward
 * differences are of the same order and damp them. */
#include "solver/fluid.h"

#include "core/vector.h"
#include "solver/operators.h"

#include <stdlib.h>

velum_status fluid_create(const Problem *problem, Fluid *fluid, velum_error *error) {
    const Domain *domain = &problem->domain;
    *fluid = (Fluid){.grid = grid_make(domain->dim, (int[3]){0}, domain->cells, FLUID_GHOSTS),
                     .h = domain_spacing(domain),
                     .boundary = problem->boundary,
                     .properties = problem->fluid};
    const Grid *grid = &fluid->grid;
    fluid->p = field_create(grid);
    fluid->q = field_create(grid);
    if (!fluid->p || !fluid->q)
        return OUT_OF_MEMORY(error);
    for (int a = 0; a < grid->dim; a++) {
        fluid->u[a] = field_create(grid);
        fluid->u_old[a] = field_create(grid);
        fluid->rhs[a] = field_create(grid);
        if (!fluid->u[a] || !fluid->u_old[a] || !fluid->rhs[a])
            return OUT_OF_MEMORY(error);
        for (size_t i = 0; i < grid->size; i++)
            fluid->u[a][i] = problem->fluid.velocity[a];
        TRY(helmholtz_create(grid, &fluid->boundary, a, &fluid->viscous[a], error));
    }
    return helmholtz_create(grid, &fluid->boundary, SCALAR, &fluid->poisson, error);
}

void fluid_destroy(Fluid *fluid) {
    for (int a = 0; a < 3; a++) {
        free(fluid->u[a]);
        free(fluid->u_old[a]);
        free(fluid->rhs[a]);
        helmholtz_destroy(fluid->viscous[a]);
    }
    free(fluid->p);
    free(fluid->q);
    helmholtz_destroy(fluid->poisson);
}

static void fill_ghosts(const Fluid *fluid, int depth, double *const vector[3]) {
    for (int a = 0; a < fluid->grid.dim; a++)
        halo_fill(&fluid->grid, &fluid->boundary, a, depth, vector[a]);
}

/* Removes the gradient part from w, and adds to the pressure what that takes. */
static void project(Fluid *fluid, double *const w[3], double per_potential, double per_divergence) {
    const Grid *grid = &fluid->grid;
    fill_ghosts(fluid, 1, w);
    take_divergence(grid, w, fluid->q);
    add_multiple(grid, per_divergence, fluid->q, fluid->p);
    helmholtz_solve(fluid->poisson, 0, -1, fluid->q);
    halo_fill(grid, &fluid->boundary, SCALAR, 1, fluid->q);
    subtract_gradient(grid, fluid->q, w);
    add_multiple(grid, per_potential, fluid->q, fluid->p);
}

/* Makes the ghosts and the peaks agree with u and p. */
static void settle(Fluid *fluid) {
    const Grid *grid = &fluid->grid;
    fill_ghosts(fluid, FLUID_GHOSTS, fluid->u);
    halo_fill(grid, &fluid->boundary, SCALAR, 1, fluid->p);
    for (int a = 0; a < grid->dim; a++) {
        fluid->peak[a] = largest_magnitude(grid, fluid->u[a]);
        for (int b = 0; b < grid->dim; b++)
            for (int side = 0; side < 2; side++)
                fluid->peak[a] = larger(fabs(fluid->boundary.velocity[b][side][a]), fluid->peak[a]);
    }
}

static Momentum explicit_terms(const Fluid *fluid) {
    return (Momentum){.u = fluid->u,
                      .ahead = fluid->u_old,
                      .p = fluid->p,
                      .per_flux = fluid->properties.density / fluid->h,
                      .per_pressure = 1 / fluid->h,
                      .body_force = fluid->properties.body_force};
}

void fluid_start(Fluid *fluid) {
    project(fluid, fluid->u, 0, 0);
    settle(fluid);
    extrapolate(&fluid->grid, 0, fluid->u, fluid->u_old);
    const Momentum terms = explicit_terms(fluid);
    momentum_rhs(&fluid->grid, &terms, fluid->rhs);
}

void fluid_balance(Fluid *fluid) {
    project(fluid, fluid->rhs, fluid->h, 0);
    settle(fluid);
}

void fluid_resume(Fluid *fluid) {
    fill_ghosts(fluid, FLUID_GHOSTS, fluid->u_old);
    settle(fluid);
}

/* With r the ratio of the steps and u_ahead = u + r (u - u_old), the formula reads
 * u_new / tau - (u + r / (1 + r) u_ahead) / dt = u_t at the new time. */
static double implicit_step(TimeStep step) {
    return step.dt * (1 + step.ratio) / (1 + 2 * step.ratio);
}

void fluid_begin(Fluid *fluid, TimeStep step) {
    extrapolate(&fluid->grid, step.ratio, fluid->u, fluid->u_old);
    Momentum terms = explicit_terms(fluid);
    terms.per_u = fluid->properties.density / step.dt;
    terms.per_ahead = terms.per_u * step.ratio / (1 + step.ratio);
    momentum_rhs(&fluid->grid, &terms, fluid->rhs);
}

/* The ghost beyond a sliding wall is 2 u_wall - w. Its known part moves to the right-hand side. */
static void add_wall_drag(Fluid *fluid, int a) {
    const Grid *grid = &fluid->grid;
    const double drag = 2 * fluid->properties.viscosity / square(fluid->h);
    for (int b = 0; b < grid->dim; b++)
        for (int side = 0; side < 2; side++) {
            const double speed = fluid->boundary.velocity[b][side][a];
            if (speed != 0)
                add_to_layer(grid, b, side * (grid->n[b] - 1), drag * speed, fluid->rhs[a]);
        }
}

void fluid_finish(Fluid *fluid, TimeStep step) {
    const double h = fluid->h;
    const double mu = fluid->properties.viscosity;
    const double inertia = fluid->properties.density / implicit_step(step);
    for (int a = 0; a < fluid->grid.dim; a++) {
        add_wall_drag(fluid, a);
        helmholtz_solve(fluid->viscous[a], inertia * h * h / mu, h * h / mu, fluid->rhs[a]);
    }
    project(fluid, fluid->rhs, inertia * h, -mu / h);

    for (int a = 0; a < fluid->grid.dim; a++) {
        double *spare = fluid->u_old[a];
        fluid->u_old[a] = fluid->u[a];
        fluid->u[a] = fluid->rhs[a];
        fluid->rhs[a] = spare;
    }
    settle(fluid);
}

/* At Courant number C the extrapolated advection amplifies the wave of four cells by 3 C^4 / 4 a
 * step, and viscosity damps it by 2 C / Re, where Re is the cell's Reynolds number. A body force
 * must not carry the fluid further than a fraction of a cell from rest. */
double fluid_stable_dt(const Fluid *fluid) {
    const FluidProperties *properties = &fluid->properties;
    const double speed = fluid->peak[0] + fluid->peak[1] + fluid->peak[2];
    const double reynolds = properties->density * speed * fluid->h / properties->viscosity;
    const double courant = clamp(cbrt(2 / reynolds), 0.1, 0.8);
    double push = 0;
    for (int a = 0; a < fluid->grid.dim; a++)
        if (fluid->boundary.kind[a] == BOUNDARY_PERIODIC)
            push += fabs(properties->body_force[a]) / properties->density;
    return smaller(courant * fluid->h / speed, sqrt(0.5 * fluid->h / push));
}
