/* In 3D a surface net (Gibson 1998): a point for each cube of nodes that the membrane cuts, and two
 * triangles around each edge that it cuts. */
#include "levelset/mesh.h"

#include "levelset/contour.h"

#include <stdlib.h>

static bool crosses(const Tube *tube, ptrdiff_t node, int axis) {
    return (tube->phi[node] > 0) != (tube->phi[node + tube->window.stride[axis]] > 0);
}

/* The mean of the crossings on the edges of the cube that starts at a node, if there are any. */
static bool cube_point(const Tube *tube, ptrdiff_t node, double x[3]) {
    const ptrdiff_t *s = tube->window.stride;
    double sum[3] = {0};
    int count = 0;
    for (int edge = 0; edge < 12; edge++) {
        const int a = edge / 4;
        const int b = (a + 1) % 3;
        const int c = (a + 2) % 3;
        const int step[2] = {edge % 2, edge / 2 % 2};
        const ptrdiff_t start = node + step[0] * s[b] + step[1] * s[c];
        if (!crosses(tube, start, a))
            continue;
        sum[a] += tube->phi[start] / (tube->phi[start] - tube->phi[start + s[a]]);
        sum[b] += step[0];
        sum[c] += step[1];
        count++;
    }
    node_position(&tube->window, node, x);
    for (int a = 0; a < 3 && count > 0; a++)
        x[a] += sum[a] / count;
    return count > 0;
}

/* The four cubes around an edge, anticlockwise as seen from its outer end. */
static void add_quad(const Tube *tube, const int *point_of, ptrdiff_t node, int axis, Mesh *mesh) {
    const bool outwards = tube->phi[node] > 0;
    const ptrdiff_t b = tube->window.stride[(axis + 2 - outwards) % 3];
    const ptrdiff_t c = tube->window.stride[(axis + 1 + outwards) % 3];
    const ptrdiff_t cubes[4] = {node, node - b, node - b - c, node - c};
    for (int j = 0; j < 4; j++)
        if (tube->slot[cubes[j]] < 0)
            return;
    int64_t *corner = mesh->triangles + 3 * (ptrdiff_t)mesh->triangle_count;
    for (int j = 0; j < 6; j++)
        corner[j] = point_of[tube->slot[cubes[(j - j / 3) % 4]]];
    mesh->triangle_count += 2;
}

static velum_status weave(const Tube *tube, int *point_of, Mesh *mesh, velum_error *error) {
    size_t points = 0;
    size_t edges = 0;
    double x[3];
    for (ptrdiff_t k = 0; k < tube->count; k++) {
        point_of[k] = cube_point(tube, tube->node[k], x) ? (int)points++ : -1;
        for (int a = 0; a < 3; a++)
            edges += crosses(tube, tube->node[k], a);
    }
    mesh->points = calloc(points + 1, sizeof *mesh->points);
    mesh->triangles = calloc(6 * edges + 1, sizeof *mesh->triangles);
    if (!mesh->points || !mesh->triangles)
        return OUT_OF_MEMORY(error);
    for (ptrdiff_t k = 0; k < tube->count; k++) {
        if (point_of[k] < 0)
            continue;
        cube_point(tube, tube->node[k], x);
        mesh->points[mesh->point_count++] = foot_near(&tube->window, tube->phi, x);
        for (int a = 0; a < 3; a++)
            if (crosses(tube, tube->node[k], a))
                add_quad(tube, point_of, tube->node[k], a, mesh);
    }
    return VELUM_OK;
}

velum_status mesh_create(const Tube *tube, Mesh *mesh, velum_error *error) {
    *mesh = (Mesh){0};
    if (tube->box.dim == 2) {
        mesh->points = calloc((size_t)contour_trace(tube, NULL) + 1, sizeof *mesh->points);
        mesh->point_count = mesh->points ? contour_trace(tube, mesh->points) : 0;
        return mesh->points ? VELUM_OK : OUT_OF_MEMORY(error);
    }
    int *point_of = calloc(tube->count + 1, sizeof *point_of);
    const velum_status status =
        point_of ? weave(tube, point_of, mesh, error) : OUT_OF_MEMORY(error);
    free(point_of);
    return status;
}

void mesh_free(Mesh *mesh) {
    free(mesh->points);
    free(mesh->triangles);
    *mesh = (Mesh){0};
}
