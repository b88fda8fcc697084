/* The membranes are predicted to the end of the step, the fluid is stepped with their force there,
 * and they are then moved by the mean of their old and new velocities. That takes one force and one
 * flow solve a step, and is of second order at every Reynolds number. Without viscosity it is
 * Verlet's method, which neither damps an elastic wave nor feeds it. */
#include "solver/state.h"

#include "levelset/advect.h"
#include "levelset/surface.h"
#include "solver/health.h"
#include "solver/interpolate.h"
#include "solver/repulsion.h"
#include "solver/timestep.h"

#include <stdlib.h>

/* The shortest wave of phi decays by this fraction in the force's stable step. */
static const double DAMPING = 0.025;

static Box box_of(const Problem *problem) {
    const Domain *domain = &problem->domain;
    Box box = {.dim = domain->dim, .h = domain_spacing(domain)};
    for (int a = 0; a < domain->dim; a++) {
        box.cells[a] = domain->cells[a];
        box.periodic[a] = problem->boundary.kind[a] == BOUNDARY_PERIODIC;
        box.lower[a] = domain->lower[a];
    }
    return box;
}

velum_status simulation_allocate(const Problem *problem, Simulation **sim, velum_error *error) {
    Simulation *s = *sim = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(error);
    s->problem = problem;
    s->layer.delta = delta_make(problem->levelset.delta_width);
    s->membranes = calloc(problem->membrane_count + 1, sizeof *s->membranes);
    if (!s->membranes)
        return OUT_OF_MEMORY(error);
    for (int m = 0; m < problem->membrane_count; m++) {
        s->membranes[m] = (Membrane){.tube = {.options = problem->levelset, .box = box_of(problem)},
                                     .spec = &problem->membranes[m]};
        TRY(elasticity_create(&problem->membranes[m].law, &s->membranes[m].law, error));
    }
    TRY(fluid_create(problem, &s->fluid, error));
    if (problem->repulsion.strength > 0 && !(s->crowd = field_create(&s->fluid.grid)))
        return OUT_OF_MEMORY(error);
    return VELUM_OK;
}

void simulation_destroy(Simulation *sim) {
    if (!sim)
        return;
    for (int m = 0; sim->membranes && m < sim->problem->membrane_count; m++) {
        tube_free(&sim->membranes[m].tube);
        elasticity_destroy(&sim->membranes[m].law);
    }
    free(sim->membranes);
    free(sim->crowd);
    layer_free(&sim->layer);
    fluid_destroy(&sim->fluid);
    free(sim);
}

static velum_status derive(Simulation *sim, Membrane *m, velum_error *error) {
    m->survey = tube_survey(&m->tube);
    m->stable_dt = timestep_of_membrane(sim, m);
    return layer_reserve(&sim->layer, &m->tube, error);
}

velum_status simulation_derive(Simulation *sim, velum_error *error) {
    for (Membrane *m = sim->membranes; m < membranes_end(sim); m++)
        TRY(derive(sim, m, error));
    return VELUM_OK;
}

void simulation_add_forces(Simulation *sim, double time, bool stepping) {
    const Grid *grid = &sim->fluid.grid;
    const Repulsion repulsion = sim->problem->repulsion;
    for (const Membrane *m = sim->membranes; m < membranes_end(sim); m++)
        force_add(&sim->layer, &m->tube, &m->law, time, grid, sim->fluid.rhs);
    if (!sim->crowd)
        return;
    memset(sim->crowd, 0, grid->size * sizeof *sim->crowd);
    for (const Membrane *m = sim->membranes; m < membranes_end(sim); m++)
        repulsion_join(&sim->layer, &m->tube, repulsion, grid, sim->crowd);
    for (Membrane *m = sim->membranes; m < membranes_end(sim); m++) {
        const double gap =
            repulsion_add(&sim->layer, &m->tube, repulsion, grid, sim->crowd, sim->fluid.rhs);
        m->gap = stepping ? gap : m->gap;
    }
}

static velum_status place_membrane(Simulation *sim, Membrane *m, velum_error *error) {
    TRY(tube_from_shape(&m->tube, &m->spec->shape, error));
    interpolate_motion(&sim->fluid, &m->tube, &m->tube.motion);
    const Geometry geometry = surface_measure(&m->tube);
    m->first_area = geometry.area;
    m->first_rest_length = geometry.rest_length;
    return layer_reserve(&sim->layer, &m->tube, error);
}

static velum_status start(Simulation *sim, velum_error *error) {
    fluid_start(&sim->fluid);
    for (Membrane *m = sim->membranes; m < membranes_end(sim); m++)
        TRY(place_membrane(sim, m, error));
    simulation_add_forces(sim, 0, true);
    fluid_balance(&sim->fluid);
    TRY(simulation_derive(sim, error));
    health_warn(sim);
    return VELUM_OK;
}

velum_status simulation_create(const Problem *problem, Simulation **sim, velum_error *error) {
    Simulation *s = NULL;
    velum_status status = simulation_allocate(problem, &s, error);
    if (status == VELUM_OK)
        status = start(s, error);
    if (status == VELUM_OK)
        *sim = s;
    else
        simulation_destroy(s);
    return status;
}

/* Charges the time since the last lap to a stage. */
static void lap(Simulation *sim, Stage stage, double *last) {
    const double now = wall_seconds();
    sim->seconds[stage] += now - *last;
    *last = now;
}

static void advance(Simulation *sim, TimeStep step, double *watch) {
    for (Membrane *m = sim->membranes; m < membranes_end(sim); m++)
        advect_predict(&m->tube, step.dt, DAMPING / larger(m->stable_dt, step.dt));
    lap(sim, STAGE_LEVELSET, watch);

    fluid_begin(&sim->fluid, step);
    lap(sim, STAGE_FLUID, watch);
    simulation_add_forces(sim, sim->clock.time + step.dt, true);
    lap(sim, STAGE_FORCE, watch);
    fluid_finish(&sim->fluid, step);
    lap(sim, STAGE_FLUID, watch);

    for (Membrane *m = sim->membranes; m < membranes_end(sim); m++) {
        interpolate_motion(&sim->fluid, &m->tube, &m->tube.next);
        advect_correct(&m->tube, step.dt, DAMPING / larger(m->stable_dt, step.dt));
    }
    lap(sim, STAGE_LEVELSET, watch);
}

static velum_status reinitialize(Simulation *sim, velum_error *error) {
    for (Membrane *m = sim->membranes; m < membranes_end(sim); m++) {
        const unsigned triggers = m->survey.triggers;
        if (!triggers)
            continue;
        if (m->tube.options.reinit == REINIT_NONE) {
            if (triggers & TRIGGER_EDGE)
                return FAIL(error, VELUM_HALTED,
                            "at t = %g membrane %d has travelled beyond the reach of its first "
                            "phi; set levelset.reinit = \"lgpr\"",
                            sim->clock.time, (int)(m - sim->membranes));
            continue;
        }
        TRY(tube_reinitialize(&m->tube, error));
        interpolate_motion(&sim->fluid, &m->tube, &m->tube.motion);
        TRY(derive(sim, m, error));
        sim->clock.reinitializations++;
    }
    return VELUM_OK;
}

velum_status simulation_step(Simulation *sim, double until, velum_error *error) {
    double watch = wall_seconds();
    Clock *clock = &sim->clock;
    const double dt = timestep_choose(sim, until);
    TRY(health_check_step(sim, dt, error));

    advance(sim, (TimeStep){dt, clock->step > 0 ? dt / clock->dt : 0}, &watch);
    clock->time = dt < until - clock->time ? clock->time + dt : until;
    clock->dt = dt;
    clock->step++;

    TRY(simulation_derive(sim, error));
    TRY(health_check_state(sim, error));
    lap(sim, STAGE_LEVELSET, &watch);
    TRY(reinitialize(sim, error));
    lap(sim, STAGE_LGPR, &watch);
    health_warn(sim);
    lap(sim, STAGE_LEVELSET, &watch);
    return VELUM_OK;
}

Clock simulation_clock(const Simulation *sim) {
    return sim->clock;
}

double simulation_seconds(const Simulation *sim, Stage stage) {
    return sim->seconds[stage];
}
