#include "levelset/survey.h"

#include "core/vector.h"

/* The drift is watched on the nodes between these distances. */
static const double DRIFT_FROM = 1, DRIFT_TO = 3;

/* The nodes nearer than this have feet all over the membrane, less than a cell apart. */
static const double BESIDE = 0.7;

/* phi / d is the mean slope between a node and its foot. It is the stretch just after LGPR, also
 * beside a kink, and the slope at the node itself drifts twice as far. */
KERNEL unsigned triggers_of_run(const Tube *tube, Run run) {
    const double reach = tube->options.delta_width + STENCIL_REACH;
    const double drift = tube->options.drift;
    const double *phi = tube->phi + tube->node[run.slot];
    const double *d = tube->feet.distance + run.slot;
    const double *stretch = tube->feet.stretch + run.slot;
    const double *cutoff = tube->cutoff + run.slot;
    long edge = 0;
    long drifted = 0;
    for (int i = 0; i < run.count; i++) {
        const double fresh = d[i] * stretch[i];
        const long watched = (long)(fabs(d[i]) >= DRIFT_FROM) & (long)(fabs(d[i]) <= DRIFT_TO);
        edge |= (long)(fabs(d[i]) < reach) & (long)(cutoff[i] < 1);
        drifted |= watched & (long)(2 * fabs(phi[i] - fresh) > drift * fabs(fresh));
    }
    return (edge ? TRIGGER_EDGE : 0U) | (drifted ? TRIGGER_DRIFT : 0U);
}

static void values_at(const Tube *tube, ptrdiff_t k, double value[PEAK_COUNT]) {
    value[PEAK_CURVATURE] = fabs(tube->feet.curvature[k]);
    value[PEAK_STRETCH] = tube->feet.stretch[k];
    value[PEAK_SLACK] = -tube->feet.stretch[k];
    value[PEAK_WALL] = -INFINITY;
    value[PEAK_SPEED] = 0;
    for (int a = 0; a < tube->box.dim; a++) {
        value[PEAK_WALL] = larger(value[PEAK_WALL], -tube_wall_gap(tube, k, a));
        value[PEAK_SPEED] += fabs(tube->motion.velocity[a][k]);
    }
}

static void find_peaks(const Tube *tube, Peak peak[PEAK_COUNT]) {
    for (int kind = 0; kind < PEAK_COUNT; kind++)
        peak[kind] = (Peak){.value = -INFINITY};
    for (ptrdiff_t k = 0; k < tube->count; k++) {
        if (!(fabs(tube->feet.distance[k]) < BESIDE))
            continue;
        double value[PEAK_COUNT];
        values_at(tube, k, value);
        for (int kind = 0; kind < PEAK_COUNT; kind++) {
            if (value[kind] <= peak[kind].value)
                continue;
            peak[kind].value = value[kind];
            for (int a = 0; a < tube->box.dim; a++)
                peak[kind].x[a] = tube_coordinate(tube, a, tube->feet.x[a][k]);
        }
    }
}

static void merge(void *into, const void *next) {
    Survey *survey = into;
    const Survey *other = next;
    survey->triggers |= other->triggers;
    for (int kind = 0; kind < PEAK_COUNT; kind++)
        if (!(other->peak[kind].value <= survey->peak[kind].value))
            survey->peak[kind] = other->peak[kind];
}

Survey tube_survey(const Tube *tube) {
    unsigned triggers = 0;
#pragma omp parallel for reduction(| : triggers)
    for (ptrdiff_t r = 0; r < tube->run_count; r++)
        triggers |= triggers_of_run(tube, tube->runs[r]);
    Survey survey = {.triggers = triggers};
    find_peaks(tube, survey.peak);
    ranks_merge(&survey, sizeof survey, merge);
    return survey;
}
