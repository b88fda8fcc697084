/* The two direct solves of a step, on this rank's slab of the box. Every rank takes part. */
#ifndef VELUM_SOLVER_STOKES_H
#define VELUM_SOLVER_STOKES_H

#include "solver/helmholtz.h"
#include "solver/problem.h"

/* The widest stencil is the membranes' interpolation of the velocity. */
enum { FLUID_GHOSTS = 3 };

typedef struct {
    Split slabs;
    Grid grid;
    double h;
    Boundary still; /* the box's, with its walls at rest */
    Helmholtz *viscous[3], *poisson;
    double *q;      /* the projection's potential; free for others between projections */
    void *storage;  /* of q */
    double peak[3]; /* the largest magnitude of each component that it last left on this slab */
} Stokes;

/* Destroy it also after a failure. */
velum_status stokes_create(const Problem *problem, Stokes *stokes, velum_error *error);
void stokes_destroy(Stokes *stokes);

/* Solves (inertia - viscosity lap) w = f in place, between walls at rest. */
void stokes_diffuse(const Stokes *stokes, double inertia, double viscosity, double *const w[3]);

/* Takes the gradient part, grad Q, from w, and adds (inertia - viscosity lap) Q to p. */
void stokes_project(Stokes *stokes, double inertia, double viscosity, double *const w[3],
                    double *p);

void fill_ghosts(const Grid *grid, const Boundary *boundary, int depth, double *const vector[3]);

#endif
