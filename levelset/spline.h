/* The periodic cubic spline through a shape's points, as x + iy. */
#ifndef VELUM_LEVELSET_SPLINE_H
#define VELUM_LEVELSET_SPLINE_H

#include "levelset/shape.h"

#include <complex.h>

typedef struct Spline Spline;

/* The knots are evenly spaced if the points' spacing carries the stretch. Otherwise they follow the
 * chords, which suits uneven points better. NULL if memory runs out. */
Spline *spline_create(const Shape *shape);
void spline_destroy(Spline *spline);

/* t runs over [0, 1). */
double complex spline_at(const Spline *spline, double t);

double spline_polygon_length(const Spline *spline);

#endif
