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

#endif
