/* Between the nodes of a tube and the cells of the grid that they lie on. */
#ifndef VELUM_SOLVER_EXCHANGE_H
#define VELUM_SOLVER_EXCHANGE_H

#include "levelset/tube.h"

/* Some of a tube's nodes. */
typedef struct {
    const Tube *tube;
    ptrdiff_t count;
    int *slot;
} Nodes;

/* Lists the nodes within `reach` of the membrane. `slot` must have room for the whole tube. */
void nodes_select(const Tube *tube, double reach, Nodes *nodes);

/* fields[f] += values[f][j] at node j's cell. What lies beyond a wall is dropped. */
void exchange_add(const Nodes *nodes, int count, double *const values[], const Grid *grid,
                  double *const fields[]);

/* values[j] = the field at node j's cell, or 0 beyond a wall. */
void exchange_read(const Nodes *nodes, const Grid *grid, const double *field, double *values);

#endif
