#include "solver/observe.h"

#include "levelset/mesh.h"
#include "levelset/surface.h"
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
    const Elasticity *law;
    double time;
    double stretching, curvature2;
} EnergySum;

static void add_energy(void *context, const Foot *point, double weight) {
    EnergySum *sum = context;
    sum->stretching += law_energy(sum->law, point->stretch, sum->time) * weight / point->stretch;
    sum->curvature2 += square(point->curvature) * weight;
}

/* The volume's first moment changes by the integral of x times the outward velocity. The delta
 * turns a sum over the nodes into that integral. */
static void find_velocity(const Simulation *sim, const Tube *tube, MembraneMeasures *measures) {
    const int dim = tube->box.dim;
    const Feet *feet = &tube->feet;
    const Geometry *geometry = &measures->geometry;
    const double scale = pow(tube->box.h, dim) / geometry->area;
    for (ptrdiff_t k = 0; k < tube->count && geometry->area > 0; k++) {
        const double d = feet->distance[k];
        const double shrinking = larger(1 - d * (feet->curvature[k] - d * feet->gauss[k]), 0.1);
        double outflow = 0;
        for (int a = 0; a < dim; a++)
            outflow -= tube->motion.velocity[a][k] * feet->normal[a][k];
        for (int a = 0; a < dim; a++)
            measures->velocity[a] +=
                scale * outflow * delta_plain(sim->layer.delta, d) / shrinking *
                (tube_coordinate(tube, a, feet->x[a][k]) - geometry->centroid[a]);
    }
}

velum_status observe_membrane(const Simulation *sim, int membrane, MembraneMeasures *measures,
                              velum_error *error) {
    if (membrane < 0 || membrane >= sim->problem->membrane_count)
        return FAIL(error, VELUM_BAD_INPUT, "there is no membrane %d", membrane);
    const Membrane *m = &sim->membranes[membrane];
    const Geometry geometry = surface_measure(&m->tube);
    const double h = sim->fluid.h;
    const double unit = pow(h, sim->fluid.grid.dim - 1);
    EnergySum energy = {.law = &m->law, .time = sim->clock.time};
    surface_visit(&m->tube, add_energy, &energy);
    const double bending = m->law.bending / 2 * energy.curvature2 * unit / square(h);
    *measures =
        (MembraneMeasures){.geometry = geometry,
                           .elastic_energy = energy.stretching * unit + bending,
                           .bending_energy = bending,
                           .area_drift = geometry.area / m->first_area - 1,
                           .rest_length_drift = geometry.rest_length / m->first_rest_length - 1};
    find_velocity(sim, &m->tube, measures);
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
    simulation_add_forces(sim, sim->clock.time, false);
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

static velum_status picture_mesh(const Simulation *sim, const Membrane *membrane, Mesh *mesh,
                                 MembranePicture *picture, velum_error *error) {
    const Tube *tube = &membrane->tube;
    const int dim = tube->window.dim;
    TRY(mesh_create(tube, mesh, error));
    const size_t room = (size_t)mesh->point_count + 1;
    picture->points = calloc(room * dim, sizeof(double));
    picture->stretch = calloc(room, sizeof(double));
    picture->tension = calloc(room, sizeof(double));
    picture->curvature = calloc(room, sizeof(double));
    if (!picture->points || !picture->stretch || !picture->tension || !picture->curvature)
        return OUT_OF_MEMORY(error);
    picture->point_count = mesh->point_count;
    for (int j = 0; j < picture->point_count; j++) {
        const Foot *foot = &mesh->points[j];
        for (int a = 0; a < dim; a++)
            picture->points[j * dim + a] = tube_coordinate(tube, a, foot->x[a]);
        picture->stretch[j] = foot->stretch;
        picture->tension[j] = law_tension(&membrane->law, foot->stretch, sim->clock.time);
        picture->curvature[j] = foot->curvature / tube->box.h;
    }
    picture->triangle_count = mesh->triangle_count;
    picture->triangles = mesh->triangles;
    mesh->triangles = NULL;
    return VELUM_OK;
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
    Mesh mesh;
    const velum_status status = picture_mesh(sim, &sim->membranes[membrane], &mesh, picture, error);
    mesh_free(&mesh);
    return status;
}

void picture_free(MembranePicture *picture) {
    free(picture->phi);
    free(picture->cutoff);
    free(picture->points);
    free(picture->stretch);
    free(picture->tension);
    free(picture->curvature);
    free(picture->triangles);
    *picture = (MembranePicture){0};
}
