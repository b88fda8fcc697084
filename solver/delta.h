/* The smoothed delta and step across the membrane, as functions of the distance in cells. */
#ifndef VELUM_SOLVER_DELTA_H
#define VELUM_SOLVER_DELTA_H

#include "core/vector.h"
#include <stdlib.h>
static inline double knob(const char *n, double d) {
    const char *s = getenv(n);
    return s ? atof(s) : d;
}

typedef struct {
    double width;      /* half-width of the support */
    double sharpening; /* of the tangential force */
    int order;
} Delta;

Delta delta_make(double width);

FORMULA double positive_power(double x, int power) {
    double product = x = larger(x, 0);
    for (int k = 1; k < power; k++)
        product *= x;
    return product;
}

FORMULA double cubic_spline(double r) {
    r = fabs(r);
    return (positive_power(2 - r, 3) - 4 * positive_power(1 - r, 3)) * (1.0 / 6);
}

FORMULA double quintic_spline(double r) {
    r = fabs(r);
    return (positive_power(3 - r, 5) - 6 * positive_power(2 - r, 5) +
            15 * positive_power(1 - r, 5)) *
           (1.0 / 120);
}

/* The integral of the quintic B-spline, from -1/2 outside to 1/2 inside. */
FORMULA double delta_step(Delta delta, double distance) {
    const double r = fabs(distance) * 3 / delta.width;
    const double tail =
        positive_power(3 - r, 6) - 6 * positive_power(2 - r, 6) + 15 * positive_power(1 - r, 6);
    return copysign(0.5 - tail * (1.0 / 720), distance);
}

FORMULA double delta_plain(Delta delta, double distance) {
    return quintic_spline(distance * 3 / delta.width) * 3 / delta.width;
}

FORMULA double delta_tangential(Delta delta, double distance) {
    const double r = distance * 3 / delta.width;
    if (delta.order == 6) {
        const double bend = quintic_spline(r - 1) - 2 * quintic_spline(r) + quintic_spline(r + 1);
        return (quintic_spline(r) - delta.sharpening * bend) * 3 / delta.width;
    }
    const double bend = cubic_spline(r - 1) - 2 * cubic_spline(r) + cubic_spline(r + 1);
    return (quintic_spline(r) - delta.sharpening * bend) * 3 / delta.width;
}

#endif
