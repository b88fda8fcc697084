#include "solver/timestep.h"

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

/* At Courant number C the extrapolated advection amplifies the wave of four cells by 3 C^4 / 4 a
 * step, and viscosity damps it by 2 C / Re, where Re is the cell's Reynolds number. */
static double advective_step(const Fluid *fluid, double diffusivity) {
    const double speed = fluid->peak[0] + fluid->peak[1] + fluid->peak[2];
    return clamp(cbrt(2 * diffusivity / (speed * fluid->h)), 0.1, 0.8) * fluid->h / speed;
}

/* What the pressure cannot balance must not carry the fluid more than a quarter of a cell from
 * rest: a push along a periodic axis, and buoyancy. */
static double pushed_step(const Fluid *fluid) {
    const FluidProperties *properties = &fluid->properties;
    const double lightest = fluid->mixture.least.density;
    const double heaviest = fluid->mixture.most.density;
    double push = 0;
    for (int a = 0; a < fluid->grid.dim; a++) {
        const double force =
            properties->body_force[a] + properties->density * properties->gravity[a];
        push += fabs(properties->gravity[a]) * 2 * (heaviest - lightest) / (heaviest + lightest);
        push +=
            fluid->boundary.kind[a] == BOUNDARY_PERIODIC ? fabs(force) / properties->density : 0;
    }
    return sqrt(0.5 * fluid->h / push);
}

/* Halves dt until it follows a formula's changes in time; but not for ever, as at a jump. */
static double follow_formula(const Simulation *sim, const Membrane *membrane, double dt) {
    enum { MOST_HALVINGS = 6, PROBES = 3 };
    const double stretch = membrane->survey.peak[PEAK_STRETCH].value;
    const double now = law_tension(&membrane->law, stretch, sim->clock.time);
    for (int k = 0; k < MOST_HALVINGS; k++) {
        double size = fabs(now);
        double change = 0;
        for (int j = 1; j <= PROBES; j++) {
            const double time = sim->clock.time + dt * sqrt((double)j / PROBES);
            change = larger(fabs(law_tension(&membrane->law, stretch, time) - now), change);
            size = larger(fabs(stretch * law_slope(&membrane->law, stretch, time)), size);
        }
        if (change <= MOST_CHANGE * size)
            break;
        dt /= 2;
    }
    return dt;
}

double simulation_stable_dt(const Simulation *sim) {
    const Fluid *fluid = &sim->fluid;
    double dt =
        smaller(advective_step(fluid, fluid->properties.viscosity / fluid->properties.density),
                pushed_step(fluid));
    for (int m = 0; m < sim->problem->membrane_count; m++) {
        const Membrane *membrane = &sim->membranes[m];
        const Interior inside = problem_interior(sim->problem, m);
        dt = smaller(dt, advective_step(fluid, inside.viscosity / inside.density));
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
