/* Studies in three dimensions. */
#ifndef VELUM_TESTS_SPACE_H
#define VELUM_TESTS_SPACE_H

#include "trial.h"

/* The rate at which a slightly deformed drop rounds in Stokes flow, over Taylor's (16/35) T/(mu R).
 * The box's side is in radii. */
double study_drop_decay(int cells_per_radius, int side);

/* An ellipsoid with bending, between unlike boundaries on a grid of three sizes, against the same
 * with the axes renamed y, z, x: the largest relative difference of velocity or pressure. */
double study_permutation(int cells);

/* A stirred cavity that does not vary along `axis`, against the plane one: likewise. */
double study_extrusion(int cells, int axis);

typedef struct {
    double position; /* of the membrane */
    double stretch;  /* extended to three cells from it */
} Rebuilt;

/* The largest errors after LGPR of a unit sphere whose stretch varies between 0.6 and 1.7. */
Rebuilt study_sphere_lgpr(int cells);

#endif
