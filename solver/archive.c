/* One list of the state serves both saving and loading. The names and meanings here are the
 * checkpoint format: an array may be added under a new format number, and none may change. */
#include "solver/archive.h"

#include "levelset/window.h"
#include "solver/coupling.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    Archive archive;
    bool loading;
    char group[32];
    velum_error *error;
} Transfer;

static velum_status transfer(const Transfer *t, const char *name, int axis, StateArray array) {
    char path[96];
    assert(axis >= SCALAR && axis < 3);
    snprintf(path, sizeof path, "%s/%s%s", t->group, name,
             (const char *[]){"", "_x", "_y", "_z"}[axis + 1]);
    array.name = path;
    return t->archive.transfer(t->archive.context, &array, t->error);
}

static StateArray list(ElementType type, void *data, size_t count) {
    return (StateArray){.type = type,
                        .data = data,
                        .shape = {1, 1, count},
                        .extent = {1, 1, count},
                        .whole = {1, 1, count},
                        .common = true};
}

/* The grid holds this rank's planes of the split, after `margin` others. */
static StateArray field(const Grid *grid, Split split, int margin, void *data) {
    StateArray array = {.type = ELEMENT_DOUBLE, .data = data};
    for (int a = 0; a < 3; a++) {
        array.whole[2 - a] = array.extent[2 - a] = grid->n[a];
        array.offset[2 - a] = a < grid->dim ? grid->ghosts : 0;
        array.shape[2 - a] = array.extent[2 - a] + 2 * array.offset[2 - a];
    }
    array.shape[2] = grid->stride[1];
    const Range own = split_range(split, ranks_index(), 0);
    const int across = 3 - grid->dim;
    array.whole[across] = split.planes;
    array.start[across] = own.first;
    array.extent[across] = range_size(own);
    array.offset[across] += margin;
    return array;
}

static StateArray slab_field(const Fluid *fluid, double *data) {
    return field(&fluid->grid, fluid->stokes.slabs, 0, data);
}

static StateArray window_field(const Tube *tube, double *data) {
    return field(&tube->window, tube->split, tube->own.first, data);
}

static velum_status transfer_clock(Transfer *t, Simulation *sim) {
    Clock *clock = &sim->clock;
    snprintf(t->group, sizeof t->group, "clock");
    TRY(transfer(t, "time", SCALAR, list(ELEMENT_DOUBLE, &clock->time, 1)));
    TRY(transfer(t, "dt", SCALAR, list(ELEMENT_DOUBLE, &clock->dt, 1)));
    TRY(transfer(t, "step", SCALAR, list(ELEMENT_INT64, &clock->step, 1)));
    TRY(transfer(t, "reinitializations", SCALAR,
                 list(ELEMENT_INT64, &clock->reinitializations, 1)));
    TRY(transfer(t, "jolted", SCALAR, list(ELEMENT_DOUBLE, &sim->jolted, 1)));
    return transfer(t, "warned", SCALAR, list(ELEMENT_INT64, &sim->warned, 1));
}

static velum_status transfer_fluid(Transfer *t, Fluid *fluid) {
    snprintf(t->group, sizeof t->group, "fluid");
    for (int a = 0; a < fluid->grid.dim; a++) {
        TRY(transfer(t, "velocity", a, slab_field(fluid, fluid->u[a])));
        TRY(transfer(t, "old_velocity", a, slab_field(fluid, fluid->u_old[a])));
    }
    return transfer(t, "pressure", SCALAR, slab_field(fluid, fluid->p));
}

static velum_status transfer_window(const Transfer *t, Tube *tube) {
    enum { LONGEST = 1 << 20, FURTHEST = 1 << 30 };
    int64_t numbers[6];
    for (int a = 0; a < 3; a++) {
        numbers[a] = tube->whole.first[a];
        numbers[3 + a] = tube->whole.n[a];
    }
    TRY(transfer(t, "window", SCALAR, list(ELEMENT_INT64, numbers, 6)));
    if (!t->loading)
        return VELUM_OK;
    int first[3];
    int n[3];
    for (int a = 0; a < 3; a++) {
        if (numbers[a] < -FURTHEST || numbers[a] > FURTHEST || numbers[3 + a] < 1 ||
            numbers[3 + a] > LONGEST)
            return FAIL(t->error, VELUM_BAD_INPUT, "%s has an impossible window", t->group);
        first[a] = (int)numbers[a];
        n[a] = (int)numbers[3 + a];
    }
    return window_create(tube, first, n, t->error);
}

/* The cutoff on the window defines the tube, and so the order of the lists that follow. */
static velum_status transfer_cutoff(const Transfer *t, Tube *tube) {
    double *cutoff = field_create(&tube->window);
    velum_status status = ranks_agree(cutoff ? VELUM_OK : OUT_OF_MEMORY(t->error), t->error);
    for (ptrdiff_t k = 0; cutoff && k < tube->count; k++)
        cutoff[tube->node[k]] = tube->cutoff[k];
    if (status == VELUM_OK)
        status = transfer(t, "cutoff", SCALAR, window_field(tube, cutoff));
    if (status == VELUM_OK && t->loading)
        status = tube_lay_out(tube, cutoff, t->error);
    free(cutoff);
    return status;
}

static velum_status transfer_list(const Transfer *t, const Tube *tube, const char *name, int axis,
                                  double *values) {
    double whole = (double)tube->count;
    double start = 0;
    split_sum(tube->split, &whole, 1, &start);
    ranks_max(&whole, 1);
    StateArray array = list(ELEMENT_DOUBLE, values, tube->count);
    array.whole[2] = (size_t)whole;
    array.start[2] = (size_t)start;
    array.common = false;
    return transfer(t, name, axis, array);
}

/* The feet are stored as positions in the whole window. Moving them there and back is exact. */
static velum_status transfer_feet(const Transfer *t, const Tube *tube, int axis) {
    const int offset = axis == tube->box.dim - 1 ? window_offset(tube) : 0;
    double *x = tube->feet.x[axis];
    for (ptrdiff_t k = 0; k < tube->count; k++)
        x[k] += offset;
    const velum_status status = transfer_list(t, tube, "foot", axis, x);
    for (ptrdiff_t k = 0; k < tube->count; k++)
        x[k] -= offset;
    return status;
}

/* The feet are those of the last step's prediction, so they do not follow from phi. */
static velum_status transfer_lists(const Transfer *t, const Tube *tube) {
    for (int a = 0; a < tube->box.dim; a++) {
        TRY(transfer_feet(t, tube, a));
        TRY(transfer_list(t, tube, "normal", a, tube->feet.normal[a]));
        TRY(transfer_list(t, tube, "velocity", a, tube->motion.velocity[a]));
    }
    TRY(transfer_list(t, tube, "distance", SCALAR, tube->feet.distance));
    TRY(transfer_list(t, tube, "stretch", SCALAR, tube->feet.stretch));
    TRY(transfer_list(t, tube, "curvature", SCALAR, tube->feet.curvature));
    if (tube->feet.gauss)
        TRY(transfer_list(t, tube, "gauss_curvature", SCALAR, tube->feet.gauss));
    return transfer_list(t, tube, "dilation", SCALAR, tube->motion.dilation);
}

static velum_status transfer_membrane(const Transfer *t, Membrane *membrane) {
    Tube *tube = &membrane->tube;
    TRY(transfer(t, "first_area", SCALAR, list(ELEMENT_DOUBLE, &membrane->first_area, 1)));
    TRY(transfer(t, "first_rest_length", SCALAR,
                 list(ELEMENT_DOUBLE, &membrane->first_rest_length, 1)));
    TRY(transfer(t, "gap", SCALAR, list(ELEMENT_DOUBLE, &membrane->gap, 1)));
    TRY(transfer(t, "fresh_drift", SCALAR, list(ELEMENT_DOUBLE, &tube->fresh_drift, 1)));
    TRY(transfer_window(t, tube));
    TRY(transfer(t, "phi", SCALAR, window_field(tube, tube->phi)));
    TRY(transfer_cutoff(t, tube));
    return transfer_lists(t, tube);
}

static velum_status transfer_all(Transfer *t, Simulation *sim) {
    TRY(transfer_clock(t, sim));
    TRY(transfer_fluid(t, &sim->fluid));
    for (int m = 0; m < sim->problem->membrane_count; m++) {
        snprintf(t->group, sizeof t->group, "membranes/%d", m);
        TRY(transfer_membrane(t, &sim->membranes[m]));
    }
    return VELUM_OK;
}

velum_status simulation_save(Simulation *sim, Archive archive, velum_error *error) {
    return transfer_all(&(Transfer){.archive = archive, .error = error}, sim);
}

velum_status simulation_load(const Problem *problem, Archive archive, Simulation **sim,
                             velum_error *error) {
    Simulation *s = NULL;
    velum_status status = simulation_allocate(problem, &s, error);
    if (status == VELUM_OK)
        status = transfer_all(&(Transfer){.archive = archive, .loading = true, .error = error}, s);
    if (status == VELUM_OK)
        fluid_resume(&s->fluid);
    for (int m = 0; status == VELUM_OK && m < problem->membrane_count; m++)
        status = couple_derive(s, &s->membranes[m], error);
    if (status == VELUM_OK)
        *sim = s;
    else
        simulation_destroy(s);
    return status;
}
