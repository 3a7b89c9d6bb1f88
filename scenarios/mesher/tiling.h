/* A large box is triangulated in tiles, side by side. Gmsh takes one processor, and three times as
 * long for each cell of an ocean as for each of a tile. */
#ifndef SCENARIOS_MESHER_TILING_H
#define SCENARIOS_MESHER_TILING_H

#include "solver/mesh/mesh.h"

enum { TILING_MOST_ACROSS = 16 };

/* Tiles count eastwards, and then northwards. */
typedef struct {
    mesh_bounds box;
    int columns, count;
    mesh *meshes[TILING_MOST_ACROSS * TILING_MOST_ACROSS]; /* which the caller adds */
} tiling;

/* The same tiles on any machine, so that the mesh is too. */
tiling tiling_plan(mesh_bounds box, double cells);
mesh_bounds tiling_box(const tiling *t, int tile);

/* Neighbours must have the same nodes on their common side. Caller owns *out. */
tsu_status tiling_join(const tiling *t, mesh **out, tsu_error *err);
void tiling_clear(tiling *t);

#endif
