/* The local level set of one membrane (Peng et al. 1999).
 *
 * phi lives on a window of the grid that holds the membrane and little else. The window is never
 * wrapped or cut: it passes through walls and periodic edges, so phi needs no boundary conditions.
 * Only the nodes of the tube move. Around them lie frozen nodes for the stencils to read.
 *
 * Lengths, phi included, are in cells, and positions count from the window's first node. */
#ifndef VELUM_LEVELSET_TUBE_H
#define VELUM_LEVELSET_TUBE_H

#include "core/status.h"
#include "levelset/foot.h"
#include "levelset/options.h"
#include "levelset/shape.h"

/* Where the box's cell centres are. */
typedef struct {
    int dim;
    int cells[3];
    bool periodic[3];
    double lower[3], h;
} Box;

/* Consecutive nodes of the tube, along x. */
typedef struct {
    ptrdiff_t slot;
    int count;
} Run;

/* What a FootBatch says of its points, for every node of the tube. */
typedef struct {
    double *x[3], *normal[3];
    double *distance, *stretch, *curvature, *gauss;
} Feet;

/* How the membrane moves at each node's foot: its velocity, and the rate of its stretching. */
typedef struct {
    double *velocity[3];
    double *dilation;
} Motion;

typedef struct {
    LevelSetOptions options;
    Box box;
    Grid window;

    /* On the window. */
    double *phi;
    double *stage[2]; /* of a time step; equal to phi outside the tube */
    int *slot;        /* a node's place in the lists below, or -1 */

    /* The tube's nodes, in the window's order. The lists are padded to whole batches. */
    ptrdiff_t count;
    ptrdiff_t *node;
    int *cell[3];
    double *cutoff;
    Feet feet;
    Motion motion; /* at the time of phi */
    Motion next;   /* at the end of the step being taken */

    ptrdiff_t run_count;
    Run *runs;
} Tube;

/* Each of these three leaves a tube whose motion is yet to be set. They need the options and the
 * box to be filled in. Free the tube also after a failure. */

/* The first phi: the shape is its zero set, and the shape's stretch its slope. */
velum_status tube_from_shape(Tube *tube, const Shape *shape, velum_error *error);

/* A new window and tube around the membrane, and a new phi in them. */
velum_status tube_reinitialize(Tube *tube, velum_error *error);

/* The lists for the nodes where `cutoff`, on the window, is positive. Takes the window and phi as
 * they are, and leaves the feet unset. */
velum_status tube_lay_out(Tube *tube, const double *cutoff, velum_error *error);

void tube_free(Tube *tube);

/* Moves every foot onto the zero set of `phi`, which is the tube's own or one of its stages, and
 * has moved for a time dt since they were found. */
void tube_find_feet(Tube *tube, const double *phi, double dt);

Foot tube_foot(const Tube *tube, ptrdiff_t slot);

/* The paper's cutoff c at a distance from the membrane. */
double tube_cutoff(double inner, double outer, double distance);

/* The coordinate along an axis of a position in the window. */
static inline double tube_coordinate(const Tube *tube, int axis, double x) {
    return tube->box.lower[axis] + (tube->window.first[axis] + x + 0.5) * tube->box.h;
}

#endif
