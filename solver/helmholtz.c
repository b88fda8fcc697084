/* Transforms diagonalise every axis but the last, which leaves a tridiagonal system along it for
 * each mode (Hockney 1965). */
#include "solver/helmholtz.h"

#include "core/threads.h"
#include "solver/transform.h"
#include "solver/tridiagonal.h"

#include <stdlib.h>

/* Lines along y are copied out this many at a time: one cache line of each row. */
enum { BATCH = 8 };

struct Helmholtz {
    Grid grid;
    EndKind last_end;
    Transform *transform[2];
    double *columns; /* BATCH lines along y for each thread */
};

typedef void Direction(const Transform *transform, double *a, double *b);

velum_status helmholtz_create(const Grid *grid, const Boundary *boundary, int component,
                              Helmholtz **solver, velum_error *error) {
    Helmholtz *s = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(error);
    s->grid = *grid;
    s->last_end = end_kind(boundary, component, grid->dim - 1);
    s->columns = malloc(sizeof(double) * BATCH * grid->n[1] * threads_count());
    velum_status status = s->columns ? VELUM_OK : OUT_OF_MEMORY(error);
    for (int a = 0; a < grid->dim - 1 && status == VELUM_OK; a++)
        status =
            transform_create(end_kind(boundary, component, a), grid->n[a], &s->transform[a], error);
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

static void solve_last_axis(const Helmholtz *s, double shift, double scale, double *field) {
    const Grid *grid = &s->grid;
    const int last = grid->dim - 1;
    const int rows = grid->dim == 3 ? grid->n[1] : 1;
    const double *along_x = transform_eigenvalues(s->transform[0]);
#pragma omp parallel for collapse(2) schedule(static, 1)
    for (int j = 0; j < rows; j++)
        for (int i = 0; i < grid->n[0]; i += TRIDIAGONAL_WIDTH) {
            const int left = grid->n[0] - i;
            const Lines lines = {.end = s->last_end,
                                 .n = grid->n[last],
                                 .width = left < TRIDIAGONAL_WIDTH ? left : TRIDIAGONAL_WIDTH,
                                 .stride = grid->stride[last]};
            const double along_y = grid->dim == 3 ? transform_eigenvalues(s->transform[1])[j] : 0;
            tridiagonal_solve(lines, along_x + i, shift + along_y, scale,
                              field + grid_index(grid, i, j, 0));
        }
}

void helmholtz_solve(const Helmholtz *solver, double shift, double scale, double *field) {
    transform_all(solver, transform_forward, field);
    solve_last_axis(solver, shift, scale, field);
    transform_all(solver, transform_backward, field);
}
