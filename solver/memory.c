/* An estimate of a simulation's memory, from its problem alone. */
#include "solver/state.h"

/* Half the side of a cube around the shape. */
static double shape_reach(const Shape *shape) {
    if (shape->kind == SHAPE_ELLIPSE || shape->kind == SHAPE_ELLIPSOID)
        return larger(shape->semi_axes[0], larger(shape->semi_axes[1], shape->semi_axes[2]));
    if (!shape->points)
        return shape->radius + fabs(shape->amplitude);
    double reach = 0;
    for (int i = 0; i < shape->point_count; i++)
        reach = larger(reach, separation(2, shape->points[i], shape->points[0]) / 2);
    return reach;
}

static double membrane_bytes(const Problem *problem, const Shape *shape) {
    const Domain *domain = &problem->domain;
    const int dim = domain->dim;
    const double outer = problem->levelset.tube_outer;
    const double radius = shape_reach(shape) / domain_spacing(domain);
    const bool has_tube = levelset_has_tube(&problem->levelset);
    double window = 1;
    for (int a = 0; a < dim; a++)
        window *=
            (has_tube ? smaller(2 * radius, domain->cells[a]) : domain->cells[a]) + 2 * outer + 8;
    const double shell = 2 * outer * 2 * M_PI * (dim - 1) * pow(radius, dim - 1);
    const double tube = has_tube ? smaller(shell, window) : window;
    return window * ((3 + dim) * 8 + 4) + tube * ((double)sizeof(Foot) + (4 + 2 * dim) * 8);
}

double simulation_memory(const Problem *problem) {
    const int dim = problem->domain.dim;
    double bytes = (3 * dim + 2) * 8;
    for (int a = 0; a < dim; a++)
        bytes *= problem->domain.cells[a] + 2.0 * FLUID_GHOSTS;
    double largest = 0;
    for (int m = 0; m < problem->membrane_count; m++) {
        const double membrane = membrane_bytes(problem, &problem->membranes[m].shape);
        bytes += membrane;
        largest = larger(largest, membrane);
    }
    return bytes + 1.5 * largest; /* while it is rebuilt: the new tube, and a band */
}
