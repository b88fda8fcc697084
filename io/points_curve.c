#include "io/points_curve.h"

#include "io/crossing.h"

#include <math.h>

/* A gap between the ends of this many times the longest step is a part of the curve left out. */
static const double OPEN_GAP = 10;

double points_gap(double (*points)[2], int i, int j) {
    return hypot(points[i][0] - points[j][0], points[i][1] - points[j][1]);
}

double points_longest_step(double (*points)[2], int count) {
    double longest = 0;
    for (int i = 1; i < count; i++)
        longest = fmax(longest, points_gap(points, i - 1, i));
    return longest;
}

/* A last point that repeats the first may differ from it by rounding, as sin(2 pi) does from 0. */
int points_without_closing(double (*points)[2], int count) {
    int last = count - 1;
    while (last >= 2 &&
           points_gap(points, last, 0) <=
               0.01 * fmin(points_gap(points, 0, 1), points_gap(points, last, last - 1)))
        last--;
    return last + 1;
}

velum_status points_check_curve(double (*points)[2], int count, const int *lines, int *line,
                                velum_error *error) {
    Crossing crossing;
    TRY(crossing_find(&(Ring){.points = points, .count = count}, 1, &crossing, error));
    if (crossing.found) {
        *line = lines[crossing.point[1]];
        return FAIL(error, VELUM_BAD_INPUT,
                    "the curve crosses itself: the edge from this point meets the one from line "
                    "%d; the points must go once round the curve, in order",
                    lines[crossing.point[0]]);
    }
    const int last = count - 1;
    const double longest = points_longest_step(points, count);
    if (points_gap(points, last, 0) <= OPEN_GAP * longest)
        return VELUM_OK;
    *line = lines[last];
    return FAIL(error, VELUM_BAD_INPUT,
                "the curve is not closed: this last point is %.3g from the first, and no other "
                "step is longer than %.3g; is the file cut short?",
                points_gap(points, last, 0), longest);
}
