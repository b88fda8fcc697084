/* Interpolation of node values by the tensor product of quintics through the 6^dim nearest nodes.
 * Positions are in cells, from the grid's first node. */
#ifndef VELUM_LEVELSET_QUINTIC_H
#define VELUM_LEVELSET_QUINTIC_H

#include "core/grid.h"
#include "core/vector.h"

enum { QUINTIC_NODES = 6 };

/* Lanes beyond the nodes are 0. They make each set of weights a whole vector. */
enum { QUINTIC_LANES = 8 };

typedef struct {
    ptrdiff_t corner;
    double weight[3][3][QUINTIC_LANES]; /* [axis][order of the derivative][node] */
} Quintic;

/* A function's value and derivatives at a point. */
typedef struct {
    double value, gradient[3], hessian[3][3];
} Jet;

/* 120 times the coefficients of t^0 to t^5 in the Lagrange polynomials of the nodes -2 to 3. */
static const double LAGRANGE[QUINTIC_NODES][QUINTIC_LANES] = {
    {0, 0, 120, 0, 0, 0},      {6, -60, -40, 120, -30, 4}, {-5, 80, -150, 80, -5, 0},
    {-5, -5, 50, -70, 35, -5}, {5, -20, 30, -20, 5, 0},    {-1, 5, -10, 10, -5, 1}};

/* Horner's rule, with the first two derivatives. */
FORMULA void quintic_weights(double t, double weight[3][QUINTIC_LANES]) {
#pragma omp simd
    for (int j = 0; j < QUINTIC_LANES; j++) {
        double value = LAGRANGE[5][j] / 120;
        double slope = 0;
        double bend = 0;
        for (int power = 4; power >= 0; power--) {
            bend = bend * t + slope;
            slope = slope * t + value;
            value = value * t + LAGRANGE[power][j] / 120;
        }
        weight[0][j] = value;
        weight[1][j] = slope;
        weight[2][j] = 2 * bend;
    }
}

/* Near the grid's edge the stencil shifts inwards. */
FORMULA void quintic_at(int dim, const Grid *grid, const double x[3], Quintic *q) {
    q->corner = grid->origin;
    for (int a = 0; a < dim; a++) {
        const int first = (int)clamp(x[a] - 2, 0, grid->n[a] - QUINTIC_NODES);
        q->corner += first * grid->stride[a];
        quintic_weights(x[a] - first - 2, q->weight[a]);
    }
}

/* sum = the weighted sum of six lines of six values. */
FORMULA void quintic_lines(const double *weight, const double *lines, ptrdiff_t stride,
                           double sum[QUINTIC_LANES]) {
#pragma omp simd
    for (int i = 0; i < QUINTIC_NODES; i++) {
        double total = weight[0] * lines[i];
        for (int j = 1; j < QUINTIC_NODES; j++)
            total += weight[j] * lines[i + j * stride];
        sum[i] = total;
    }
}

/* The line along x that is left of the derivative of order (dy, dz) in the other axes. */
FORMULA void quintic_collapse(int dim, const Grid *grid, const Quintic *q, const double *field,
                              int dy, int dz, double line[QUINTIC_LANES]) {
    const double *corner = field + q->corner;
    if (dim == 2) {
        quintic_lines(q->weight[1][dy], corner, grid->stride[1], line);
        return;
    }
    double plane[QUINTIC_NODES][QUINTIC_LANES];
    for (int j = 0; j < QUINTIC_NODES; j++)
        quintic_lines(q->weight[2][dz], corner + j * grid->stride[1], grid->stride[2], plane[j]);
    quintic_lines(q->weight[1][dy], plane[0], QUINTIC_LANES, line);
}

/* The derivative of order (dx, dy, dz). */
FORMULA double quintic_derivative(int dim, const Grid *grid, const Quintic *q, const double *field,
                                  int dx, int dy, int dz) {
    double line[QUINTIC_LANES];
    quintic_collapse(dim, grid, q, field, dy, dz, line);
    return dot(QUINTIC_NODES, q->weight[0][dx], line);
}

FORMULA void quintic_jet(int dim, const Grid *grid, const double *field, const double x[3],
                         Jet *jet) {
    Quintic q;
    quintic_at(dim, grid, x, &q);
    double d[3][3][3]; /* [dz][dy][dx], up to second order in all */
    for (int dz = 0; dz < (dim == 3 ? 3 : 1); dz++) {
        double plane[QUINTIC_NODES][QUINTIC_LANES];
        const double *lines = dim == 3 ? plane[0] : field + q.corner;
        for (int j = 0; dim == 3 && j < QUINTIC_NODES; j++)
            quintic_lines(q.weight[2][dz], field + q.corner + j * grid->stride[1], grid->stride[2],
                          plane[j]);
        for (int dy = 0; dy + dz < 3; dy++) {
            double line[QUINTIC_LANES];
            quintic_lines(q.weight[1][dy], lines, dim == 3 ? QUINTIC_LANES : grid->stride[1], line);
            for (int dx = 0; dx + dy + dz < 3; dx++)
                d[dz][dy][dx] = dot(QUINTIC_NODES, q.weight[0][dx], line);
        }
    }
    jet->value = d[0][0][0];
    for (int a = 0; a < dim; a++) {
        jet->gradient[a] = d[a == 2][a == 1][a == 0];
        for (int b = 0; b < dim; b++)
            jet->hessian[a][b] = d[(a == 2) + (b == 2)][(a == 1) + (b == 1)][(a == 0) + (b == 0)];
    }
}

#endif
