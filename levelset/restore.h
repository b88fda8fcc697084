/* Changes that a call should not make. Where phi's interpolant is poor, every call would err in the
 * same way, and the stretch would grow or fall geometrically. There a change that is within the
 * interpolant's own error is taken back, so that further calls leave the membrane as it is. */
#ifndef VELUM_LEVELSET_RESTORE_H
#define VELUM_LEVELSET_RESTORE_H

#include "levelset/band.h"

#include <stdbool.h>

/* One of the band's nodes before the call. */
typedef struct {
    double phi;
    float from_seed;
    bool restore;
} Former;

/* Call before the feet are refined. The caller frees the result; NULL if memory runs out. */
Former *restore_prepare(const Band *band, const double *phi);

/* Call with the rebuilt phi. */
void restore_doubtful(const Grid *grid, const Band *band, Former *former, double *phi);

#endif
