/* Triangles as a file lists them, before they become a mesh. */
#ifndef SOLVER_MESH_WELD_H
#define SOLVER_MESH_WELD_H

#include "solver/mesh/mesh.h"

typedef struct {
    int32_t nodes[2];
    const char *name;
} mesh_named_edge;

typedef struct {
    mesh_coordinates coordinates;
    mesh_point *nodes;
    int32_t (*cells)[3];
    mesh_named_edge *edges; /* those inside the mesh are ignored */
    int32_t node_count, cell_count, edge_count;
} mesh_draft;

typedef struct {
    int count;
    mesh_point first;
} mesh_welds;

/* Makes a mesh of a draft, which it alters. Longitudes are made to run on across 180 degrees. Two
 * nodes a thousand times closer to each other than to any other neighbour become one, since the
 * sliver between them would set the time step. Caller owns *out. */
tsu_status mesh_weld(mesh_draft *draft, mesh **out, mesh_welds *welds, tsu_error *err);

#endif
