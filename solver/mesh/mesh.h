/* A triangle mesh with a bed, on the sphere or the plane. Read-only once built, so any number of
 * threads may share it. Every per-cell array in the library is in this mesh's order of cells. */
#ifndef SOLVER_MESH_MESH_H
#define SOLVER_MESH_MESH_H

#include <stdbool.h>
#include <stdint.h>

#include "solver/status.h"

enum { MESH_MAX_BOUNDARIES = 64, MESH_NAME_SIZE = 64 };

typedef enum { MESH_GEOGRAPHIC, MESH_CARTESIAN } mesh_coordinates;

/* Degrees east and north, or metres. A mesh's longitudes run on across 180 without a jump. */
typedef struct {
    double x, y;
} mesh_point;

typedef struct {
    double west, east, south, north;
} mesh_bounds;

/* Edge k of a cell joins its nodes k and k + 1. */
typedef struct {
    mesh_coordinates coordinates;
    mesh_bounds bounds;
    int32_t node_count, cell_count;
    mesh_point *nodes;
    int32_t (*cell_nodes)[3]; /* anticlockwise */
    int32_t (*across)[3];     /* the cell across each edge; negative on the boundary */
    float *bed_m;             /* mean elevation of each cell, positive up */
    int boundary_count;
    char boundary_names[MESH_MAX_BOUNDARIES][MESH_NAME_SIZE];
} mesh;

/* Copies the triangles, turns them anticlockwise and joins them. The bed starts at 0, and boundary
 * edges belong to "west", "east", "south" or "north" by the way they face; the builder may change
 * both before it shares the mesh. Refuses flat or overlapping triangles. Caller owns *out. */
tsu_status mesh_create(mesh_coordinates coordinates, const mesh_point *nodes, int32_t node_count,
                       const int32_t (*cell_nodes)[3], int32_t cell_count, mesh **out,
                       tsu_error *err);
void mesh_destroy(mesh *m); /* accepts NULL */

/* The index of a named boundary, or -1. */
int mesh_find_boundary(const mesh *m, const char *name);

/* Moves a boundary edge to the boundary of that name, which is added if it is new. */
tsu_status mesh_name_edge(mesh *m, int32_t cell, int edge, const char *name, tsu_error *err);

/* The boundary that an edge belongs to, or -1 inside the mesh. */
static inline int mesh_edge_boundary(const mesh *m, int32_t cell, int edge)
{
    return m->across[cell][edge] < 0 ? -1 - m->across[cell][edge] : -1;
}

static inline mesh_point mesh_corner(const mesh *m, int32_t cell, int corner)
{
    return m->nodes[m->cell_nodes[cell][corner % 3]];
}

mesh_point mesh_centroid(const mesh *m, int32_t cell);
double mesh_area_m2(const mesh *m, int32_t cell);

/* Metres east and north from one place to another close by. Swapping them only flips the sign. */
mesh_point mesh_offset_m(const mesh *m, mesh_point from, mesh_point to);

/* Writes a place for a message, as "38.2970 N 142.3730 E" or "x = 10 m, y = 20 m". */
typedef struct {
    char text[64];
} mesh_place;
mesh_place mesh_describe(const mesh *m, mesh_point at);

#endif
