/* Studies of one membrane of about radius 1 between sliding walls, at a shear rate of 1. */
#ifndef VELUM_TESTS_SHEAR_H
#define VELUM_TESTS_SHEAR_H

#include "trial.h"

typedef struct {
    double deformation; /* the relative error */
    double inclination; /* the error in degrees */
} Drop;

/* A drop's steady shape in Stokes flow at a capillary number of 0.02, in a square of that side.
 * Without walls, and with the relaxation time tau = (1 + ratio) Ca, linear theory gives D = Ca /
 * sqrt(1 + tau^2) at 45 degrees less atan(tau) / 2. */
Drop study_drop(int cells_per_radius, int side, double viscosity_ratio);

typedef struct {
    double period;            /* of the last revolution */
    double area, rest_length; /* the largest drifts */
    double deformation, inclination;
    int reinitializations;
} Capsule;

/* A stretched Hookean circle, until its membrane has gone round that many times. */
Capsule study_capsule(int cells_per_radius, double revolutions);

typedef struct {
    double inclination; /* at the end, in degrees; it falls by 180 with each tumble */
    double turning;     /* its rate of change then */
    double area, rest_length;
} Tilt;

/* A vesicle of reduced area 0.85 that starts along the flow. */
Tilt study_sheared_vesicle(int cells_per_radius, double viscosity_ratio, double end);

#endif
