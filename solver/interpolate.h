/* The fluid's velocity on the membrane. */
#ifndef VELUM_SOLVER_INTERPOLATE_H
#define VELUM_SOLVER_INTERPOLATE_H

#include "levelset/tube.h"
#include "solver/fluid.h"

enum { INTERPOLATION_FACES = 6 };

/* For a point at t in [0, 1] across cell 0: the weights of the faces -2 to 3, for the component
 * along this axis, and of the cells -2 to 2, for the others. */
void interpolation_weights(double t, double faces[INTERPOLATION_FACES],
                           double cells[INTERPOLATION_FACES]);

/* Fills tube->velocity, in cells per unit time, from the feet. */
void interpolate_velocity(const Fluid *fluid, Tube *tube);

#endif
