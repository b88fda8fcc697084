/* The closest point of the membrane to a given point: its foot. Lengths are in cells. */
#ifndef VELUM_LEVELSET_FOOT_H
#define VELUM_LEVELSET_FOOT_H

#include "core/grid.h"

typedef struct {
    double x[3];
    double normal[3]; /* grad phi / |grad phi|, inwards */
    double distance;  /* of the point from its foot; positive inside */
    double stretch;   /* |grad phi| */
    double curvature; /* -div(normal): 1/R on a circle and 2/R on a sphere */
} Foot;

/* Moves foot->x, a guess, to the nearest local minimum of the distance on the zero set of phi's
 * quintic interpolant, and fills in the rest. If the zero set leaves the grid first, the foot stays
 * at the edge and the distance is that to the tangent there. */
void foot_find(const Grid *grid, const double *phi, const double point[3], Foot *foot);

/* The foot of a point that lies near the membrane. */
Foot foot_near(const Grid *grid, const double *phi, const double point[3]);

static inline void node_position(const Grid *grid, ptrdiff_t node, double x[3]) {
    int cell[3];
    grid_cell(grid, node, cell);
    for (int a = 0; a < 3; a++)
        x[a] = cell[a];
}

#endif
