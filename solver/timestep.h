/* The choice of the time step. */
#ifndef VELUM_SOLVER_TIMESTEP_H
#define VELUM_SOLVER_TIMESTEP_H

#include "solver/state.h"

/* The largest step at which a membrane's forces are stable. Needs its survey. */
double timestep_of_membrane(const Simulation *sim, const Membrane *membrane);

/* The next step on the way to `until`. The last is exactly what remains. */
double timestep_choose(const Simulation *sim, double until);

#endif
