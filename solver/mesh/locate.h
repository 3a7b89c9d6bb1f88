/* Finds the cell that holds a place. Read-only once built, so threads may share it. */
#ifndef SOLVER_MESH_LOCATE_H
#define SOLVER_MESH_LOCATE_H

#include "solver/mesh/mesh.h"

typedef struct mesh_locator mesh_locator;

/* m must outlive the locator. Caller owns *out. */
tsu_status mesh_locator_create(const mesh *m, mesh_locator **out, tsu_error *err);
void mesh_locator_destroy(mesh_locator *locator); /* accepts NULL */

/* The cell that holds a place, edges included, or -1. Longitudes may be in any convention. */
int32_t mesh_locate(const mesh_locator *locator, mesh_point at);

typedef bool (*mesh_cell_filter)(const void *context, int32_t cell);

/* The accepted cell whose centre is nearest to a place and within reach_m, or -1. The place may
 * be off the mesh; accept may be NULL. */
int32_t mesh_nearest(const mesh_locator *locator, mesh_point at, double reach_m,
                     mesh_cell_filter accept, const void *context);

/* The same place, in the mesh's run of longitudes. */
mesh_point mesh_unwrap(const mesh *m, mesh_point at);

#endif
