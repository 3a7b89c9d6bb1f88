/* The water at the mesh's nodes, which the Green-Gauss gradient needs. */
#ifndef SOLVER_ENGINE_NODES_H
#define SOLVER_ENGINE_NODES_H

#include "solver/engine/run.h"

/* Works out each node's weights, if the scheme has a use for them. */
tsu_status nodes_prepare(solver *s, tsu_error *err);
void nodes_destroy(node_values *nodes); /* accepts NULL */

/* Interpolates the present state to the nodes, if they were prepared. */
void nodes_refresh(solver *s);

/* The three corners of `count` places from `first` on. A node beside dry land has no depth. */
void nodes_fetch(const solver *s, int32_t first, int count, record corners[3][BLOCK]);

#endif
