#include "levelset/velum_lgpr.h"

#include "core/vector.h"
#include "levelset/lgpr.h"

#include <stdlib.h>

/* The least band holds every node that the membrane's interpolant reads, in 3D too. */
static const double DEFAULT_BAND = 12, LEAST_BAND = 6;

static velum_status check_options(const velum_lgpr_options *options, velum_error *error) {
    if (options->dim != 2 && options->dim != 3)
        return FAIL(error, VELUM_BAD_INPUT, "the dimension must be 2 or 3, not %d", options->dim);
    for (int a = 0; a < options->dim; a++)
        if (options->cells[a] < FOOT_LEAST_NODES)
            return FAIL(error, VELUM_BAD_INPUT, "phi has %d cells along %c, and needs at least %d",
                        options->cells[a], "xyz"[a], FOOT_LEAST_NODES);
    if (!(options->spacing > 0 && isfinite(options->spacing)))
        return FAIL(error, VELUM_BAD_INPUT, "the spacing must be positive, not %g",
                    options->spacing);
    if (!(options->band >= 0))
        return FAIL(error, VELUM_BAD_INPUT, "the band must be positive, not %g", options->band);
    if (options->scheme != VELUM_LGPR_CLOSEST_POINT && options->scheme != VELUM_LGPR_PAPER)
        return FAIL(error, VELUM_BAD_INPUT, "there is no scheme %d", (int)options->scheme);
    return VELUM_OK;
}

static velum_status check_values(const Grid *grid, const double *phi, velum_error *error) {
    for (size_t i = 0; i < grid->size; i++) {
        if (isfinite(phi[i]))
            continue;
        int cell[3];
        grid_cell(grid, (ptrdiff_t)i, cell);
        if (grid->dim == 2)
            return FAIL(error, VELUM_BAD_INPUT, "phi[%d][%d] is not finite (%g)", cell[1], cell[0],
                        phi[i]);
        return FAIL(error, VELUM_BAD_INPUT, "phi[%d][%d][%d] is not finite (%g)", cell[2], cell[1],
                    cell[0], phi[i]);
    }
    return VELUM_OK;
}

static void store_distance(const Grid *grid, const Band *band, double width, double h,
                           const double *phi, double *distance) {
    for (size_t i = 0; i < grid->size; i++)
        distance[i] = copysign(width * h, phi[i]);
    for (size_t k = 0; k < band->count; k++)
        distance[band->node[k]] = band->foot[k].distance * h;
}

static void store_stretch(const Grid *grid, const Band *band, double h, double *stretch) {
    const double far = band_largest_stretch(band) / h;
    for (size_t i = 0; i < grid->size; i++)
        stretch[i] = far;
    for (size_t k = 0; k < band->count; k++)
        stretch[band->node[k]] = band->foot[k].stretch / h;
}

velum_status velum_lgpr(const velum_lgpr_options *options, double *phi, double *distance,
                        double *stretch, velum_error *error) {
    if (!options || !phi)
        return FAIL(error, VELUM_BAD_INPUT, "the options and phi must not be NULL");
    TRY(check_options(options, error));
    const Grid grid = grid_make(options->dim, (int[3]){0}, options->cells, 0);
    TRY(check_values(&grid, phi, error));
    const double diagonal = hypot(hypot(grid.n[0], grid.n[1]), grid.n[2]);
    const double width =
        options->band == 0 ? DEFAULT_BAND : clamp(options->band, LEAST_BAND, diagonal);
    const SchemeKind scheme =
        options->scheme == VELUM_LGPR_PAPER ? SCHEME_PAPER : SCHEME_CLOSEST_POINT;

    Seeds seeds = {0};
    Band band = {0};
    velum_status status = seeds_from_signs(&grid, phi, &seeds, error);
    if (status == VELUM_OK && seeds.count == 0)
        status = FAIL(error, VELUM_BAD_INPUT, "phi never changes sign, so it has no interface");
    if (status == VELUM_OK)
        status = band_create(&grid, &seeds, width, &band, error);
    if (status == VELUM_OK)
        status = lgpr(scheme, &grid, &band, width, phi, error);
    if (status == VELUM_OK && distance)
        store_distance(&grid, &band, width, options->spacing, phi, distance);
    if (status == VELUM_OK && stretch)
        store_stretch(&grid, &band, options->spacing, stretch);
    free(seeds.x);
    band_free(&band);
    return status;
}
