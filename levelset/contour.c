/* Marching squares, as a walk along the edges of the grid with the inside on the left. */
#include "levelset/contour.h"

#include "core/vector.h"

/* Crossings nearer to each other than this, in cells, count as one. */
static const double LEAST_GAP = 0.25;

/* An edge leads from a node inside, in one of four directions counted anticlockwise, to one that is
 * not. */
typedef struct {
    ptrdiff_t node;
    int direction;
} Edge;

static const int HEADING[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

static ptrdiff_t offset(const Tube *tube, int direction) {
    return HEADING[direction % 4][0] + HEADING[direction % 4][1] * tube->window.stride[1];
}

static Edge next_edge(const Tube *tube, Edge edge) {
    const ptrdiff_t ahead = edge.node + offset(tube, edge.direction + 1);
    const ptrdiff_t across = ahead + offset(tube, edge.direction);
    if (!(tube->phi[ahead] > 0))
        return (Edge){edge.node, (edge.direction + 1) % 4};
    if (!(tube->phi[across] > 0))
        return (Edge){ahead, edge.direction};
    return (Edge){across, (edge.direction + 3) % 4};
}

static Foot point_on(const Tube *tube, Edge edge) {
    const double inside = tube->phi[edge.node];
    const double outside = tube->phi[edge.node + offset(tube, edge.direction)];
    double x[3];
    node_position(&tube->window, edge.node, x);
    for (int a = 0; a < 2; a++)
        x[a] += HEADING[edge.direction][a] * inside / (inside - outside);
    return foot_near(&tube->window, tube->phi, x);
}

int contour_trace(const Tube *tube, Foot *points) {
    ptrdiff_t k = 0;
    while (k < tube->count && !(tube->phi[tube->node[k]] > 0))
        k++;
    if (k == tube->count || tube->phi[tube->node[k] + offset(tube, 3)] > 0)
        return 0;

    const Edge start = {tube->node[k], 3};
    const Foot first = point_on(tube, start);
    Foot last = first;
    int count = 0;
    Edge edge = start;
    do {
        const Foot point = point_on(tube, edge);
        if (count == 0 ||
            smaller(separation(2, point.x, last.x), separation(2, point.x, first.x)) > LEAST_GAP) {
            if (points)
                points[count] = point;
            last = point;
            count++;
        }
        edge = next_edge(tube, edge);
    } while (edge.node != start.node || edge.direction != start.direction);
    return count;
}
