/* What the user of a simulation should know, and the phrases that its halts share. */
#ifndef VELUM_SOLVER_WARNINGS_H
#define VELUM_SOLVER_WARNINGS_H

#include "solver/state.h"

/* The curvature per cell at which the grid strains. */
static const double STRAINED = 0.5;

/* Once in this many steps the membranes' integrals are looked at; and their topology and gaps. */
enum { DRIFT_INTERVAL = 32, SHAPE_INTERVAL = 8 };

static inline bool gaps_are_due(const Simulation *sim) {
    return sim->problem->membrane_count > 1 && sim->clock.step > 0 &&
           sim->clock.step % SHAPE_INTERVAL == 0;
}

static inline bool warning_is_due(const Simulation *sim, Warning warning) {
    return !((uint64_t)sim->warned >> warning & 1U);
}

/* These raise the warnings that are due, for simulation_warning to give. The first also looks at
 * the drifts if the state is about to be `shown`. The second takes the initial velocity's peak. */
void warn_of_state(Simulation *sim, bool shown);
void warn_of_projection(Simulation *sim, double given, double left);

typedef struct {
    char text[160];
} Phrase;

#define GAP_CURE "use more cells to resolve the gap, or a larger repulsion.strength"

Phrase place_of(const Simulation *sim, const Peak *peak);

/* Rounded down to two digits, so that it can be typed as it is. */
double advised_step(double stable);

#endif
