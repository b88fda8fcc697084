#include "solver/stokes.h"

#include "core/vector.h"
#include "solver/operators.h"

#include <stdlib.h>
#include <string.h>

velum_status stokes_create(const Problem *problem, Stokes *stokes, velum_error *error) {
    const Domain *domain = &problem->domain;
    const int planes = domain->cells[domain->dim - 1];
    if (planes / ranks_count() < MIN_CELLS)
        return FAIL(
            error, VELUM_BAD_INPUT,
            "%d ranks are too many for the %d cells along %c: each needs %d, so use at most "
            "%d",
            ranks_count(), planes, "xyz"[domain->dim - 1], MIN_CELLS, planes / MIN_CELLS);
    const Grid whole = grid_make(domain->dim, (int[3]){0}, domain->cells, FLUID_GHOSTS);
    *stokes = (Stokes){.slabs = split_slabs(planes), .h = domain_spacing(domain)};
    stokes->grid = split_block(stokes->slabs, &whole, 0);
    memcpy(stokes->still.kind, problem->boundary.kind, sizeof stokes->still.kind);
    for (int a = SCALAR; a < domain->dim; a++)
        TRY(helmholtz_create(&stokes->grid, stokes->slabs, &stokes->still, a,
                             a == SCALAR ? &stokes->poisson : &stokes->viscous[a], error));
    stokes->storage = fields_create(&stokes->grid, 1, (double **[]){&stokes->q});
    return stokes->storage ? VELUM_OK : OUT_OF_MEMORY(error);
}

void stokes_destroy(Stokes *stokes) {
    for (int a = 0; a < 3; a++)
        helmholtz_destroy(stokes->viscous[a]);
    helmholtz_destroy(stokes->poisson);
    free(stokes->storage);
}

void fill_ghosts(const Grid *grid, const Boundary *boundary, int depth, double *const vector[3]) {
    for (int a = 0; a < grid->dim; a++)
        halo_fill(grid, boundary, a, depth, vector[a]);
}

void stokes_diffuse(const Stokes *stokes, double inertia, double viscosity, double *const w[3]) {
    const double scale = square(stokes->h) / viscosity;
    for (int a = 0; a < stokes->grid.dim; a++)
        helmholtz_solve(stokes->viscous[a], inertia * scale, scale, w[a]);
}

/* In cells, q = Q / h. */
void stokes_project(Stokes *stokes, double inertia, double viscosity, double *const w[3],
                    double *p) {
    const Grid *grid = &stokes->grid;
    for (int a = 0; a < grid->dim; a++)
        halo_fill_along(grid, &stokes->still, a, a, 1, w[a]);
    take_divergence(grid, w, stokes->q);
    helmholtz_solve(stokes->poisson, 0, -1, stokes->q);
    halo_fill(grid, &stokes->still, SCALAR, 1, stokes->q);
    apply_correction(grid, &(Correction){stokes->q, p, inertia * stokes->h, -viscosity / stokes->h},
                     w, stokes->peak);
}
