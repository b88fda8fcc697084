/* Newton's method on phi(y) = 0 and x - y = d n(y) (Saye 2014). A step has two parts: down the
 * gradient to the zero set, and along it by the s that solves
 *
 *     (I - d W) s = (the tangential part of x - y),
 *
 * with W = -Hess(phi) / |grad phi| the shape operator in the tangent plane. */
#include "levelset/foot.h"

#include "levelset/plane.h"
#include "levelset/quintic.h"

/* Convergence is quadratic, so what is left after a step this short is near its square. */
static const double LAST_STEP = 3e-4;

enum { SLIDING_STEPS = 12, PROJECTING_STEPS = 4 };

FORMULA double hessian_form(int dim, const Jet *jet, const double *a, const double *b) {
    double sum = 0;
    for (int k = 0; k < dim; k++)
        sum += a[k] * dot(dim, jet->hessian[k], b);
    return sum;
}

/* The part of a slide that stays within one cell, and within the grid. */
FORMULA double allowed_fraction(int dim, const Grid *grid, const double y[3],
                                const double slide[3]) {
    const double length2 = dot(dim, slide, slide);
    double fraction = length2 > 1 ? 1 / sqrt(length2) : 1;
    for (int a = 0; a < dim; a++) {
        const double room = slide[a] > 0 ? grid->n[a] - 1 - y[a] : y[a];
        if (fraction * fabs(slide[a]) > larger(room, 0))
            fraction = larger(room, 0) / fabs(slide[a]);
    }
    return fraction;
}

FORMULA void newton_step(int dim, const Grid *grid, const Jet *jet, const double point[3],
                         int sliding, Foot *foot, double step[3]) {
    const double inverse = 1 / norm(dim, jet->gradient);
    double n[3];
    double offset[3];
    for (int a = 0; a < dim; a++) {
        n[a] = jet->gradient[a] * inverse;
        offset[a] = point[a] - foot->x[a];
    }
    const double descent = clamp(-jet->value * inverse, -1, 1);
    const double lever = (dot(dim, offset, n) - descent) * inverse;

    double t[2][3];
    double m[2][2];
    double s[2];
    tangent_basis(dim, n, t);
    foot->curvature = 0;
    for (int j = 0; j < dim - 1; j++) {
        s[j] = dot(dim, offset, t[j]) - lever * descent * hessian_form(dim, jet, t[j], n);
        for (int k = j; k < dim - 1; k++)
            m[j][k] = (j == k) + lever * hessian_form(dim, jet, t[j], t[k]);
        foot->curvature -= hessian_form(dim, jet, t[j], t[j]) * inverse;
    }
    solve_tangential(dim, m, s);

    double slide[3];
    for (int a = 0; a < dim; a++)
        slide[a] = s[0] * t[0][a] + (dim == 3 ? s[1] * t[1][a] : 0);
    const double fraction = sliding ? allowed_fraction(dim, grid, foot->x, slide) : 0;
    for (int a = 0; a < dim; a++)
        step[a] = descent * n[a] + fraction * slide[a];
}

FORMULA void find(int dim, const Grid *grid, const double *phi, const double point[3], Foot *foot) {
    double gradient[3] = {0};
    for (int k = 0; k < SLIDING_STEPS + PROJECTING_STEPS; k++) {
        Jet jet;
        double step[3];
        quintic_jet(dim, grid, phi, foot->x, &jet);
        if (!(dot(dim, jet.gradient, jet.gradient) > 0))
            break;
        newton_step(dim, grid, &jet, point, k < SLIDING_STEPS, foot, step);
        for (int a = 0; a < dim; a++) {
            foot->x[a] += step[a];
            gradient[a] = jet.gradient[a] + dot(dim, jet.hessian[a], step);
        }
        if (dot(dim, step, step) < square(LAST_STEP))
            break;
    }
    foot->stretch = norm(dim, gradient);
    foot->distance = 0;
    const double inverse = foot->stretch > 0 ? 1 / foot->stretch : 0;
    for (int a = 0; a < dim; a++) {
        foot->normal[a] = gradient[a] * inverse;
        foot->distance += (point[a] - foot->x[a]) * foot->normal[a];
    }
}

KERNEL void find_in_any_dimension(const Grid *grid, const double *phi, const double point[3],
                                  Foot *foot) {
    SPECIALISE(grid->dim, find, grid, phi, point, foot);
}

void foot_find(const Grid *grid, const double *phi, const double point[3], Foot *foot) {
    find_in_any_dimension(grid, phi, point, foot);
}

Foot foot_near(const Grid *grid, const double *phi, const double point[3]) {
    Foot foot = {.x = {point[0], point[1], point[2]}};
    foot_find(grid, phi, point, &foot);
    return foot;
}
