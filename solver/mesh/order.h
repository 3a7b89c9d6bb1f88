/* The order of cells along a Hilbert curve, which keeps neighbours close in memory. */
#ifndef SOLVER_MESH_ORDER_H
#define SOLVER_MESH_ORDER_H

#include "solver/mesh/mesh.h"

/* Every cell, by its centre's place on the curve. The caller frees it; NULL when out of memory. */
int32_t *mesh_hilbert_order(const mesh *m);

/* Copies a mesh in that order, with only the nodes that it uses. Caller owns *out. */
tsu_status mesh_sort(const mesh *m, mesh **out, tsu_error *err);

#endif
