#include "levelset/tube.h"

#include "core/vector.h"

#include <stdlib.h>
#include <string.h>

/* The drift is watched on the nodes between these distances. */
static const double DRIFT_FROM = 1, DRIFT_TO = 3;

double tube_cutoff(double inner, double outer, double distance) {
    const double x = clamp((fabs(distance) - inner) / (outer - inner), 0, 1);
    return square(1 - x) * (1 + 2 * x);
}

static bool motion_create(int dim, ptrdiff_t count, Motion *motion) {
    bool complete = (motion->dilation = calloc(count, sizeof(double))) != NULL;
    for (int a = 0; a < dim; a++)
        complete &= (motion->velocity[a] = calloc(count, sizeof(double))) != NULL;
    return complete;
}

static void motion_free(Motion *motion) {
    for (int a = 0; a < 3; a++)
        free(motion->velocity[a]);
    free(motion->dilation);
}

static bool allocate(Tube *tube) {
    const Grid *window = &tube->window;
    bool complete = motion_create(window->dim, tube->count, &tube->motion) &&
                    motion_create(window->dim, tube->count, &tube->next);
    for (int a = 0; a < window->dim; a++)
        complete &= (tube->velocity[a] = field_create(window)) != NULL;
    for (int s = 0; s < 2; s++)
        complete &= (tube->stage[s] = field_create(window)) != NULL;
    tube->slot = calloc(window->size, sizeof *tube->slot);
    tube->node = calloc(tube->count, sizeof *tube->node);
    tube->cutoff = calloc(tube->count, sizeof *tube->cutoff);
    tube->foot = calloc(tube->count, sizeof *tube->foot);
    tube->runs = calloc(tube->run_count, sizeof *tube->runs);
    return complete && tube->slot && tube->node && tube->cutoff && tube->foot && tube->runs;
}

/* No row begins or ends in the tube, so a run never goes on into the next row. */
velum_status tube_lay_out(Tube *tube, const double *cutoff, velum_error *error) {
    const ptrdiff_t size = (ptrdiff_t)tube->window.size;
    tube->count = tube->run_count = 0;
    for (ptrdiff_t i = 1; i < size; i++) {
        tube->count += cutoff[i] > 0;
        tube->run_count += cutoff[i] > 0 && !(cutoff[i - 1] > 0);
    }
    if (tube->count == 0 || tube->run_count == 0)
        return FAIL(error, VELUM_HALTED, "the membrane has left its tube");
    if (!allocate(tube))
        return OUT_OF_MEMORY(error);

    ptrdiff_t slot = 0;
    Run *run = NULL;
    tube->slot[0] = -1;
    for (ptrdiff_t i = 1; i < size; i++) {
        tube->slot[i] = cutoff[i] > 0 ? (int)slot : -1;
        if (tube->slot[i] < 0)
            continue;
        if (!run || tube->slot[i - 1] < 0) {
            run = run ? run + 1 : tube->runs;
            run->slot = slot;
        }
        run->count++;
        tube->node[slot] = i;
        tube->cutoff[slot++] = cutoff[i];
    }
    for (int s = 0; s < 2; s++)
        memcpy(tube->stage[s], tube->phi, size * sizeof(double));
    return VELUM_OK;
}

void tube_free(Tube *tube) {
    free(tube->phi);
    for (int s = 0; s < 2; s++)
        free(tube->stage[s]);
    for (int a = 0; a < 3; a++)
        free(tube->velocity[a]);
    free(tube->slot);
    free(tube->node);
    free(tube->cutoff);
    free(tube->foot);
    free(tube->runs);
    motion_free(&tube->motion);
    motion_free(&tube->next);
    *tube = (Tube){.options = tube->options, .box = tube->box};
}

void tube_find_feet(Tube *tube, const double *phi) {
#pragma omp parallel for schedule(static, 16)
    for (ptrdiff_t r = 0; r < tube->run_count; r++) {
        const Run run = tube->runs[r];
        double x[3];
        node_position(&tube->window, tube->node[run.slot], x);
        for (int i = 0; i < run.count; i++) {
            foot_find(&tube->window, phi, x, &tube->foot[run.slot + i]);
            x[0] += 1;
        }
    }
}

/* phi / d is the mean slope between a node and its foot. It is the stretch just after LGPR, also
 * beside a kink, and the slope at the node itself drifts twice as far. */
unsigned tube_triggers(const Tube *tube) {
    const double reach = tube->options.delta_width + STENCIL_REACH;
    unsigned triggers = 0;
#pragma omp parallel for reduction(| : triggers)
    for (ptrdiff_t k = 0; k < tube->count; k++) {
        const Foot *foot = &tube->foot[k];
        const double distance = fabs(foot->distance);
        if (distance < reach && tube->cutoff[k] < 1)
            triggers |= TRIGGER_EDGE;
        if (distance < DRIFT_FROM || distance > DRIFT_TO)
            continue;
        const double fresh = foot->distance * foot->stretch;
        if (2 * fabs(tube->phi[tube->node[k]] - fresh) > tube->options.drift * fabs(fresh))
            triggers |= TRIGGER_DRIFT;
    }
    return triggers;
}
