/* The elastic force of a membrane on the fluid. */
#ifndef VELUM_SOLVER_FORCE_H
#define VELUM_SOLVER_FORCE_H

#include "levelset/survey.h"
#include "solver/law.h"
#include "solver/layer.h"

/* Adds the force per unit volume to the faces of the grid. It is taken from the tube's feet. */
void force_add(Layer *layer, const Tube *tube, const Elasticity *law, double time, const Grid *grid,
               double *const force[3]);

/* What resists a membrane's motion: the grid, and the mean of the fluids on its two sides. */
typedef struct {
    double h, density, viscosity;
} Surroundings;

/* The tension that would pull the shortest waves back as hard as this law does. */
double force_modulus(const Elasticity *law, const Survey *survey, double time, double h);

/* The largest step at which an explicit force of that modulus is stable. */
double force_stable_dt(double modulus, Surroundings around);

#endif
