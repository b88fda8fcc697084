/* Studies of membranes at rest, or on their way there. */
#ifndef VELUM_TESTS_BALANCE_H
#define VELUM_TESTS_BALANCE_H

#include "trial.h"

/* The pressure in the cell at x, less that in the box's lower corner. */
double pressure_jump(Trial *trial, const double x[3]);

typedef struct {
    double error; /* of the pressure jump, relative */
    double speed; /* of the spurious flow, over tension / viscosity */
} Jump;

/* A circle or sphere of radius 1 and rest radius 0.8, off the grid's symmetries, after one viscous
 * time. Its jump is (dim - 1) T, less B / 2 in 2D; the law should give it the tension T. */
Jump study_jump(int dim, int cells_per_radius, Law law, double tension);

typedef struct {
    double stretch; /* the largest relative error against the round shape's */
    double radius;  /* likewise of a half-width */
    double jump;    /* the pressure jump over the round shape's */
    double speed;
    double area, rest_length; /* the largest drifts on the way */
} Rest;

/* The state at `end` of a Hookean ellipse or ellipsoid about the origin. */
Rest study_rest(Problem problem, double end);

/* An ellipsoid of semi-axes 1.3, 1 and 0.8 and rest radius 0.8, in [-2, 2]^3. */
Problem setup_ellipsoid(int cells);

typedef struct {
    double reduced_area;
    double waist;       /* the thickness at the middle over the largest */
    double energy;      /* of bending at the end, over that of a circle of the same length */
    double energy_rise; /* the most above its lowest so far, at any step, over its whole fall */
    double area, rest_length;
    int steps;
} Vesicle;

/* A stiff ellipse of reduced area 0.65 that relaxes under bending. */
Vesicle study_vesicle(int cells, double end);

#endif
