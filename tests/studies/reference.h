/* Runs against the Lagrangian solutions in tests/reference. */
#ifndef VELUM_TESTS_REFERENCE_H
#define VELUM_TESTS_REFERENCE_H

#include "trial.h"

/* The largest errors over a table's rows. */
typedef struct {
    double half_width, centroid, stretch;
    double kinetic_energy;    /* relative to the table's largest */
    double area, rest_length; /* relative to the exact values, so they include the first phi's */
    int steps, reinitializations;
} Discrepancy;

/* The problem is setup_reference(name, ...), perhaps with other settings of the method. */
Discrepancy study_against(const char *name, Problem problem);

Discrepancy study_reference(const char *name, int cells);

/* The largest difference in a half-width between two problems, at 20 times up to `end`. The second
 * may be in other units, in which the first's units of length and time are those given. */
double study_difference(Problem first, Problem second, double end, double length, double time);

/* Example 2 with the tube, against phi advected in the whole box. */
double study_tube(int cells);

/* Example 2 against itself in SI units: a membrane of a micrometre's radius in water. */
double study_si_units(int cells);

#endif
