/* The elastic force of a membrane on the fluid. */
#ifndef VELUM_SOLVER_FORCE_H
#define VELUM_SOLVER_FORCE_H

#include "levelset/tube.h"
#include "solver/delta.h"
#include "solver/problem.h"

/* Adds the force per unit volume to the faces of the grid. It is taken from the tube's feet. */
void force_spread(const Tube *tube, const Law *law, Delta delta, const Grid *grid,
                  double *const force[3]);

/* The largest step at which this explicit force is stable. */
double force_stable_dt(const Tube *tube, const Law *law, const FluidProperties *fluid);

#endif
