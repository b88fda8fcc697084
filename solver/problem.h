/* Everything that defines a simulation, as plain data. */
#ifndef VELUM_SOLVER_PROBLEM_H
#define VELUM_SOLVER_PROBLEM_H

#include "core/boundary.h"
#include "levelset/options.h"
#include "levelset/shape.h"

typedef struct {
    int dim;
    double lower[3], upper[3];
    int cells[3]; /* square; at least MIN_CELLS along each of the dim axes */
} Domain;

enum { MIN_CELLS = 4 };

typedef struct {
    double density;
    double viscosity;     /* dynamic, positive */
    double body_force[3]; /* per unit volume */
    double velocity[3];   /* initial; its divergence-free part is taken */
} FluidProperties;

typedef enum { LAW_HOOKEAN, LAW_FIBER, LAW_CONSTANT } LawKind;

typedef struct {
    LawKind kind;
    double stiffness; /* hookean, fiber */
    double tension;   /* constant */
} Law;

typedef struct {
    Shape shape;
    Law law;
} MembraneSpec;

typedef struct {
    Domain domain;
    Boundary boundary;
    FluidProperties fluid;
    MembraneSpec *membranes; /* not owned */
    int membrane_count;
    LevelSetOptions levelset;
    double dt; /* 0: chosen each step */
} Problem;

static inline double domain_spacing(const Domain *domain) {
    return (domain->upper[0] - domain->lower[0]) / domain->cells[0];
}

/* A membrane nearer to a wall than this many cells touches it. */
static const double WALL_CLEARANCE = 1;

/* A membrane that encloses less than a circle of this many cells' radius is below the grid. */
static const double MIN_RADIUS = 4;

#endif
