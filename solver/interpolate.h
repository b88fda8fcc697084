/* The fluid's velocity on the membrane. */
#ifndef VELUM_SOLVER_INTERPOLATE_H
#define VELUM_SOLVER_INTERPOLATE_H

#include "levelset/tube.h"
#include "solver/fluid.h"

/* The weights of the cells -2 to 2 for a point at t in [0, 1] across cell 0, for a component that
 * does not lie along this axis. */
void interpolation_weights(double t, double cells[STENCIL]);

/* The motion at the tube's feet. */
void interpolate_motion(const Fluid *fluid, const Tube *tube, const Motion *motion);

#endif
