/* Integrals over the membrane, and its topology. Nothing here allocates. */
#ifndef VELUM_LEVELSET_SURFACE_H
#define VELUM_LEVELSET_SURFACE_H

#include "levelset/geometry.h"
#include "levelset/tube.h"

/* Takes one point of a quadrature rule on the zero set, with its weight, both in cells. */
typedef void SurfaceVisitor(void *context, const Foot *point, double weight);

/* Visits this rank's part of the rule. In the others every rank takes part. */
void surface_visit(const Tube *tube, SurfaceVisitor *visit, void *context);

/* In the box's units. */
Geometry surface_measure(const Tube *tube);

/* Of the region phi > 0: its pieces less its holes in 2D. It is 1 for a whole membrane. */
int surface_euler_number(const Tube *tube);

#endif
