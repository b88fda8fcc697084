/* A shape in either dimension, as the first phi needs it. Lengths are in the box's units. */
#ifndef VELUM_LEVELSET_OUTLINE_H
#define VELUM_LEVELSET_OUTLINE_H

#include "levelset/curve.h"
#include "levelset/foot.h"
#include "levelset/shell.h"

typedef struct {
    Curve *curve; /* in 2D */
    Shell shell;  /* in 3D */
    double h;
    int samples; /* points on it, less than a cell apart */
} Outline;

velum_status outline_create(int dim, const Shape *shape, double h, Outline *outline,
                            velum_error *error);
void outline_destroy(Outline *outline);

void outline_sample(const Outline *outline, int sample, double x[3]);

/* The position, distance and stretch of the closest point, among those near a sample. */
Foot outline_foot(const Outline *outline, const double point[3], int sample);

#endif
