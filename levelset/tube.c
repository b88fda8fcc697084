#include "levelset/tube.h"

#include "core/vector.h"
#include "levelset/window.h"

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
    double **always[] = {&tube->cutoff,    &feet->distance,        &feet->stretch,
                         &feet->curvature, &tube->motion.dilation, &tube->next.dilation};
    int count = sizeof always / sizeof *always;
    memcpy(lists, always, sizeof always);
    if (tube->box.dim == 3)
        lists[count++] = &feet->gauss;
    for (int a = 0; a < tube->box.dim; a++) {
        lists[count++] = &feet->x[a];
        lists[count++] = &feet->normal[a];
        lists[count++] = &tube->motion.velocity[a];
        lists[count++] = &tube->next.velocity[a];
    }
    return count;
}

static bool allocate(Tube *tube) {
    const size_t room = tube->room + BATCH; /* for prefetch_batches */
    double **lists[MOST_LISTS];
    bool complete = true;
    for (int k = find_lists(tube, lists) - 1; k >= 0; k--)
        complete &= (*lists[k] = calloc(room, sizeof(double))) != NULL;
    for (int a = 0; a < tube->box.dim; a++)
        complete &= (tube->cell[a] = calloc(room, sizeof(int))) != NULL;
    for (int s = 0; s < 2; s++)
        complete &= (tube->stage[s] = field_create(&tube->window)) != NULL;
    tube->slot = malloc((tube->window.size + 1) * sizeof *tube->slot);
    tube->node = calloc(room, sizeof *tube->node);
    tube->runs = calloc(tube->run_count + 1, sizeof *tube->runs);
    return complete && tube->slot && tube->node && tube->runs;
}

static ptrdiff_t count_plane(const Tube *tube, const double *cutoff, int plane) {
    if (range_size(tube->own) == 0 || plane < 0 || plane >= tube->window.n[tube->box.dim - 1])
        return 0;
    ptrdiff_t count = 0;
    for (ptrdiff_t i = 0; i < window_plane(tube); i++)
        count += cutoff[plane * window_plane(tube) + i] > 0;
    return count;
}

/* No row begins or ends in the tube, so a run never goes on into the next row. */
static void count_nodes(Tube *tube, const double *cutoff) {
    const Range own = tube->own;
    tube->count = tube->run_count = 0;
    for (ptrdiff_t i = own.first * window_plane(tube) + 1; i < own.end * window_plane(tube); i++) {
        tube->count += cutoff[i] > 0;
        tube->run_count += (cutoff[i] > 0) & !(cutoff[i - 1] > 0);
    }
    for (int side = 0; side < 2; side++) {
        tube->rim[side] = count_plane(tube, cutoff, side ? own.end - 1 : own.first);
        tube->borrowed[side] = count_plane(tube, cutoff, side ? own.end : own.first - 1);
    }
    tube->room = tube->count + BATCH + tube->borrowed[0] + tube->borrowed[1];
}

static void list_own(Tube *tube, const double *cutoff) {
    ptrdiff_t slot = 0;
    ptrdiff_t runs = 0;
    int cell[3] = {0};
    for (ptrdiff_t i = tube->own.first * window_plane(tube) + 1; slot < tube->count; i++) {
        if (!(cutoff[i] > 0))
            continue;
        if (tube->slot[i - 1] < 0) {
            tube->runs[runs++].slot = slot;
            grid_cell(&tube->window, i, cell);
        }
        for (int a = 0; a < tube->box.dim; a++)
            tube->cell[a][slot] = cell[a];
        cell[0]++;
        tube->runs[runs - 1].count++;
        tube->slot[i] = (int)slot;
        tube->node[slot] = i;
        tube->cutoff[slot++] = cutoff[i];
    }
}

static void list_borrowed(Tube *tube, const double *cutoff) {
    ptrdiff_t slot = tube->count + BATCH;
    for (int side = 0; side < 2; side++) {
        const ptrdiff_t end = slot + tube->borrowed[side];
        const int plane = side ? tube->own.end : tube->own.first - 1;
        for (ptrdiff_t i = plane * window_plane(tube); slot < end; i++)
            if (cutoff[i] > 0)
                tube->slot[i] = (int)slot++;
    }
}

velum_status tube_lay_out(Tube *tube, double *cutoff, velum_error *error) {
    tube_share(tube, 1, cutoff);
    tube_share(tube, window_feet_depth(tube), tube->phi);
    count_nodes(tube, cutoff);
    const bool complete = allocate(tube);
    if (complete) {
        memset(tube->slot, -1, tube->window.size * sizeof *tube->slot);
        list_own(tube, cutoff);
        list_borrowed(tube, cutoff);
        for (int s = 0; s < 2; s++)
            memcpy(tube->stage[s], tube->phi, tube->window.size * sizeof(double));
    }
    return ranks_agree(complete ? VELUM_OK : OUT_OF_MEMORY(error), error);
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
    *tube = tube_like(tube);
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
    EACH (a, dim) {
        prefetch_batches(tube->motion.velocity[a] + first);
        prefetch_batches(feet.x[a] + first);
        prefetch_batches(feet.normal[a] + first);
    }
    foot_find_batch(&tube->window, phi, LAST_STEP, &batch);
    /* Rounded as in the whole window, where a checkpoint counts from. */
    const double offset = window_offset(tube);
    EACH_LANE (l)
        batch.x[dim - 1][l] = (batch.x[dim - 1][l] + offset) - offset;
    EACH (a, dim) {
        memcpy(feet.x[a] + first, batch.x[a], sizeof batch.x[a]);
        memcpy(feet.normal[a] + first, batch.normal[a], sizeof batch.normal[a]);
    }
    memcpy(feet.distance + first, batch.distance, sizeof batch.distance);
    memcpy(feet.stretch + first, batch.stretch, sizeof batch.stretch);
    memcpy(feet.curvature + first, batch.curvature, sizeof batch.curvature);
    if (dim == 3)
        memcpy(feet.gauss + first, batch.gauss, sizeof batch.gauss);
}

KERNEL void follow_batch(const Tube *tube, const double *phi, double dt, ptrdiff_t first) {
    SPECIALISE(tube->box.dim, follow, tube, phi, dt, first);
}

void tube_find_feet(Tube *tube, const double *phi, double dt) {
#pragma omp parallel for schedule(dynamic, threads_chunk(tube->count / BATCH))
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
