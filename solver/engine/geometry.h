/* Measures triangles into the blocks of a layout. Lengths and areas are true ones, and normals
 * point east and north, so the sphere needs nothing more of a sweep than the plane does. */
#ifndef SOLVER_ENGINE_GEOMETRY_H
#define SOLVER_ENGINE_GEOMETRY_H

#include "solver/engine/patches.h"

/* These fill one lane, apart from its links. */
void measure_cell(const mesh *m, int32_t cell, cell_block *block, int lane);
void measure_rim_edge(const mesh *m, int32_t cell, int edge, int rim_edges, rim_block *block,
                      int lane);

/* The weights of a cell's three edge midpoints in the value at a place inside it. */
void edge_weights_at(const mesh *m, int32_t cell, mesh_point at, float weight[3]);

#endif
