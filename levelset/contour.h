/* A plane membrane as a list of points, for pictures. */
#ifndef VELUM_LEVELSET_CONTOUR_H
#define VELUM_LEVELSET_CONTOUR_H

#include "levelset/tube.h"

/* The points where the zero set crosses the grid's lines, anticlockwise; of its lowest piece, if it
 * has broken. Returns their number, and stores them unless `points` is NULL. */
int contour_trace(const Tube *tube, Foot *points);

#endif
