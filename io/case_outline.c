#include "io/case_outline.h"

#include "core/vector.h"
#include "io/footprint.h"

/* In cells. */
static const double MOST_STRAY = 2;

static double distance_to_edge(const Shape *shape, int edge, const double x[2]) {
    const double *a = shape->points[edge];
    const double *b = shape->points[(edge + 1) % shape->point_count];
    const double side[2] = {b[0] - a[0], b[1] - a[1]};
    const double offset[2] = {x[0] - shape->center[0] - a[0], x[1] - shape->center[1] - a[1]};
    const double along = clamp(dot(2, offset, side) / dot(2, side, side), 0, 1);
    return hypot(offset[0] - along * side[0], offset[1] - along * side[1]);
}

/* The largest distance of a sample from the polygon, or `least` if that is more. The search for an
 * edge that is near enough spreads both ways from the last sample's, so it is short. */
static double stray(const Shape *shape, const Footprint *footprint, double least) {
    const int count = shape->point_count;
    double most = least;
    int edge = 0;
    for (int j = 0; j < footprint->count; j++) {
        double nearest = INFINITY;
        for (int k = 0; k < count && nearest > most; k++) {
            edge = (edge + (k % 2 ? k : count - k)) % count;
            nearest = fmin(nearest, distance_to_edge(shape, edge, footprint->polygon[j]));
        }
        most = fmax(most, nearest);
    }
    return most;
}

velum_status case_warn_of_outlines(const Case *settings, Warn warn, velum_error *error) {
    const Problem *problem = &settings->problem;
    const double h = domain_spacing(&problem->domain);
    for (int m = 0; m < problem->membrane_count; m++) {
        const Shape *shape = &problem->membranes[m].shape;
        if (shape->kind != SHAPE_POINTS)
            continue;
        Footprint footprint;
        const velum_status status = footprint_create(shape, 2, h, &footprint, error);
        const double distance = status == VELUM_OK ? stray(shape, &footprint, MOST_STRAY * h) : 0;
        footprint_free(&footprint);
        TRY(status);
        if (distance > MOST_STRAY * h) {
            warn("membrane %d is the smooth curve through its %d points, which strays %.1f cells "
                 "from their polygon; for straight sides, give many points along them",
                 m, shape->point_count, distance / h);
            break;
        }
    }
    return VELUM_OK;
}
