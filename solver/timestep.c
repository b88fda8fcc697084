#include "solver/timestep.h"

#include "solver/repulsion.h"

/* Variable-step backward differences are stable up to a ratio of 1 + sqrt(2). */
static const double MOST_GROWTH = 2;

/* A run starts with a jolt, whose transients are as slow as the run is old. So the step is at most
 * this fraction of the time, plus a first step. */
static const double PER_AGE = 0.1;
static const double FIRST_STEP = 0.125; /* of the stable one */

/* The cells that a membrane may cross in a step, summed over the axes. */
static const double MEMBRANE_COURANT = 0.5;

/* A tension that varies in time may change by this fraction in a step. */
static const double MOST_CHANGE = 0.02;

static double mean_across(double outside, double inside) {
    return inside > 0 ? (outside + inside) / 2 : outside;
}

double timestep_of_membrane(const Simulation *sim, const Membrane *membrane) {
    const FluidProperties *fluid = &sim->fluid.properties;
    const Interior *inside = &membrane->spec->inside;
    const Surroundings around = {.h = sim->fluid.h,
                                 .density = mean_across(fluid->density, inside->density),
                                 .viscosity = mean_across(fluid->viscosity, inside->viscosity)};
    double modulus = force_modulus(&membrane->law, &membrane->survey, sim->clock.time, around.h);
    if (sim->crowd)
        modulus += repulsion_modulus(sim->problem->repulsion, membrane->gap, around.h);
    return force_stable_dt(modulus, around);
}

/* Halves dt until it follows a formula's changes in time; but not for ever, as at a jump. */
static double follow_formula(const Simulation *sim, const Membrane *membrane, double dt) {
    enum { MOST_HALVINGS = 6, PROBES = 3 };
    const double stretch = membrane->survey.peak[PEAK_STRETCH].value;
    const double now = law_tension(&membrane->law, stretch, sim->clock.time);
    for (int k = 0; k < MOST_HALVINGS; k++, dt /= 2) {
        double size = fabs(now);
        double change = 0;
        for (int j = 1; j <= PROBES; j++) {
            const double time = sim->clock.time + dt * sqrt((double)j / PROBES);
            change = larger(fabs(law_tension(&membrane->law, stretch, time) - now), change);
            size = larger(fabs(stretch * law_slope(&membrane->law, stretch, time)), size);
        }
        if (change <= MOST_CHANGE * size)
            break;
    }
    return dt;
}

double simulation_stable_dt(const Simulation *sim) {
    double dt = fluid_stable_dt(&sim->fluid);
    for (int m = 0; m < sim->problem->membrane_count; m++) {
        const Membrane *membrane = &sim->membranes[m];
        dt = smaller(dt, membrane->stable_dt);
        dt = smaller(dt, MEMBRANE_COURANT / larger(membrane->survey.peak[PEAK_SPEED].value, 0));
    }
    return dt;
}

static double automatic_step(const Simulation *sim, double until) {
    const Fluid *fluid = &sim->fluid;
    const double stable = simulation_stable_dt(sim);
    const double diffusion =
        fluid->properties.density * square(fluid->h) / fluid->properties.viscosity;
    const double first = smaller(FIRST_STEP * smaller(stable, until), diffusion);
    double dt = smaller(stable, first + PER_AGE * sim->clock.time);
    for (const Membrane *m = sim->membranes; m < membranes_end(sim); m++)
        dt = m->law.formula ? follow_formula(sim, m, dt) : dt;
    return dt;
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
