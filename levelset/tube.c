#include "levelset/tube.h"

#include "core/vector.h"

#include <stdlib.h>
#include <string.h>

/* The feet follow the membrane from step to step, so one step of Newton's method nearly always
 * serves. One this long leaves the curvature a fiftieth of a cell out of place, and no more. */
static const double LAST_STEP = 0.02;

double tube_cutoff(double inner, double outer, double distance) {
    const double x = clamp((fabs(distance) - inner) / (outer - inner), 0, 1);
    return square(1 - x) * (1 + 2 * x);
}

enum { MOST_LISTS = 19 };

/* The tube's lists of doubles. */
static int find_lists(Tube *tube, double **lists[MOST_LISTS]) {
    Feet *feet = &tube->feet;
    double **always[] = {&tube->cutoff,       &feet->distance, &feet->stretch,
                         &feet->curvature,    &feet->gauss,    &tube->motion.dilation,
                         &tube->next.dilation};
    int count = sizeof always / sizeof *always;
    memcpy(lists, always, sizeof always);
    for (int a = 0; a < tube->box.dim; a++) {
        lists[count++] = &feet->x[a];
        lists[count++] = &feet->normal[a];
        lists[count++] = &tube->motion.velocity[a];
        lists[count++] = &tube->next.velocity[a];
    }
    return count;
}

static bool allocate(Tube *tube) {
    const size_t room = tube->count + BATCH;
    double **lists[MOST_LISTS];
    bool complete = true;
    for (int k = find_lists(tube, lists) - 1; k >= 0; k--)
        complete &= (*lists[k] = calloc(room, sizeof(double))) != NULL;
    for (int a = 0; a < 3; a++)
        complete &= (tube->cell[a] = calloc(room, sizeof(int))) != NULL;
    for (int s = 0; s < 2; s++)
        complete &= (tube->stage[s] = field_create(&tube->window)) != NULL;
    tube->slot = calloc(tube->window.size, sizeof *tube->slot);
    tube->node = calloc(room, sizeof *tube->node);
    tube->runs = calloc(tube->run_count + 1, sizeof *tube->runs);
    return complete && tube->slot && tube->node && tube->runs;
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
    int cell[3] = {0};
    tube->slot[0] = -1;
    for (ptrdiff_t i = 1; i < size; i++) {
        tube->slot[i] = cutoff[i] > 0 ? (int)slot : -1;
        if (tube->slot[i] < 0)
            continue;
        if (!run || tube->slot[i - 1] < 0) {
            run = run ? run + 1 : tube->runs;
            run->slot = slot;
            grid_cell(&tube->window, i, cell);
        }
        for (int a = 0; a < 3; a++)
            tube->cell[a][slot] = cell[a];
        cell[0]++;
        run->count++;
        tube->node[slot] = i;
        tube->cutoff[slot++] = cutoff[i];
    }
    for (int s = 0; s < 2; s++)
        memcpy(tube->stage[s], tube->phi, size * sizeof(double));
    return VELUM_OK;
}

void tube_free(Tube *tube) {
    double **lists[MOST_LISTS];
    for (int k = find_lists(tube, lists) - 1; k >= 0; k--)
        free(*lists[k]);
    for (int a = 0; a < 3; a++)
        free(tube->cell[a]);
    for (int s = 0; s < 2; s++)
        free(tube->stage[s]);
    free(tube->phi);
    free(tube->slot);
    free(tube->node);
    free(tube->runs);
    *tube = (Tube){.options = tube->options, .box = tube->box};
}

/* A foot's first guess has moved with the membrane along its normal. */
FORMULA void follow(int dim, const Tube *tube, const double *phi, double dt, ptrdiff_t first) {
    const Feet feet = tube->feet;
    FootBatch batch;
    batch.count = (int)smaller(BATCH, (double)(tube->count - first));
    EACH_LANE (l) {
        const ptrdiff_t k = first + l;
        double advance = 0;
        EACH (a, dim)
            advance += dt * tube->motion.velocity[a][k] * feet.normal[a][k];
        EACH (a, dim) {
            batch.point[a][l] = tube->cell[a][k];
            batch.x[a][l] = feet.x[a][k] + advance * feet.normal[a][k];
        }
    }
    foot_find_batch(&tube->window, phi, LAST_STEP, &batch);
    EACH (a, dim) {
        memcpy(feet.x[a] + first, batch.x[a], sizeof batch.x[a]);
        memcpy(feet.normal[a] + first, batch.normal[a], sizeof batch.normal[a]);
    }
    memcpy(feet.distance + first, batch.distance, sizeof batch.distance);
    memcpy(feet.stretch + first, batch.stretch, sizeof batch.stretch);
    memcpy(feet.curvature + first, batch.curvature, sizeof batch.curvature);
    memcpy(feet.gauss + first, batch.gauss, sizeof batch.gauss);
}

KERNEL void follow_batch(const Tube *tube, const double *phi, double dt, ptrdiff_t first) {
    SPECIALISE(tube->box.dim, follow, tube, phi, dt, first);
}

void tube_find_feet(Tube *tube, const double *phi, double dt) {
#pragma omp parallel for
    for (ptrdiff_t first = 0; first < tube->count; first += BATCH)
        follow_batch(tube, phi, dt, first);
}

Foot tube_foot(const Tube *tube, ptrdiff_t slot) {
    const Feet *feet = &tube->feet;
    Foot foot = {.distance = feet->distance[slot],
                 .stretch = feet->stretch[slot],
                 .curvature = feet->curvature[slot]};
    for (int a = 0; a < tube->box.dim; a++) {
        foot.x[a] = feet->x[a][slot];
        foot.normal[a] = feet->normal[a][slot];
    }
    return foot;
}
