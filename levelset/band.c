#include "levelset/band.h"

#include "core/vector.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

velum_status seeds_add(Seeds *seeds, const double x[3], velum_error *error) {
    if (seeds->count == seeds->capacity) {
        const size_t capacity = 2 * seeds->capacity + 1024;
        void *grown = realloc(seeds->x, capacity * sizeof *seeds->x);
        if (!grown)
            return OUT_OF_MEMORY(error);
        seeds->x = grown;
        seeds->capacity = capacity;
    }
    memcpy(seeds->x[seeds->count++], x, sizeof *seeds->x);
    return VELUM_OK;
}

KERNEL bool sign_changes(int count, const double *a, const double *b) {
    long changes = 0;
    for (int i = 0; i < count; i++)
        changes += (a[i] > 0) != (b[i] > 0);
    return changes > 0;
}

velum_status seeds_from_signs(const Grid *grid, const double *phi, Seeds *seeds,
                              velum_error *error) {
    for (int row = 0; row < grid_rows(grid); row++) {
        const int cell[3] = {0, row % grid->n[1], row / grid->n[1]};
        const double *here = phi + grid_row(grid, row);
        for (int a = 0; a < grid->dim; a++) {
            const int count = grid->n[0] - (a == 0);
            if (cell[a] + 1 == grid->n[a] || !sign_changes(count, here, here + grid->stride[a]))
                continue;
            const double *there = here + grid->stride[a];
            for (int i = 0; i < count; i++) {
                if ((here[i] > 0) == (there[i] > 0))
                    continue;
                double x[3] = {i, cell[1], cell[2]};
                x[a] += here[i] / (here[i] - there[i]);
                TRY(seeds_add(seeds, x, error));
            }
        }
    }
    return VELUM_OK;
}

/* Each node offers its seed to its neighbours, and one that takes a nearer seed offers that in turn
 * (Danielsson 1980). The work is in proportion to the band. */
typedef struct {
    int cell[3];
    int seed;
} Offer;

typedef struct {
    const Grid *grid;
    const Seeds *seeds;
    double width;
    int *owner; /* on the grid: 1 + the node's seed, or 0 */
    size_t owned;
    Offer *queue;
    size_t count, capacity;
} Spread;

/* A seed must be this much nearer, in squared distance, to displace another. */
static const double WORTH_A_CHANGE = 0.25;

FORMULA double squared_distance(const int cell[3], const double x[3]) {
    return square(cell[0] - x[0]) + square(cell[1] - x[1]) + square(cell[2] - x[2]);
}

FORMULA void consider(Spread *spread, Offer offer) {
    int *owner =
        spread->owner + grid_index(spread->grid, offer.cell[0], offer.cell[1], offer.cell[2]);
    if (*owner == offer.seed + 1)
        return;
    const double to_beat =
        *owner ? squared_distance(offer.cell, spread->seeds->x[*owner - 1]) - WORTH_A_CHANGE
               : square(spread->width);
    if (squared_distance(offer.cell, spread->seeds->x[offer.seed]) > to_beat)
        return;
    spread->owned += !*owner;
    *owner = offer.seed + 1;
    spread->queue[spread->count++] = offer;
}

/* Makes room for one node's offers. The first `done` in the queue may be dropped. */
static velum_status make_room(Spread *spread, size_t *done, velum_error *error) {
    if (spread->count + 6 <= spread->capacity)
        return VELUM_OK;
    if (*done > 0)
        memmove(spread->queue, spread->queue + *done, (spread->count - *done) * sizeof(Offer));
    spread->count -= *done;
    *done = 0;
    if (2 * spread->count + 6 <= spread->capacity)
        return VELUM_OK;
    spread->capacity = 2 * spread->capacity + 4096;
    Offer *grown = realloc(spread->queue, spread->capacity * sizeof(Offer));
    if (!grown)
        return OUT_OF_MEMORY(error);
    spread->queue = grown;
    return VELUM_OK;
}

static void offer_around(Spread *spread, Offer offer) {
    for (int a = 0; a < spread->grid->dim; a++)
        for (int side = -1; side <= 1; side += 2) {
            Offer onward = offer;
            onward.cell[a] += side;
            if (onward.cell[a] >= 0 && onward.cell[a] < spread->grid->n[a])
                consider(spread, onward);
        }
}

static velum_status spread_seeds(Spread *spread, velum_error *error) {
    const Grid *grid = spread->grid;
    size_t done = 0;
    for (size_t s = 0; s < spread->seeds->count; s++) {
        Offer offer = {.seed = (int)s};
        for (int a = 0; a < grid->dim; a++)
            offer.cell[a] = (int)clamp(spread->seeds->x[s][a] + 0.5, 0, grid->n[a] - 1);
        TRY(make_room(spread, &done, error));
        consider(spread, offer);
        TRY(make_room(spread, &done, error));
        offer_around(spread, offer);
    }
    while (done < spread->count) {
        TRY(make_room(spread, &done, error));
        const Offer offer = spread->queue[done++];
        const ptrdiff_t node = grid_index(grid, offer.cell[0], offer.cell[1], offer.cell[2]);
        if (spread->owner[node] == offer.seed + 1)
            offer_around(spread, offer);
    }
    return VELUM_OK;
}

static velum_status collect(const Spread *spread, Band *band, velum_error *error) {
    const Grid *grid = spread->grid;
    band->node = malloc((spread->owned + 1) * sizeof *band->node);
    band->seed = malloc((spread->owned + 1) * sizeof *band->seed);
    band->foot = malloc((spread->owned + 1) * sizeof *band->foot);
    if (!band->node || !band->seed || !band->foot)
        return OUT_OF_MEMORY(error);
    for (int row = 0; row < grid_rows(grid); row++) {
        const ptrdiff_t start = grid_row(grid, row);
        for (int i = 0; i < grid->n[0]; i++) {
            const int seed = spread->owner[start + i] - 1;
            if (seed < 0)
                continue;
            const int cell[3] = {i, row % grid->n[1], row / grid->n[1]};
            const double *x = spread->seeds->x[seed];
            band->node[band->count] = start + i;
            band->seed[band->count] = seed;
            band->foot[band->count++] =
                (Foot){.x = {x[0], x[1], x[2]}, .distance = sqrt(squared_distance(cell, x))};
        }
    }
    return VELUM_OK;
}

velum_status band_create(const Grid *grid, const Seeds *seeds, double width, Band *band,
                         velum_error *error) {
    *band = (Band){0};
    Spread spread = {
        .grid = grid, .seeds = seeds, .width = width, .owner = calloc(grid->size, sizeof(int))};
    velum_status status = spread.owner ? spread_seeds(&spread, error) : OUT_OF_MEMORY(error);
    if (status == VELUM_OK)
        status = collect(&spread, band, error);
    free(spread.owner);
    free(spread.queue);
    return status;
}

void band_free(Band *band) {
    free(band->node);
    free(band->seed);
    free(band->foot);
    *band = (Band){0};
}

double band_largest_stretch(const Band *band) {
    double largest = 0;
    for (size_t k = 0; k < band->count; k++)
        largest = larger(band->foot[k].stretch, largest);
    return largest;
}

KERNEL void flatten(size_t count, double far, double *phi) {
    for (size_t i = 0; i < count; i++)
        phi[i] = phi[i] > 0 ? far : -far;
}

void band_store(const Grid *grid, const Band *band, double width, double *phi) {
    flatten(grid->size, width * band_largest_stretch(band), phi);
    for (size_t k = 0; k < band->count; k++)
        phi[band->node[k]] = band->foot[k].distance * band->foot[k].stretch;
}
