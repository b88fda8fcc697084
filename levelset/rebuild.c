/* Building a tube: a window around points on the membrane, a band in it, phi, and the cutoff. */
#include "levelset/tube.h"

#include "core/vector.h"
#include "levelset/lgpr.h"
#include "levelset/outline.h"

#include <stdlib.h>
#include <string.h>

/* The advection's stencil reads this many frozen nodes beyond the tube. */
enum { FROZEN = 3 };

typedef struct {
    double inner, outer; /* of the cutoff */
    double band;
} Widths;

/* Without a tube the band takes in the whole window. */
static Widths widths_of(const Tube *tube) {
    const LevelSetOptions *options = &tube->options;
    double extra = 0;
    for (int a = 0; a < tube->box.dim && !levelset_has_tube(options); a++)
        extra += tube->box.cells[a] + 2 * (options->tube_outer + FROZEN);
    return (Widths){.inner = options->tube_inner + extra,
                    .outer = options->tube_outer + extra,
                    .band = options->tube_outer + extra + FROZEN + 0.5};
}

/* The seeds count from the box's cell `origin`, and are left counting from the window's first.
 * Without a tube the window covers the box, or one period of it around the membrane. */
static Grid window_around(const Tube *tube, const int origin[3], Seeds *seeds) {
    const Box *box = &tube->box;
    const double margin = tube->options.tube_outer + FROZEN + 1;
    int first[3] = {0};
    int n[3] = {0};
    for (int a = 0; a < box->dim; a++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (size_t s = 0; s < seeds->count; s++) {
            low = smaller(low, origin[a] + seeds->x[s][a]);
            high = larger(high, origin[a] + seeds->x[s][a]);
        }
        if (!levelset_has_tube(&tube->options)) {
            const double start = box->periodic[a] ? (low + high - box->cells[a]) / 2 : 0;
            low = smaller(low, start);
            high = larger(high, start + box->cells[a] - 1);
        }
        first[a] = (int)floor(low - margin);
        n[a] = (int)ceil(high + margin) - first[a] + 1;
        for (size_t s = 0; s < seeds->count; s++)
            seeds->x[s][a] += origin[a] - first[a];
    }
    return grid_make(box->dim, first, n, 0);
}

/* The cutoff comes from the distance, not from phi, whose scale is the stretch. It also falls to 0
 * before the window's edge, which matters only without a tube. */
static double cutoff_at(const Tube *tube, Widths widths, ptrdiff_t node, double distance) {
    int cell[3];
    grid_cell(&tube->window, node, cell);
    distance = fabs(distance);
    for (int a = 0; a < tube->window.dim; a++) {
        const double to_edge = smaller(cell[a], tube->window.n[a] - 1 - cell[a]);
        distance = larger(distance, widths.outer + (FROZEN - 1) - to_edge);
    }
    return tube_cutoff(widths.inner, widths.outer, distance);
}

static velum_status lay_out_from_band(Tube *tube, const Band *band, velum_error *error) {
    const Widths widths = widths_of(tube);
    double *cutoff = field_create(&tube->window);
    if (!cutoff)
        return OUT_OF_MEMORY(error);
    for (size_t k = 0; k < band->count; k++)
        cutoff[band->node[k]] = cutoff_at(tube, widths, band->node[k], band->foot[k].distance);
    const velum_status status = tube_lay_out(tube, cutoff, error);
    free(cutoff);
    TRY(status);
    for (size_t k = 0; k < band->count; k++)
        for (int a = 0; a < tube->box.dim && tube->slot[band->node[k]] >= 0; a++)
            tube->feet.x[a][tube->slot[band->node[k]]] = band->foot[k].x[a];
    tube_find_feet(tube, tube->phi, 0);
    return VELUM_OK;
}

/* What the old window does not cover is outside the membrane, like its first node. */
static void copy_phi(const Tube *old, Tube *tube) {
    const Grid *from = &old->window;
    const Grid *to = &tube->window;
    for (size_t i = 0; i < to->size; i++)
        tube->phi[i] = old->phi[0];
    const int shift = to->first[0] - from->first[0];
    const int start = shift < 0 ? -shift : 0;
    const int end = (int)smaller(to->n[0], from->n[0] - shift);
    for (int row = 0; row < grid_rows(to); row++) {
        const int j = row % to->n[1] + to->first[1] - from->first[1];
        const int k = row / to->n[1] + to->first[2] - from->first[2];
        if (j >= 0 && j < from->n[1] && k >= 0 && k < from->n[2])
            memcpy(tube->phi + grid_row(to, row) + start,
                   old->phi + grid_index(from, start + shift, j, k),
                   (end - start) * sizeof(double));
    }
}

/* The traditional reinitialization: the first of LGPR's problems alone. */
static void forget_stretch(const Grid *window, Band *band, double width, double *phi) {
    for (size_t k = 0; k < band->count; k++)
        band->foot[k].stretch = 1;
    band_store(window, band, width, phi);
}

static velum_status rebuild(const Tube *old, Seeds *seeds, Band *band, Tube *tube,
                            velum_error *error) {
    const double width = widths_of(tube).band;
    TRY(seeds_from_signs(&old->window, old->phi, seeds, error));
    if (seeds->count == 0)
        return FAIL(error, VELUM_HALTED, "the membrane has shrunk below the grid");
    tube->window = window_around(tube, old->window.first, seeds);
    tube->phi = field_create(&tube->window);
    if (!tube->phi)
        return OUT_OF_MEMORY(error);
    copy_phi(old, tube);
    TRY(band_create(&tube->window, seeds, width, band, error));
    TRY(lgpr(tube->options.scheme, &tube->window, band, width, tube->phi, error));
    if (tube->options.reinit == REINIT_DISTANCE)
        forget_stretch(&tube->window, band, width, tube->phi);
    return lay_out_from_band(tube, band, error);
}

velum_status tube_reinitialize(Tube *tube, velum_error *error) {
    Tube fresh = {.options = tube->options, .box = tube->box};
    Seeds seeds = {0};
    Band band = {0};
    const velum_status status = rebuild(tube, &seeds, &band, &fresh, error);
    free(seeds.x);
    band_free(&band);
    tube_free(status == VELUM_OK ? tube : &fresh);
    if (status == VELUM_OK)
        *tube = fresh;
    return status;
}

/* A node's foot on the shape itself. */
static Foot exact_foot(const Tube *tube, const Outline *outline, ptrdiff_t node, int sample) {
    double x[3];
    double point[3] = {0};
    node_position(&tube->window, node, x);
    for (int a = 0; a < tube->box.dim; a++)
        point[a] = tube_coordinate(tube, a, x[a]);
    Foot foot = outline_foot(outline, point, sample);
    for (int a = 0; a < tube->box.dim; a++)
        foot.x[a] = x[a] + (foot.x[a] - point[a]) / tube->box.h;
    foot.distance /= tube->box.h;
    return foot;
}

/* A row starts outside, and can change side only within the band. */
static void spread_signs(const Grid *window, const Band *band, double *phi) {
    double sign = -1;
    size_t k = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)window->size; i++) {
        if (k < band->count && band->node[k] == i)
            sign = band->foot[k++].distance;
        phi[i] = sign;
    }
}

/* The paper's Example 3. On a given shape the first two of LGPR's problems are solved exactly. */
static velum_status build(Tube *tube, const Outline *outline, Seeds *seeds, Band *band,
                          velum_error *error) {
    const Box *box = &tube->box;
    const double width = widths_of(tube).band;
    for (int j = 0; j < outline->samples; j++) {
        double x[3] = {0};
        outline_sample(outline, j, x);
        for (int a = 0; a < box->dim; a++)
            x[a] = (x[a] - box->lower[a]) / box->h - 0.5;
        TRY(seeds_add(seeds, x, error));
    }
    tube->window = window_around(tube, (int[3]){0}, seeds);
    tube->phi = field_create(&tube->window);
    if (!tube->phi)
        return OUT_OF_MEMORY(error);
    TRY(band_create(&tube->window, seeds, width, band, error));
#pragma omp parallel for schedule(static, 256)
    for (size_t k = 0; k < band->count; k++)
        band->foot[k] = exact_foot(tube, outline, band->node[k], band->seed[k]);
    spread_signs(&tube->window, band, tube->phi);
    lgpr_assemble(&tube->window, band, width, tube->phi);
    if (tube->options.scheme == SCHEME_PAPER)
        TRY(lgpr(SCHEME_PAPER, &tube->window, band, width, tube->phi, error));
    return lay_out_from_band(tube, band, error);
}

velum_status tube_from_shape(Tube *tube, const Shape *shape, velum_error *error) {
    Outline outline;
    TRY(outline_create(tube->box.dim, shape, tube->box.h, &outline, error));
    Seeds seeds = {0};
    Band band = {0};
    const velum_status status = build(tube, &outline, &seeds, &band, error);
    free(seeds.x);
    band_free(&band);
    outline_destroy(&outline);
    return status;
}
