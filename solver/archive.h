/* A simulation's whole state as named arrays, for whoever stores it. */
#ifndef VELUM_SOLVER_ARCHIVE_H
#define VELUM_SOLVER_ARCHIVE_H

#include "solver/simulation.h"

typedef enum { ELEMENT_DOUBLE, ELEMENT_INT64 } ElementType;

/* A block of extent[z][y][x] elements, from `offset` on, in an array of shape[z][y][x]. The block
 * is the state; the rest is ghosts. A scalar has extents of 1. No extent is 0. */
typedef struct {
    const char *name; /* a path, such as "membranes/0/phi" */
    ElementType type;
    void *data;
    size_t shape[3], offset[3], extent[3];
} StateArray;

/* Stores the block, or fills it. Filling fails if the name is missing or the extents differ. */
typedef struct {
    velum_status (*transfer)(void *context, const StateArray *array, velum_error *error);
    void *context;
} Archive;

velum_status simulation_save(Simulation *sim, Archive archive, velum_error *error);

/* The steps that follow have the same bits as those of the simulation that was saved. The problem
 * may differ in the laws' constants and formulas, the viscosities, body force, gravity, repulsion,
 * wall velocities and dt. */
velum_status simulation_load(const Problem *problem, Archive archive, Simulation **sim,
                             velum_error *error);

#endif
