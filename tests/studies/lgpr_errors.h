/* What LGPR has changed, measured with none of the library's own formulas. */
#ifndef VELUM_TESTS_LGPR_ERRORS_H
#define VELUM_TESTS_LGPR_ERRORS_H

#include "lgpr_level.h"

/* The largest errors over the points where the interface cuts the grid's edges. The names are those
 * of section 6 of the paper. */
typedef struct {
    double location;      /* E_L */
    double gradient;      /* E_G */
    double stretch;       /* E_S, against the exact stretch */
    double cost_slope;    /* E_f: of the extended stretch, along the interface */
    double stretch_slope; /* E_S': of |grad phi|, along the interface */
    double relative;      /* E_S over the exact stretch */
    double bias;          /* the mean of that, with its sign */
} Errors;

/* Order 2 is the paper's measure: the ENO parabola's root, and centred differences interpolated
 * linearly. Order 4 takes cubics and five-point differences, and takes the location along the
 * normal, not the edge. Both leave out the edges whose stencils would leave the grid. */
Errors errors_between(const Level *before, const Level *after, Profile *stretch, int order);

/* Example 3's measures: `location` is |x^2/4 + y^2 - 1|, and `stretch` is what it calls E_G. */
Errors errors_of_example_3(const Level *level, int order);

/* The largest change of the paper's force (its equation 2.1, with K = 5 and its delta), over the
 * largest force. */
double force_change(const Level *before, const Level *after);

/* The extended stretch f of Example 1 against the exact one, where that jumps. */
typedef struct {
    double
        overshoot; /* the most that f leaves the exact range over a node and its eight neighbours */
    double jump, exact_jump; /* over four cells across the cut locus, at (0.5, 0) */
} CutLocus;

CutLocus cut_locus_of_example_1(const Level *after);

#endif
