#include "solver/observe.h"

#include "levelset/contour.h"
#include "levelset/surface.h"
#include "solver/law.h"
#include "solver/state.h"

#include <stdlib.h>
#include <string.h>

static double at_centre(const Grid *grid, double *const faces[3], int a, ptrdiff_t i) {
    return (faces[a][i] + faces[a][i + grid->stride[a]]) / 2;
}

FlowMeasures observe_flow(const Simulation *sim) {
    const Fluid *fluid = &sim->fluid;
    const Grid *grid = &fluid->grid;
    double sum = 0;
    double fastest = 0;
    double leak = 0;
    for (int row = 0; row < grid_rows(grid); row++) {
        const ptrdiff_t start = grid_row(grid, row);
        for (ptrdiff_t i = start; i < start + grid->n[0]; i++) {
            double speed2 = 0;
            double outflow = 0;
            for (int a = 0; a < grid->dim; a++) {
                sum += square(fluid->u[a][i]);
                speed2 += square(at_centre(grid, fluid->u, a, i));
                outflow += fluid->u[a][i + grid->stride[a]] - fluid->u[a][i];
            }
            fastest = larger(fastest, speed2);
            leak = larger(leak, fabs(outflow));
        }
    }
    return (FlowMeasures){.kinetic_energy =
                              fluid->properties.density * pow(fluid->h, grid->dim) * sum / 2,
                          .max_speed = sqrt(fastest),
                          .max_divergence = leak / fluid->h};
}

typedef struct {
    const Law *law;
    double sum;
} EnergySum;

static void add_energy(void *context, const Foot *point, double weight) {
    EnergySum *energy = context;
    energy->sum += law_energy(energy->law, point->stretch) * weight / point->stretch;
}

velum_status observe_membrane(const Simulation *sim, int membrane, MembraneMeasures *measures,
                              velum_error *error) {
    if (membrane < 0 || membrane >= sim->problem->membrane_count)
        return FAIL(error, VELUM_BAD_INPUT, "there is no membrane %d", membrane);
    const Membrane *m = &sim->membranes[membrane];
    const Geometry geometry = surface_measure(&m->tube);
    EnergySum energy = {m->law, 0};
    surface_visit(&m->tube, add_energy, &energy);
    *measures = (MembraneMeasures){
        .geometry = geometry,
        .elastic_energy = energy.sum * pow(sim->fluid.h, sim->fluid.grid.dim - 1),
        .area_drift = geometry.area / m->first_area - 1,
        .rest_length_drift = geometry.rest_length / m->first_rest_length - 1};
    return VELUM_OK;
}

static void centre_vectors(const Grid *grid, double *const faces[3], double *values) {
    for (int row = 0; row < grid_rows(grid); row++)
        for (int i = 0; i < grid->n[0]; i++)
            for (int a = 0; a < grid->dim; a++)
                *values++ = at_centre(grid, faces, a, grid_row(grid, row) + i);
}

static void centre_pressure(const Grid *grid, const double *p, double *values) {
    for (int row = 0; row < grid_rows(grid); row++)
        memcpy(values + (ptrdiff_t)row * grid->n[0], p + grid_row(grid, row),
               grid->n[0] * sizeof(double));
    double sum = 0;
    for (size_t i = 0; i < grid_cells(grid); i++)
        sum += values[i];
    for (size_t i = 0; i < grid_cells(grid); i++)
        values[i] -= sum / (double)grid_cells(grid);
}

static void centre_force(Simulation *sim, double *values) {
    Fluid *fluid = &sim->fluid;
    Boundary still = {0};
    memcpy(still.kind, fluid->boundary.kind, sizeof still.kind);
    for (int a = 0; a < fluid->grid.dim; a++)
        memset(fluid->rhs[a], 0, fluid->grid.size * sizeof(double));
    simulation_add_forces(sim);
    for (int a = 0; a < fluid->grid.dim; a++)
        halo_fill(&fluid->grid, &still, a, 1, fluid->rhs[a]);
    centre_vectors(&fluid->grid, fluid->rhs, values);
}

velum_status observe_field(Simulation *sim, FieldKind field, double *values, velum_error *error) {
    switch (field) {
    case FIELD_PRESSURE:
        centre_pressure(&sim->fluid.grid, sim->fluid.p, values);
        return VELUM_OK;
    case FIELD_VELOCITY:
        centre_vectors(&sim->fluid.grid, sim->fluid.u, values);
        return VELUM_OK;
    case FIELD_FORCE:
        centre_force(sim, values);
        return VELUM_OK;
    }
    return FAIL(error, VELUM_BAD_INPUT, "there is no field %d", (int)field);
}

static velum_status picture_contour(const Membrane *membrane, MembranePicture *picture,
                                    velum_error *error) {
    const Tube *tube = &membrane->tube;
    const int dim = tube->window.dim;
    const size_t room = (size_t)contour_trace(tube, NULL) + 1;
    Foot *feet = calloc(room, sizeof *feet);
    picture->points = calloc(room * dim, sizeof(double));
    picture->stretch = calloc(room, sizeof(double));
    picture->tension = calloc(room, sizeof(double));
    picture->curvature = calloc(room, sizeof(double));
    const bool allocated =
        feet && picture->points && picture->stretch && picture->tension && picture->curvature;
    picture->point_count = allocated ? contour_trace(tube, feet) : 0;
    for (int j = 0; j < picture->point_count; j++) {
        for (int a = 0; a < dim; a++)
            picture->points[j * dim + a] = tube_coordinate(tube, a, feet[j].x[a]);
        picture->stretch[j] = feet[j].stretch;
        picture->tension[j] = law_tension(membrane->law, feet[j].stretch);
        picture->curvature[j] = feet[j].curvature / tube->box.h;
    }
    free(feet);
    return allocated ? VELUM_OK : OUT_OF_MEMORY(error);
}

velum_status observe_picture(const Simulation *sim, int membrane, MembranePicture *picture,
                             velum_error *error) {
    const Tube *tube = &sim->membranes[membrane].tube;
    *picture = (MembranePicture){.phi = field_create(&tube->window),
                                 .cutoff = field_create(&tube->window)};
    if (!picture->phi || !picture->cutoff)
        return OUT_OF_MEMORY(error);
    memcpy(picture->first, tube->window.first, sizeof picture->first);
    memcpy(picture->cells, tube->window.n, sizeof picture->cells);
    for (size_t i = 0; i < tube->window.size; i++)
        picture->phi[i] = tube->phi[i] * tube->box.h;
    for (ptrdiff_t k = 0; k < tube->count; k++)
        picture->cutoff[tube->node[k]] = tube->cutoff[k];
    return picture_contour(&sim->membranes[membrane], picture, error);
}

void picture_free(MembranePicture *picture) {
    free(picture->phi);
    free(picture->cutoff);
    free(picture->points);
    free(picture->stretch);
    free(picture->tension);
    free(picture->curvature);
    *picture = (MembranePicture){0};
}
