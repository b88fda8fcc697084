/* Elastic laws: the energy E per unit rest length at a stretch, and the tension T = E'. */
#ifndef VELUM_SOLVER_LAW_H
#define VELUM_SOLVER_LAW_H

#include "solver/problem.h"

/* Every law is linear: T = offset + slope * stretch. */
static inline double law_slope(const Law *law) {
    return law->kind == LAW_CONSTANT ? 0 : law->stiffness;
}

static inline double law_tension(const Law *law, double stretch) {
    switch (law->kind) {
    case LAW_HOOKEAN:
        return law->stiffness * (stretch - 1);
    case LAW_FIBER:
        return law->stiffness * stretch;
    default:
        return law->tension;
    }
}

static inline double law_energy(const Law *law, double stretch) {
    switch (law->kind) {
    case LAW_HOOKEAN:
        return law->stiffness * (stretch - 1) * (stretch - 1) / 2;
    case LAW_FIBER:
        return law->stiffness * stretch * stretch / 2;
    default:
        return law->tension * stretch;
    }
}

#endif
