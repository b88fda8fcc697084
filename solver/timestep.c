#include "solver/timestep.h"

#include "solver/state.h"

/* Variable-step backward differences are stable up to a ratio of 1 + sqrt(2). */
static const double MOST_GROWTH = 2;

/* A run starts with a jolt, whose transients are as slow as the run is old. So the step is at most
 * this fraction of the time, plus a first step. */
static const double PER_AGE = 0.1;
static const double FIRST_STEP = 0.125; /* of the stable one */

/* The cells that a membrane may cross in a step, summed over the axes. */
#define MEMBRANE_COURANT knob("MC", 0.5)

static double membrane_speed(const Tube *tube) {
    double fastest = 0;
#pragma omp parallel for reduction(max : fastest)
    for (ptrdiff_t k = 0; k < tube->count; k++) {
        double speed = 0;
        for (int a = 0; a < tube->window.dim; a++)
            speed += fabs(tube->motion.velocity[a][k]);
        fastest = larger(speed, fastest);
    }
    return fastest;
}

double simulation_stable_dt(const Simulation *sim) {
    double dt = fluid_stable_dt(&sim->fluid);
    for (int m = 0; m < sim->problem->membrane_count; m++) {
        const Membrane *membrane = &sim->membranes[m];
        dt = smaller(dt, membrane->stable_dt);
        dt = smaller(dt, MEMBRANE_COURANT / membrane_speed(&membrane->tube));
    }
    return dt;
}

static double automatic_step(const Simulation *sim, double until) {
    const Fluid *fluid = &sim->fluid;
    const double stable = simulation_stable_dt(sim);
    const double diffusion =
        fluid->properties.density * square(fluid->h) / fluid->properties.viscosity;
    const double first = smaller(FIRST_STEP * smaller(stable, until), diffusion);
    return smaller(stable, first + PER_AGE * sim->clock.time);
}

double timestep_choose(const Simulation *sim, double until) {
    const Clock *clock = &sim->clock;
    double longest = sim->problem->dt > 0 ? sim->problem->dt : automatic_step(sim, until);
    if (clock->step > 0)
        longest = smaller(longest, MOST_GROWTH * clock->dt);
    /* Round-off in the time must not add a step. */
    const double remaining = until - clock->time;
    return remaining / larger(ceil(remaining / longest - 1e-6), 1);
}
