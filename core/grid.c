#include "core/grid.h"

#include <stdlib.h>

Grid grid_make(int dim, const int first[3], const int n[3], int ghosts) {
    Grid grid = {.dim = dim, .ghosts = ghosts, .size = 1};
    for (int a = 0; a < 3; a++) {
        const int pad = a < dim ? ghosts : 0;
        grid.n[a] = a < dim ? n[a] : 1;
        grid.first[a] = a < dim ? first[a] : 0;
        grid.stride[a] = (ptrdiff_t)grid.size;
        grid.origin += pad * grid.stride[a];
        grid.size *= (size_t)grid.n[a] + 2 * (size_t)pad;
    }
    return grid;
}

double *field_create(const Grid *grid) {
    return calloc(grid->size ? grid->size : 1, sizeof(double));
}
