/* The enclosed region's moments are surface integrals: for f homogeneous of degree k,
 * div(f x) = (dim + k) f. */
#include "levelset/surface.h"

#include "core/vector.h"

typedef struct {
    int dim;
    double centre[3]; /* the window's, from which the moments are taken */
    double size, rest_size;
    double volume, first[3], second[2][2];
    double stretch_min, stretch_max;
    Foot extreme[3][2]; /* the lowest and the highest point along each axis */
} Sums;

static void accumulate(void *context, const Foot *point, double weight) {
    Sums *sums = context;
    const int dim = sums->dim;
    double x[3] = {0};
    for (int a = 0; a < dim; a++)
        x[a] = point->x[a] - sums->centre[a];
    const double flux = -dot(dim, x, point->normal) * weight;
    sums->size += weight;
    sums->rest_size += weight / point->stretch;
    sums->volume += flux / dim;
    sums->stretch_min = smaller(sums->stretch_min, point->stretch);
    sums->stretch_max = larger(sums->stretch_max, point->stretch);
    for (int a = 0; a < dim; a++) {
        sums->first[a] += x[a] * flux / (dim + 1);
        for (int b = 0; a < 2 && b < 2; b++)
            sums->second[a][b] += x[a] * x[b] * flux / (dim + 2);
        if (point->x[a] < sums->extreme[a][0].x[a])
            sums->extreme[a][0] = *point;
        if (point->x[a] > sums->extreme[a][1].x[a])
            sums->extreme[a][1] = *point;
    }
}

/* The extreme along an axis is the foot of a point infinitely far along it. */
static double extreme_along(const Tube *tube, const Foot *best, int axis, int side) {
    const double far_away = 1e6;
    Foot foot = *best;
    double x[3] = {foot.x[0], foot.x[1], foot.x[2]};
    x[axis] += side * far_away;
    foot_find(&tube->window, tube->phi, x, &foot);
    const double gain = side * (foot.x[axis] - best->x[axis]);
    return gain > 0 && gain < 0.5 ? foot.x[axis] : best->x[axis];
}

/* An ellipse's second moments are as the squares of its axes. In 3D this is the shadow on x-y. */
static void find_deformation(const Sums *sums, Geometry *geometry) {
    double m[2][2];
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++)
            m[a][b] = sums->second[a][b] - sums->first[a] * sums->first[b] / sums->volume;
    const double mean = (m[0][0] + m[1][1]) / 2;
    const double spread = hypot((m[0][0] - m[1][1]) / 2, m[0][1]);
    const double longer = sqrt(mean + spread);
    const double shorter = sqrt(mean - spread);
    geometry->deformation = (longer - shorter) / (longer + shorter);
    /* Round-off must not flip an upright shape between 90 and -90. */
    const double degrees = atan2(2 * m[0][1], m[0][0] - m[1][1]) * 90 / M_PI;
    geometry->inclination = degrees < -90 + 1e-4 ? 90 : degrees;
}

Geometry surface_measure(const Tube *tube) {
    const int dim = tube->window.dim;
    const double h = tube->box.h;
    Sums sums = {.dim = dim, .stretch_min = INFINITY, .stretch_max = -INFINITY};
    for (int a = 0; a < dim; a++) {
        sums.centre[a] = (tube->window.n[a] - 1) / 2.0;
        sums.extreme[a][0].x[a] = INFINITY;
        sums.extreme[a][1].x[a] = -INFINITY;
    }
    surface_visit(tube, accumulate, &sums);
    if (!(sums.size > 0))
        return (Geometry){0};

    Geometry geometry = {.area = sums.volume * pow(h, dim),
                         .length = sums.size * pow(h, dim - 1),
                         .rest_length = sums.rest_size * pow(h, dim - 1),
                         .stretch_min = sums.stretch_min,
                         .stretch_max = sums.stretch_max};
    for (int a = 0; a < dim; a++) {
        const double low = extreme_along(tube, &sums.extreme[a][0], a, -1);
        const double high = extreme_along(tube, &sums.extreme[a][1], a, 1);
        geometry.half_width[a] = (high - low) * h / 2;
        geometry.centroid[a] =
            tube_coordinate(tube, a, sums.centre[a] + sums.first[a] / sums.volume);
    }
    find_deformation(&sums, &geometry);
    return geometry;
}
