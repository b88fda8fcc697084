/* A closed surface X(e) in space, as the image of the unit sphere. */
#ifndef VELUM_LEVELSET_SHELL_H
#define VELUM_LEVELSET_SHELL_H

#include "levelset/shape.h"

#include <stdbool.h>

typedef struct {
    Shape shape;
    double turn[2]; /* the cosine and sine of the angle */
    double area, volume, rest_area;
    double top_speed; /* the most that X moves for a step of e */
} Shell;

typedef struct {
    double x[3];
    double normal[3]; /* inwards */
    double stretch;   /* of area */
} ShellPoint;

/* From a sphere, an ellipsoid or a red cell. */
Shell shell_make(const Shape *shape);

/* How many samples put the points at most about `spacing` apart, and the e of sample j. */
int shell_sample_count(const Shell *shell, double spacing);
void shell_sample(int j, int count, double e[3]);

void shell_position(const Shell *shell, const double e[3], double x[3]);
bool shell_contains(const Shell *shell, const double x[3]);

/* The closest point to x among those near X(e), and x's distance from it, positive inside. The
 * search moves by at most `stride` at a time. */
ShellPoint shell_closest(const Shell *shell, const double x[3], const double e[3], double stride,
                         double *distance);

#endif
