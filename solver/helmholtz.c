/* Transforms diagonalise every axis but the last, which leaves a tridiagonal system along it for
 * each mode (Hockney 1965). */
#include "solver/helmholtz.h"

#include "core/threads.h"
#include "solver/modes.h"
#include "solver/transform.h"

#include <stdlib.h>

/* Lines along y are copied out this many at a time: one cache line of each row. */
enum { BATCH = 8 };

struct Helmholtz {
    Grid grid;
    Transform *transform[2];
    Modes modes;
    double *columns; /* BATCH lines along y for each thread */
};

typedef void Direction(const Transform *transform, double *a, double *b);

static velum_status prepare(Helmholtz *s, Split slabs, const Boundary *boundary, int component,
                            velum_error *error) {
    const Grid *grid = &s->grid;
    s->modes =
        (Modes){.grid = *grid, .slabs = slabs, .end = end_kind(boundary, component, grid->dim - 1)};
    for (int a = 0; a < grid->dim - 1; a++) {
        TRY(transform_create(end_kind(boundary, component, a), grid->n[a], &s->transform[a],
                             error));
        s->modes.eigenvalue[a] = transform_eigenvalues(s->transform[a]);
    }
    s->columns = malloc(sizeof(double) * BATCH * grid->n[1] * threads_count());
    return s->columns ? modes_prepare(&s->modes, error) : OUT_OF_MEMORY(error);
}

velum_status helmholtz_create(const Grid *grid, Split slabs, const Boundary *boundary,
                              int component, Helmholtz **solver, velum_error *error) {
    Helmholtz *s = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(error);
    s->grid = *grid;
    const velum_status status = prepare(s, slabs, boundary, component, error);
    if (status == VELUM_OK)
        *solver = s;
    else
        helmholtz_destroy(s);
    return status;
}

void helmholtz_destroy(Helmholtz *solver) {
    if (!solver)
        return;
    transform_destroy(solver->transform[0]);
    transform_destroy(solver->transform[1]);
    modes_destroy(&solver->modes);
    free(solver->columns);
    free(solver);
}

/* Lines j and j + 1 of `count`; an odd one out pairs with itself. */
static void transform_pair(const Transform *transform, Direction *direction, double *lines,
                           ptrdiff_t stride, int j, int count) {
    direction(transform, lines + j * stride, lines + (j + 1 < count ? j + 1 : j) * stride);
}

static void transform_columns(const Helmholtz *s, Direction *direction, double *plane) {
    const Grid *grid = &s->grid;
    const ptrdiff_t n = grid->n[1];
    double *columns = s->columns + BATCH * n * threads_index();
    for (int first = 0; first < grid->n[0]; first += BATCH) {
        const int count = grid->n[0] - first < BATCH ? grid->n[0] - first : BATCH;
        for (int j = 0; j < n; j++)
            for (int i = 0; i < count; i++)
                columns[i * n + j] = plane[first + i + j * grid->stride[1]];
        for (int i = 0; i < count; i += 2)
            transform_pair(s->transform[1], direction, columns, n, i, count);
        for (int j = 0; j < n; j++)
            for (int i = 0; i < count; i++)
                plane[first + i + j * grid->stride[1]] = columns[i * n + j];
    }
}

static void transform_all(const Helmholtz *s, Direction *direction, double *field) {
    const Grid *grid = &s->grid;
    if (grid->dim == 2) {
#pragma omp parallel for
        for (int j = 0; j < grid->n[1]; j += 2)
            transform_pair(s->transform[0], direction, field + grid->origin, grid->stride[1], j,
                           grid->n[1]);
        return;
    }
#pragma omp parallel for
    for (int k = 0; k < grid->n[2]; k++) {
        double *plane = field + grid_index(grid, 0, 0, k);
        for (int j = 0; j < grid->n[1]; j += 2)
            transform_pair(s->transform[0], direction, plane, grid->stride[1], j, grid->n[1]);
        transform_columns(s, direction, plane);
    }
}

void helmholtz_solve(const Helmholtz *solver, double shift, double scale, double *field) {
    transform_all(solver, transform_forward, field);
    modes_solve(&solver->modes, shift, scale, field);
    transform_all(solver, transform_backward, field);
}
