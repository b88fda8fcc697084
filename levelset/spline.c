#include "levelset/spline.h"

#include <stdlib.h>

typedef struct {
    double t, gap; /* its parameter, and the step to the next */
    double complex z, slope;
} Knot;

struct Spline {
    int count;
    double polygon_length;
    Knot knot[];
};

static const Knot *next(const Spline *spline, int i) {
    return &spline->knot[(i + 1) % spline->count];
}

static void place_knots(Spline *spline, StretchKind stretch) {
    for (int i = 0; i < spline->count; i++) {
        spline->knot[i].gap = cabs(next(spline, i)->z - spline->knot[i].z);
        spline->polygon_length += spline->knot[i].gap;
    }
    double t = 0;
    for (int i = 0; i < spline->count; i++) {
        Knot *knot = &spline->knot[i];
        knot->gap =
            stretch == STRETCH_UNIFORM ? knot->gap / spline->polygon_length : 1.0 / spline->count;
        knot->t = t;
        t += knot->gap;
    }
}

/* Continuity of the second derivative is a cyclic system whose diagonal is twice the rest of its
 * row, so each Gauss-Seidel sweep gains at least one bit. */
static void find_slopes(Spline *spline) {
    enum { SWEEPS = 53 };
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int i = 0; i < spline->count; i++) {
            const Knot *before = &spline->knot[i ? i - 1 : spline->count - 1];
            const Knot *after = next(spline, i);
            Knot *knot = &spline->knot[i];
            const double complex left = 3 * (knot->z - before->z) / before->gap - before->slope;
            const double complex right = 3 * (after->z - knot->z) / knot->gap - after->slope;
            knot->slope =
                (knot->gap * left + before->gap * right) / (2 * (knot->gap + before->gap));
        }
}

Spline *spline_create(const Shape *shape) {
    Spline *spline = calloc(1, sizeof *spline + shape->point_count * sizeof *spline->knot);
    if (!spline)
        return NULL;
    spline->count = shape->point_count;
    for (int i = 0; i < spline->count; i++)
        spline->knot[i].z = shape->points[i][0] + I * shape->points[i][1];
    place_knots(spline, shape->stretch);
    find_slopes(spline);
    return spline;
}

void spline_destroy(Spline *spline) {
    free(spline);
}

double complex spline_at(const Spline *spline, double t) {
    int low = 0;
    for (int high = spline->count; high - low > 1;) {
        const int middle = (low + high) / 2;
        if (spline->knot[middle].t <= t)
            low = middle;
        else
            high = middle;
    }
    const Knot *a = &spline->knot[low];
    const Knot *b = next(spline, low);
    const double u = (t - a->t) / a->gap;
    const double complex chord = b->z - a->z;
    const double complex bulge =
        (1 - u) * (a->gap * a->slope - chord) - u * (a->gap * b->slope - chord);
    return a->z + u * chord + u * (1 - u) * bulge;
}

double spline_polygon_length(const Spline *spline) {
    return spline->polygon_length;
}
