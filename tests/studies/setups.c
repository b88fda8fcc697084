#include "setups.h"

#include <assert.h>
#include <string.h>

enum { MOST_MEMBRANES = 64 };

Problem setup_box(int dim, int cells, double half_side, double viscosity) {
    static MembraneSpec membranes[MOST_MEMBRANES];
    Problem problem = {.domain.dim = dim,
                       .fluid = {.density = 1, .viscosity = viscosity},
                       .membranes = membranes,
                       .repulsion.range = DEFAULT_REPULSION_RANGE,
                       .levelset = LEVELSET_DEFAULTS};
    for (int a = 0; a < dim; a++) {
        problem.domain.lower[a] = -half_side;
        problem.domain.upper[a] = half_side;
        problem.domain.cells[a] = cells;
    }
    return problem;
}

void setup_add(Problem *problem, Shape shape, Law law) {
    assert(problem->membrane_count < MOST_MEMBRANES);
    problem->membranes[problem->membrane_count++] = (MembraneSpec){.shape = shape, .law = law};
}

void setup_make_periodic(Problem *problem) {
    for (int a = 0; a < problem->domain.dim; a++)
        problem->boundary.kind[a] = BOUNDARY_PERIODIC;
}

Shape circle(double radius, double rest_radius) {
    return (Shape){.kind = SHAPE_CIRCLE, .radius = radius, .rest_radius = rest_radius};
}

Shape ellipse(double a, double b, double rest_radius) {
    return (Shape){.kind = SHAPE_ELLIPSE, .semi_axes = {a, b}, .rest_radius = rest_radius};
}

Shape sphere(double radius, double rest_radius) {
    return (Shape){.kind = SHAPE_SPHERE, .radius = radius, .rest_radius = rest_radius};
}

Shape ellipsoid(double a, double b, double c, double rest_radius) {
    return (Shape){.kind = SHAPE_ELLIPSOID, .semi_axes = {a, b, c}, .rest_radius = rest_radius};
}

Law hookean(double stiffness) {
    return (Law){.kind = LAW_HOOKEAN, .stiffness = stiffness};
}

Law constant_tension(double tension) {
    return (Law){.kind = LAW_CONSTANT, .tension = tension};
}

Problem setup_reference(const char *name, int cells) {
    Problem problem;
    if (strcmp(name, "oscillating") == 0) {
        problem = setup_box(2, cells, 1.5, 0.1);
        setup_add(&problem, ellipse(0.75, 0.5, 0.5), hookean(10));
    } else if (strcmp(name, "cavity_membrane") == 0) {
        problem = setup_box(2, cells, 1, 0.1);
        problem.boundary.velocity[1][1][0] = 1;
        setup_add(&problem, circle(0.4, 0.3), hookean(1));
        problem.membranes->shape.center[1] = 0.2;
    } else if (strcmp(name, "bending") == 0) {
        problem = setup_box(2, cells, 2, 0.5);
        setup_add(&problem, ellipse(1.2, 0.6, 0.9), hookean(2));
        problem.membranes->law.bending = 0.1;
    } else {
        problem = setup_box(2, cells, 4, 1);
        setup_add(&problem, ellipse(2, 1, 1), hookean(5));
        if (strcmp(name, "ellipse_periodic") == 0)
            setup_make_periodic(&problem);
    }
    return problem;
}
