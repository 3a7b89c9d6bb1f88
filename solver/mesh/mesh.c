#include "solver/mesh/mesh.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"

enum { WEST, EAST, SOUTH, NORTH, SIDES };
static const char *const side_names[SIDES] = {"west", "east", "south", "north"};

/* Longitudes and latitudes stop being a usable frame near the poles. */
static const double MAX_LATITUDE_DEG = 89.0;

static double twice_signed_area(mesh_point a, mesh_point b, mesh_point c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static tsu_status measure_bounds(mesh *m, tsu_error *err)
{
    mesh_bounds box = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (int32_t n = 0; n < m->node_count; n++) {
        mesh_point p = m->nodes[n];
        if (!isfinite(p.x) || !isfinite(p.y))
            return tsu_fail(err, TSU_INVALID, "node %d has no finite position", n);
        if (m->coordinates == MESH_GEOGRAPHIC && fabs(p.y) > MAX_LATITUDE_DEG)
            return tsu_fail(err, TSU_INVALID,
                            "node %d has latitude %g, beyond %g degrees; if the mesh is in "
                            "metres, make its coordinates cartesian",
                            n, p.y, MAX_LATITUDE_DEG);
        box = (mesh_bounds){fmin(box.west, p.x), fmax(box.east, p.x), fmin(box.south, p.y),
                            fmax(box.north, p.y)};
    }
    m->bounds = box;
    return TSU_OK;
}

static tsu_status orient_cells(mesh *m, tsu_error *err)
{
    for (int32_t c = 0; c < m->cell_count; c++) {
        int32_t *node = m->cell_nodes[c];
        for (int k = 0; k < 3; k++)
            if (node[k] < 0 || node[k] >= m->node_count)
                return tsu_fail(err, TSU_INVALID, "triangle %d names node %d, of %d nodes", c,
                                node[k], m->node_count);
        double area = twice_signed_area(m->nodes[node[0]], m->nodes[node[1]], m->nodes[node[2]]);
        if (area == 0.0)
            return tsu_fail(err, TSU_INVALID, "the triangle at %s has no area; merge its nodes",
                            mesh_describe(m, mesh_centroid(m, c)).text);
        if (area < 0.0) {
            int32_t second = node[1];
            node[1] = node[2];
            node[2] = second;
        }
    }
    return TSU_OK;
}

static int side_faced(const mesh *m, int32_t cell, int edge)
{
    mesh_point along = mesh_offset_m(m, mesh_corner(m, cell, edge), mesh_corner(m, cell, edge + 1));
    if (fabs(along.y) >= fabs(along.x))
        return along.y > 0.0 ? EAST : WEST;
    return along.x > 0.0 ? SOUTH : NORTH;
}

/* The edges that leave each node, as linked lists of 3 * cell + edge. */
typedef struct {
    int32_t *first, *next;
} edge_lists;

/* The first edge from `start` on along its list that ends at node `to`, or -1. */
static int32_t find_edge(const mesh *m, edge_lists lists, int32_t start, int32_t to)
{
    int32_t e = start;
    while (e >= 0 && m->cell_nodes[e / 3][(e + 1) % 3] != to)
        e = lists.next[e];
    return e;
}

static tsu_status match_edges(mesh *m, edge_lists lists, tsu_error *err)
{
    memset(lists.first, -1, (size_t)m->node_count * sizeof *lists.first);
    for (int32_t e = 0; e < 3 * m->cell_count; e++) {
        int32_t from = m->cell_nodes[e / 3][e % 3];
        lists.next[e] = lists.first[from];
        lists.first[from] = e;
    }
    for (int32_t e = 0; e < 3 * m->cell_count; e++) {
        int32_t cell = e / 3, from = m->cell_nodes[cell][e % 3];
        int32_t to = m->cell_nodes[cell][(e + 1) % 3];
        if (find_edge(m, lists, lists.next[e], to) >= 0)
            return tsu_fail(err, TSU_INVALID, "triangles overlap at %s; mesh that area again",
                            mesh_describe(m, m->nodes[from]).text);
        int32_t twin = find_edge(m, lists, lists.first[to], from);
        m->across[cell][e % 3] = twin >= 0 ? twin / 3 : -1 - side_faced(m, cell, e % 3);
    }
    return TSU_OK;
}

static tsu_status join_cells(mesh *m, tsu_error *err)
{
    edge_lists lists = {malloc((size_t)m->node_count * sizeof *lists.first),
                        malloc(3 * (size_t)m->cell_count * sizeof *lists.next)};
    tsu_status status = lists.first && lists.next ? match_edges(m, lists, err) : tsu_no_memory(err);
    free(lists.first);
    free(lists.next);
    return status;
}

tsu_status mesh_create(mesh_coordinates coordinates, const mesh_point *nodes, int32_t node_count,
                       const int32_t (*cell_nodes)[3], int32_t cell_count, mesh **out,
                       tsu_error *err)
{
    *out = NULL;
    if (node_count < 3 || cell_count < 1)
        return tsu_fail(err, TSU_INVALID, "the mesh has no triangles");
    if (cell_count > INT32_MAX / 8)
        return tsu_fail(err, TSU_TOO_LARGE, "the mesh has %d triangles; the most is %d", cell_count,
                        INT32_MAX / 8);
    mesh *m = calloc(1, sizeof *m);
    if (!m)
        return tsu_no_memory(err);
    m->coordinates = coordinates;
    m->node_count = node_count;
    m->cell_count = cell_count;
    m->nodes = malloc((size_t)node_count * sizeof *m->nodes);
    m->cell_nodes = malloc((size_t)cell_count * sizeof *m->cell_nodes);
    m->across = malloc((size_t)cell_count * sizeof *m->across);
    m->bed_m = calloc((size_t)cell_count, sizeof *m->bed_m);
    if (!m->nodes || !m->cell_nodes || !m->across || !m->bed_m) {
        mesh_destroy(m);
        return tsu_no_memory(err);
    }
    memcpy(m->nodes, nodes, (size_t)node_count * sizeof *m->nodes);
    memcpy(m->cell_nodes, cell_nodes, (size_t)cell_count * sizeof *m->cell_nodes);
    for (m->boundary_count = 0; m->boundary_count < SIDES; m->boundary_count++)
        snprintf(m->boundary_names[m->boundary_count], MESH_NAME_SIZE, "%s",
                 side_names[m->boundary_count]);

    tsu_status status = measure_bounds(m, err);
    if (status == TSU_OK)
        status = orient_cells(m, err);
    if (status == TSU_OK)
        status = join_cells(m, err);
    if (status == TSU_OK)
        *out = m;
    else
        mesh_destroy(m);
    return status;
}

void mesh_destroy(mesh *m)
{
    if (!m)
        return;
    free(m->nodes);
    free(m->cell_nodes);
    free(m->across);
    free(m->bed_m);
    free(m);
}

int mesh_find_boundary(const mesh *m, const char *name)
{
    for (int b = 0; b < m->boundary_count; b++)
        if (strcmp(m->boundary_names[b], name) == 0)
            return b;
    return -1;
}

tsu_status mesh_name_edge(mesh *m, int32_t cell, int edge, const char *name, tsu_error *err)
{
    if (m->across[cell][edge] >= 0)
        return tsu_fail(err, TSU_INVALID, "boundary \"%s\" has an edge inside the mesh, at %s",
                        name, mesh_describe(m, mesh_corner(m, cell, edge)).text);
    int boundary = mesh_find_boundary(m, name);
    if (boundary < 0) {
        if (m->boundary_count == MESH_MAX_BOUNDARIES || strlen(name) >= MESH_NAME_SIZE)
            return tsu_fail(err, TSU_TOO_LARGE,
                            "boundary \"%s\": a mesh holds %d boundaries, with names of %d bytes",
                            name, MESH_MAX_BOUNDARIES, MESH_NAME_SIZE - 1);
        boundary = m->boundary_count++;
        snprintf(m->boundary_names[boundary], MESH_NAME_SIZE, "%s", name);
    }
    m->across[cell][edge] = -1 - boundary;
    return TSU_OK;
}

mesh_point mesh_centroid(const mesh *m, int32_t cell)
{
    mesh_point a = mesh_corner(m, cell, 0), b = mesh_corner(m, cell, 1),
               c = mesh_corner(m, cell, 2);
    return (mesh_point){(a.x + b.x + c.x) / 3.0, (a.y + b.y + c.y) / 3.0};
}

double mesh_area_m2(const mesh *m, int32_t cell)
{
    double area = 0.5 * twice_signed_area(mesh_corner(m, cell, 0), mesh_corner(m, cell, 1),
                                          mesh_corner(m, cell, 2));
    if (m->coordinates == MESH_CARTESIAN)
        return area;
    const double degree_m = EARTH_RADIUS_M * RADIANS_PER_DEGREE;
    return area * degree_m * degree_m * cos(RADIANS_PER_DEGREE * mesh_centroid(m, cell).y);
}

mesh_point mesh_offset_m(const mesh *m, mesh_point from, mesh_point to)
{
    mesh_point offset = {to.x - from.x, to.y - from.y};
    if (m->coordinates == MESH_CARTESIAN)
        return offset;
    const double degree_m = EARTH_RADIUS_M * RADIANS_PER_DEGREE;
    double parallel = cos(RADIANS_PER_DEGREE * 0.5 * (from.y + to.y));
    return (mesh_point){offset.x * degree_m * parallel, offset.y * degree_m};
}

mesh_place mesh_describe(const mesh *m, mesh_point at)
{
    mesh_place place;
    double longitude = longitude_near(at.x, 0.0);
    if (m->coordinates == MESH_CARTESIAN)
        snprintf(place.text, sizeof place.text, "x = %.8g m, y = %.8g m", at.x, at.y);
    else
        snprintf(place.text, sizeof place.text, "%.4f %c %.4f %c", fabs(at.y),
                 at.y < 0.0 ? 'S' : 'N', fabs(longitude), longitude < 0.0 ? 'W' : 'E');
    return place;
}
