#include "solver/health.h"

#include "levelset/surface.h"
#include "solver/law.h"
#include "solver/state.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Curvatures per cell at which the grid strains, and at which it has lost the membrane. */
static const double STRAINED = 0.5, FOLDED = 4;

static const double TOLERATED_DRIFT = 0.01;

/* Compression below this strain may be noise about a relaxed membrane. */
static const double TOLERATED_COMPRESSION = 0.01;

/* The stable step errs on the safe side, but by less than this factor. */
#define HOPELESS_STEP knob("HOPELESS", 4)

/* The integrals over the membranes are looked at once in this many steps. */
enum { SURVEY_INTERVAL = 32 };

/* The feet that stand out, among those of the nodes beside the membrane. */
typedef struct {
    const Foot *sharpest, *slackest, *nearest_wall; /* NULL if there are no such nodes */
    double wall_gap;
    int wall_axis, wall_side;
} Extremes;

static void note_walls(const Tube *tube, const Foot *foot, Extremes *extremes) {
    for (int a = 0; a < tube->box.dim; a++) {
        const double from_lower = tube->window.first[a] + foot->x[a] + 0.5;
        const double gap = smaller(from_lower, tube->box.cells[a] - from_lower);
        if (!tube->box.periodic[a] && gap < extremes->wall_gap) {
            extremes->nearest_wall = foot;
            extremes->wall_gap = gap;
            extremes->wall_axis = a;
            extremes->wall_side = gap < from_lower;
        }
    }
}

static Extremes find_extremes(const Tube *tube) {
    Extremes extremes = {.wall_gap = INFINITY};
    for (const Foot *foot = tube->foot; foot < tube->foot + tube->count; foot++) {
        if (!(fabs(foot->distance) < 1))
            continue;
        if (!extremes.sharpest || fabs(foot->curvature) > fabs(extremes.sharpest->curvature))
            extremes.sharpest = foot;
        if (!extremes.slackest || foot->stretch < extremes.slackest->stretch)
            extremes.slackest = foot;
        note_walls(tube, foot, &extremes);
    }
    return extremes;
}

typedef struct {
    char text[160];
} Phrase;

static Phrase place_of(const Tube *tube, const Foot *foot) {
    Phrase place;
    const double x = tube_coordinate(tube, 0, foot->x[0]);
    const double y = tube_coordinate(tube, 1, foot->x[1]);
    if (tube->box.dim == 2)
        snprintf(place.text, sizeof place.text, "(%.4g, %.4g)", x, y);
    else
        snprintf(place.text, sizeof place.text, "(%.4g, %.4g, %.4g)", x, y,
                 tube_coordinate(tube, 2, foot->x[2]));
    return place;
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

static velum_status check_membrane(const Simulation *sim, int m, velum_error *error) {
    const Tube *tube = &sim->membranes[m].tube;
    const double time = sim->clock.time;
    const Extremes extremes = find_extremes(tube);
    const int pieces = surface_euler_number(tube);
    if (!extremes.sharpest)
        return FAIL(error, VELUM_HALTED, "at t = %g membrane %d has shrunk below the grid; %s",
                    time, m, cure(sim, "use more cells").text);
    if (pieces != 1 || !(fabs(extremes.sharpest->curvature) < FOLDED))
        return FAIL(error, VELUM_HALTED, "at t = %g membrane %d %s near %s; %s", time, m,
                    pieces > 1   ? "pinches off"
                    : pieces < 1 ? "touches itself or has shrunk below the grid"
                                 : "folds or pinches more sharply than the grid can hold",
                    place_of(tube, extremes.sharpest).text, cure(sim, "use more cells").text);
    if (extremes.nearest_wall && extremes.wall_gap < WALL_CLEARANCE / 2)
        return FAIL(error, VELUM_HALTED, "at t = %g membrane %d touches the %s %c wall at %s; %s",
                    time, m, extremes.wall_side ? "upper" : "lower", "xyz"[extremes.wall_axis],
                    place_of(tube, extremes.nearest_wall).text,
                    cure(sim, "use more cells, to resolve the gap, or a larger box").text);
    return VELUM_OK;
}

/* The solves couple every cell to every other, so one pressure speaks for the whole flow. */
velum_status health_check_state(const Simulation *sim, velum_error *error) {
    if (!isfinite(sim->fluid.p[sim->fluid.grid.origin]))
        return FAIL(error, VELUM_HALTED, "at t = %g the flow is no longer finite (NaN); %s",
                    sim->clock.time,
                    cure(sim, "check the sizes of the settings, or set a smaller time.dt").text);
    for (int m = 0; m < sim->problem->membrane_count; m++)
        TRY(check_membrane(sim, m, error));
    return VELUM_OK;
}

static bool is_due(const Simulation *sim, Warning warning) {
    return !((uint64_t)sim->warned >> warning & 1U);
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
    const Tube *tube = &membrane->tube;
    const Extremes extremes = find_extremes(tube);
    if (!extremes.sharpest)
        return;
    const double curvature = fabs(extremes.sharpest->curvature) / (tube->box.dim - 1);
    if (curvature > STRAINED)
        warn(sim, WARN_CURVATURE,
             "at t = %g the curvature of membrane %d outruns the grid: its radius near %s is %.2g "
             "cells; use more cells",
             sim->clock.time, m, place_of(tube, extremes.sharpest).text, 1 / curvature);
    const double tension = law_tension(membrane->law, extremes.slackest->stretch);
    if (tension < -TOLERATED_COMPRESSION * law_slope(membrane->law))
        warn(sim, WARN_COMPRESSION,
             "at t = %g membrane %d has negative tension (%.3g near %s); without bending it may "
             "wrinkle at the grid's scale",
             sim->clock.time, m, tension, place_of(tube, extremes.slackest).text);
}

static void warn_of_drift(Simulation *sim, int m) {
    const Membrane *membrane = &sim->membranes[m];
    const Geometry geometry = surface_measure(&membrane->tube);
    const double drift[2] = {geometry.area / membrane->first_area - 1,
                             geometry.rest_length / membrane->first_rest_length - 1};
    const bool forgetful = sim->problem->levelset.reinit == REINIT_DISTANCE;
    for (int k = 0; k < 2; k++)
        if (fabs(drift[k]) > TOLERATED_DRIFT)
            warn(sim, k ? WARN_REST_LENGTH : WARN_AREA,
                 "at t = %g the %s of membrane %d has drifted by %.2g%%; %s", sim->clock.time,
                 k ? "rest length" : "area", m, 100 * drift[k],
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
    const bool survey = sim->clock.step > 0 && sim->clock.step % SURVEY_INTERVAL == 0;
    for (int m = 0; m < sim->problem->membrane_count; m++) {
        warn_of_shape(sim, m);
        if (survey)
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
