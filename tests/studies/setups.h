/* The problems that the tests, the verification and the benchmark share. */
#ifndef VELUM_TESTS_SETUPS_H
#define VELUM_TESTS_SETUPS_H

#include "solver/problem.h"

/* The membranes of a problem last until the next problem is made. */

/* A fluid at rest, of density 1, between walls at -half_side and half_side. No membrane. */
Problem setup_box(int dim, int cells, double half_side, double viscosity);
void setup_add(Problem *problem, Shape shape, Law law);
void setup_make_periodic(Problem *problem);

Shape circle(double radius, double rest_radius);
Shape ellipse(double a, double b, double rest_radius);
Shape sphere(double radius, double rest_radius);
Shape ellipsoid(double a, double b, double c, double rest_radius);
Law hookean(double stiffness);
Law constant_tension(double tension);

/* The cases of tests/reference, by the names of their tables. */
Problem setup_reference(const char *name, int cells);

#endif
