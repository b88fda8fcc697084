#include "solver/health.h"

#include "levelset/surface.h"
#include "solver/state.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Curvatures per cell at which the grid strains, and at which it has lost the membrane. */
static const double STRAINED = 0.5, FOLDED = 4;

/* The drift of an invariant that earns a warning, and that of the area which ends the run. */
static const double TOLERATED_DRIFT = 0.01, RUINOUS_DRIFT = 0.25;

/* Compression below this strain may be noise about a relaxed membrane. */
static const double TOLERATED_COMPRESSION = 0.01;

/* The stable step errs on the safe side, but by less than this factor. */
static const double HOPELESS_STEP = 3;

/* Once in this many steps the membranes' integrals are looked at, and a smooth one's topology. */
enum { DRIFT_INTERVAL = 32, TOPOLOGY_INTERVAL = 8 };

typedef struct {
    char text[160];
} Phrase;

static Phrase place_of(const Simulation *sim, const Peak *peak) {
    Phrase place;
    const double *x = peak->x;
    if (sim->fluid.grid.dim == 2)
        snprintf(place.text, sizeof place.text, "(%.4g, %.4g)", x[0], x[1]);
    else
        snprintf(place.text, sizeof place.text, "(%.4g, %.4g, %.4g)", x[0], x[1], x[2]);
    return place;
}

static Phrase nearest_wall(const Simulation *sim, const Peak *peak) {
    const Domain *domain = &sim->problem->domain;
    Phrase wall = {""};
    double least = INFINITY;
    for (int a = 0; a < domain->dim; a++)
        for (int side = 0; side < 2 && sim->fluid.boundary.kind[a] != BOUNDARY_PERIODIC; side++) {
            const double gap = side ? domain->upper[a] - peak->x[a] : peak->x[a] - domain->lower[a];
            if (gap < least)
                snprintf(wall.text, sizeof wall.text, "%s %c", side ? "upper" : "lower", "xyz"[a]);
            least = smaller(gap, least);
        }
    return wall;
}

/* Rounded down to two digits, so that it can be typed as it is. */
static double advised_step(double stable) {
    const double unit = pow(10, floor(log10(stable)) - 1);
    return floor(stable / unit) * unit;
}

/* A fixed step that is too long is the likeliest cause of any trouble. */
static Phrase cure(const Simulation *sim, const char *otherwise) {
    Phrase phrase;
    if (sim->problem->dt > 0 && sim->clock.dt > sim->calm_dt)
        snprintf(phrase.text, sizeof phrase.text,
                 "time.dt = %g is too large: set it to %g or less, or leave it out",
                 sim->problem->dt, advised_step(sim->calm_dt));
    else
        snprintf(phrase.text, sizeof phrase.text, "%s", otherwise);
    return phrase;
}

velum_status health_check_step(const Simulation *sim, double dt, velum_error *error) {
    const double time = sim->clock.time;
    if (!(time + dt > time))
        return FAIL(error, VELUM_HALTED,
                    "at t = %g the time step has fallen to %g, too short to move the clock; check "
                    "the sizes of the stiffness, the speeds and the forces",
                    time, dt);
    if (sim->problem->dt == 0)
        return VELUM_OK;
    const double stable = simulation_stable_dt(sim);
    if (dt > HOPELESS_STEP * stable)
        return FAIL(error, VELUM_HALTED,
                    "at t = %g the run is unstable; time.dt = %g is too large: set it to %g or "
                    "less, or leave it out",
                    time, sim->problem->dt, advised_step(sim->calm_dt > 0 ? sim->calm_dt : stable));
    return VELUM_OK;
}

static bool is_due(const Simulation *sim, Warning warning) {
    return !((uint64_t)sim->warned >> warning & 1U);
}

/* A thread that is drawn thinner than the grid need not pinch off. It may swell instead. */
static velum_status check_area(const Simulation *sim, int m, velum_error *error) {
    const Membrane *membrane = &sim->membranes[m];
    if (is_due(sim, WARN_AREA) || sim->clock.step % DRIFT_INTERVAL != 0)
        return VELUM_OK;
    const double drift = surface_measure(&membrane->tube).area / membrane->first_area - 1;
    if (fabs(drift) < RUINOUS_DRIFT)
        return VELUM_OK;
    return FAIL(error, VELUM_HALTED,
                "at t = %g membrane %d is finer than the grid can hold near %s, and what it "
                "encloses has changed by %.0f%%; %s",
                sim->clock.time, m, place_of(sim, &membrane->survey.peak[PEAK_CURVATURE]).text,
                100 * drift, cure(sim, "use more cells").text);
}

static velum_status check_membrane(const Simulation *sim, int m, velum_error *error) {
    const Membrane *membrane = &sim->membranes[m];
    const Peak *sharpest = &membrane->survey.peak[PEAK_CURVATURE];
    const Peak *wall = &membrane->survey.peak[PEAK_WALL];
    const double time = sim->clock.time;
    if (sharpest->value < 0)
        return FAIL(error, VELUM_HALTED, "at t = %g membrane %d has shrunk below the grid; %s",
                    time, m, cure(sim, "use more cells").text);
    if (membrane->tube.options.reinit == REINIT_NONE && membrane->survey.triggers & TRIGGER_EDGE)
        return FAIL(error, VELUM_HALTED,
                    "at t = %g membrane %d has travelled beyond the reach of its first phi; %s",
                    time, m, cure(sim, "set levelset.reinit = \"lgpr\"").text);
    const bool look = sim->clock.step % TOPOLOGY_INTERVAL == 0 || sharpest->value > STRAINED;
    const int pieces = look ? surface_euler_number(&membrane->tube) : 1;
    if (pieces != 1 || !(sharpest->value < FOLDED))
        return FAIL(error, VELUM_HALTED, "at t = %g membrane %d %s near %s; %s", time, m,
                    pieces > 1   ? "pinches off"
                    : pieces < 1 ? "touches itself or has shrunk below the grid"
                                 : "folds or pinches more sharply than the grid can hold",
                    place_of(sim, sharpest).text, cure(sim, "use more cells").text);
    if (-wall->value < WALL_CLEARANCE / 2)
        return FAIL(error, VELUM_HALTED, "at t = %g membrane %d touches the %s wall at %s; %s",
                    time, m, nearest_wall(sim, wall).text, place_of(sim, wall).text,
                    cure(sim, "use more cells to resolve the gap, a larger box, or a larger "
                              "repulsion.strength")
                        .text);
    return check_area(sim, m, error);
}

/* The solves couple every cell to every other, so one pressure speaks for the whole flow. */
velum_status health_check_state(const Simulation *sim, velum_error *error) {
    double pressure = sim->fluid.p[sim->fluid.grid.origin];
    ranks_sum(&pressure, 1);
    if (!isfinite(pressure))
        return FAIL(error, VELUM_HALTED, "at t = %g the flow is no longer finite (NaN); %s",
                    sim->clock.time,
                    cure(sim, "check the sizes of the settings, or set a smaller time.dt").text);
    for (int m = 0; m < sim->problem->membrane_count; m++)
        TRY(check_membrane(sim, m, error));
    return VELUM_OK;
}

__attribute__((format(printf, 3, 4))) static void warn(Simulation *sim, Warning warning,
                                                       const char *format, ...) {
    if (!is_due(sim, warning))
        return;
    sim->warned += (int64_t)1 << warning;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sim->warnings[warning], sizeof sim->warnings[warning], format, arguments);
    va_end(arguments);
}

static void warn_of_shape(Simulation *sim, int m) {
    const Membrane *membrane = &sim->membranes[m];
    const Peak *sharpest = &membrane->survey.peak[PEAK_CURVATURE];
    const Peak *slackest = &membrane->survey.peak[PEAK_SLACK];
    const double time = sim->clock.time;
    const double curvature = sharpest->value / (sim->fluid.grid.dim - 1);
    if (curvature > STRAINED)
        warn(sim, WARN_CURVATURE,
             "at t = %g the curvature of membrane %d outruns the grid: its radius near %s is %.2g "
             "cells; use more cells",
             time, m, place_of(sim, sharpest).text, 1 / curvature);
    const double tension = law_tension(&membrane->law, -slackest->value, time);
    const double slope = fabs(law_slope(&membrane->law, -slackest->value, time));
    if (membrane->law.bending == 0 && tension < -TOLERATED_COMPRESSION * slope)
        warn(sim, WARN_COMPRESSION,
             "at t = %g membrane %d has negative tension (%.3g near %s); without bending it may "
             "wrinkle at the grid's scale",
             time, m, tension, place_of(sim, slackest).text);
}

static void warn_of_drift(Simulation *sim, int m) {
    static const char *const NAMES[2][2] = {{"area", "rest length"}, {"volume", "rest area"}};
    const Membrane *membrane = &sim->membranes[m];
    const Geometry geometry = surface_measure(&membrane->tube);
    const double drift[2] = {geometry.area / membrane->first_area - 1,
                             geometry.rest_length / membrane->first_rest_length - 1};
    const bool forgetful = sim->problem->levelset.reinit == REINIT_DISTANCE;
    for (int k = 0; k < 2; k++)
        if (fabs(drift[k]) > TOLERATED_DRIFT)
            warn(sim, k ? WARN_REST_LENGTH : WARN_AREA,
                 "at t = %g the %s of membrane %d has drifted by %.2g%%; %s", sim->clock.time,
                 NAMES[sim->fluid.grid.dim - 2][k], m, 100 * drift[k],
                 k && forgetful ? "levelset.reinit = \"distance\" forgets the stretch"
                                : "use more cells");
}

void health_warn(Simulation *sim) {
    const double fixed = sim->problem->dt;
    if (fixed > 0 && !(sim->calm_dt > 0 && sim->calm_dt < fixed)) {
        sim->calm_dt = simulation_stable_dt(sim);
        if (fixed > sim->calm_dt)
            warn(sim, WARN_STEP, "at t = %g time.dt = %g is above the step known to be stable, %g",
                 sim->clock.time, fixed, advised_step(sim->calm_dt));
    }
    const bool look = sim->clock.step > 0 && sim->clock.step % DRIFT_INTERVAL == 0;
    for (int m = 0; m < sim->problem->membrane_count; m++) {
        warn_of_shape(sim, m);
        if (look)
            warn_of_drift(sim, m);
    }
}

const char *simulation_warning(Simulation *sim) {
    for (int warning = 0; warning < WARN_COUNT; warning++)
        if (sim->warnings[warning][0]) {
            memcpy(sim->given, sim->warnings[warning], sizeof sim->given);
            sim->warnings[warning][0] = '\0';
            return sim->given;
        }
    return NULL;
}
