/* Piecewise polynomials on a grid: tensor products over the 6^dim entries around a point.
 *
 * Points are taken a batch at a time. Arithmetic then runs across the batch, one point in each lane
 * of a vector, and only the gathering of a stencil runs along the grid's rows. */
#ifndef VELUM_CORE_STENCIL_H
#define VELUM_CORE_STENCIL_H

#include "core/grid.h"
#include "core/threads.h"

#include <stdbool.h>
#include <string.h>

enum { STENCIL = 6, BATCH = 8 };

/* A loop across the batch. It is kept whole, for the compiler to vectorise. */
#define EACH_LANE(l) _Pragma("GCC unroll 1") for (int l = 0; (l) < BATCH; (l)++)

/* [entry][power of t], for a point at t in [0, 1] between entries 2 and 3. */
typedef double Basis[STENCIL][STENCIL];

/* Along one axis. */
typedef struct {
    double of[3][STENCIL][BATCH]; /* [order of the derivative][entry][point] */
} Weights;

typedef struct {
    double of[3][3][3][BATCH]; /* [order along z][along y][along x][point] */
} Derivatives;

/* Horner's rule, for the derivatives up to an order of 1 or 2. */
FORMULA void stencil_weights(const Basis basis, int order, const double t[BATCH],
                             Weights *restrict weights) {
    EACH (j, STENCIL) {
        EACH_LANE (l) {
            double value = basis[j][5];
            double slope = 5 * basis[j][5];
            double bend = 20 * basis[j][5];
            EACH (k, 5) {
                const int p = 4 - k;
                value = value * t[l] + basis[j][p];
                slope = p >= 1 ? slope * t[l] + p * basis[j][p] : slope;
                bend = p >= 2 ? bend * t[l] + p * (p - 1) * basis[j][p] : bend;
            }
            weights->of[0][j][l] = value;
            weights->of[1][j][l] = slope;
            if (order == 2)
                weights->of[2][j][l] = bend;
        }
    }
}

/* A stencil's entries along x, and two more that fill the vector. */
enum { ROW = 8 };
typedef double Row __attribute__((vector_size(ROW * sizeof(double))));

/* Sums point l's stencil along z and y. That leaves a row for each derivative in those axes. */
FORMULA void stencil_collapse(int dim, int order, const Grid *grid, const double *corner,
                              const Weights *const w[3], int l, double rows[3][3][BATCH][ROW]) {
    const int z_order = dim == 3 ? order : 0;
    const int planes = dim == 3 ? STENCIL : 1;
    Row sum[3][3] = {{{0}}};
    EACH (j, STENCIL) {
        Row column[3] = {{0}};
        EACH (k, planes) {
            Row row;
            memcpy(&row, corner + j * grid->stride[1] + k * grid->stride[2], sizeof row);
            EACH (z, z_order + 1)
                column[z] = dim == 3 ? column[z] + w[2]->of[z][k][l] * row : row;
        }
        EACH (z, z_order + 1)
            EACH (y, order + 1 - z)
                sum[z][y] += w[1]->of[y][j][l] * column[z];
    }
    EACH (z, z_order + 1)
        EACH (y, order + 1 - z)
            memcpy(rows[z][y][l], &sum[z][y], sizeof(Row));
}

/* Every derivative up to `order` in all, at the first `count` points; the others get 0. `corner` is
 * each stencil's first entry. The grid's rows are at least ROW long. */
FORMULA void stencil_apply(int dim, int order, const Grid *grid, const double *field, int count,
                           const ptrdiff_t corner[BATCH], const Weights *const w[3],
                           Derivatives *restrict d) {
    const ptrdiff_t span = (STENCIL - 1) * (grid->stride[1] + (dim == 3 ? grid->stride[2] : 0));
    const int z_order = dim == 3 ? order : 0;
    double rows[3][3][BATCH][ROW];
    if (count < BATCH)
        memset(rows, 0, dim == 3 ? sizeof rows : sizeof rows[0]);
    for (int l = 0; l < count; l++) {
        /* At the field's very end the two spare entries are read from before the stencil. */
        const int early = corner[l] + span + ROW > (ptrdiff_t)grid->size ? ROW - STENCIL : 0;
        stencil_collapse(dim, order, grid, field + corner[l] - early, w, l, rows);
        for (int k = 0; early && k < 9; k++)
            memmove(rows[k / 3][k % 3][l], rows[k / 3][k % 3][l] + early, STENCIL * sizeof(double));
    }
    EACH (z, z_order + 1)
        EACH (y, order + 1 - z) {
            double entries[ROW][BATCH];
            EACH_LANE (l)
                EACH (i, ROW)
                    entries[i][l] = rows[z][y][l][i];
            EACH (x, order + 1 - y - z)
                EACH_LANE (l) {
                    double sum = 0;
                    EACH (i, STENCIL)
                        sum += w[0]->of[x][i][l] * entries[i][l];
                    d->of[z][y][x][l] = sum;
                }
        }
}

/* The derivative along axes a and b at point l; either may be -1, for none. */
FORMULA double derivative(const Derivatives *d, int a, int b, int l) {
    return d->of[(a == 2) + (b == 2)][(a == 1) + (b == 1)][(a == 0) + (b == 0)][l];
}

#endif
