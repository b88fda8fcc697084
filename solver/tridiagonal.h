/* Solves -x[j-1] + (2 + s) x[j] - x[j+1] = scale f[j] on many lines at once. */
#ifndef VELUM_SOLVER_TRIDIAGONAL_H
#define VELUM_SOLVER_TRIDIAGONAL_H

#include "core/halo.h"

enum { TRIDIAGONAL_WIDTH = 128 };

/* Lines that lie side by side: entry j of line i is x[i + j stride]. */
typedef struct {
    EndKind end;
    int n;     /* cells along a line */
    int width; /* lines, at most TRIDIAGONAL_WIDTH */
    ptrdiff_t stride;
} Lines;

/* In place, with s = shift + eigenvalue[i] >= 0 on line i and homogeneous end conditions. Only
 * line 0 may be singular; its f must then sum to 0, and its solution has mean 0. */
void tridiagonal_solve(Lines lines, const double *eigenvalue, double shift, double scale,
                       double *x);

#endif
