/* Changes that a call should not make. On a membrane that stands still every call would err in the
 * same way, and errors would grow geometrically: slowly where it is smooth, fast at a corner. So a
 * change that is within the interpolant's own error is taken back, and further calls leave the
 * membrane as it is. */
#ifndef VELUM_LEVELSET_RESTORE_H
#define VELUM_LEVELSET_RESTORE_H

#include "levelset/band.h"

#include <stdbool.h>

/* One of the band's nodes before the call. */
typedef struct {
    double phi;
    double roughness; /* of the new phi; 0 where the interpolant does not read */
    float from_seed;
    bool restore;
} Former;

/* Call before the feet are refined. The caller frees the result; NULL if memory runs out. */
Former *restore_prepare(const Band *band, const double *phi);

/* Call with the rebuilt phi. `at_rest` takes doubtful changes back wherever phi has not truly
 * changed nearby; otherwise that is done only where phi is rough, and at the grid's edge. */
void restore_doubtful(const Grid *grid, const Band *band, bool at_rest, Former *former,
                      double *phi);

#endif
