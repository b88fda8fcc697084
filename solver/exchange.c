#include "solver/exchange.h"

#include "core/vector.h"

void nodes_select(const Tube *tube, double reach, Nodes *nodes) {
    const double *distance = tube->feet.distance;
    int *slot = nodes->slot;
    ptrdiff_t count = 0;
    for (ptrdiff_t k = 0; k < tube->count; k++) {
        slot[count] = (int)k;
        count += fabs(distance[k]) < reach;
    }
    nodes->tube = tube;
    nodes->count = count;
}

/* The grid's index of a node's cell, or -1 beyond a wall. */
FORMULA ptrdiff_t index_of(const Tube *tube, const Grid *grid, int slot) {
    ptrdiff_t index = grid->origin;
    EACH (a, 3) {
        int i = tube->window.first[a] + tube->cell[a][slot];
        if (i < 0 || i >= grid->n[a]) {
            if (!tube->box.periodic[a])
                return -1;
            i = wrap(i, grid->n[a]);
        }
        index += i * grid->stride[a];
    }
    return index;
}

void exchange_add(const Nodes *nodes, int count, double *const values[], const Grid *grid,
                  double *const fields[]) {
    for (ptrdiff_t j = 0; j < nodes->count; j++) {
        const ptrdiff_t index = index_of(nodes->tube, grid, nodes->slot[j]);
        for (int f = 0; index >= 0 && f < count; f++)
            fields[f][index] += values[f][j];
    }
}

void exchange_read(const Nodes *nodes, const Grid *grid, const double *field, double *values) {
    for (ptrdiff_t j = 0; j < nodes->count; j++) {
        const ptrdiff_t index = index_of(nodes->tube, grid, nodes->slot[j]);
        values[j] = index >= 0 ? field[index] : 0;
    }
}
