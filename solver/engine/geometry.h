/* Measures triangles into the blocks of a layout. Lengths and areas are true ones, and normals
 * point east and north, so the sphere needs nothing more of a sweep than the plane does. */
#ifndef SOLVER_ENGINE_GEOMETRY_H
#define SOLVER_ENGINE_GEOMETRY_H

#include "solver/engine/patches.h"

/* Fills a patch's cell blocks and edge blocks, once the rest of the layout is known. */
void measure_patch(const solver_layout *l, int32_t index);

typedef struct {
    double length_m[3], area_m2;
    double evenness; /* the sum of its bulge's weights, from 0 to 1 */
} cell_shape;

cell_shape shape_of_cell(const mesh *m, int32_t cell);

/* The number that the cell across an edge has for it. */
int edge_from_across(const mesh *m, int32_t cell, int edge);

/* Fills one lane, apart from its links. */
void measure_rim_edge(const mesh *m, int32_t cell, int edge, int rim_edges, rim_block *block,
                      int lane);

/* The weights of a cell's three edge midpoints in the value at a place inside it. */
void edge_weights_at(const mesh *m, int32_t cell, mesh_point at, float weight[3]);

#endif
