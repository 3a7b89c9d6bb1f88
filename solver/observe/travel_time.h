/* Travel times of long waves by ray theory: |grad T| = 1 / sqrt(g h), solved at the mesh's nodes by
 * fast marching. Times are one float for each node, infinite where no water leads. */
#ifndef SOLVER_OBSERVE_TRAVEL_TIME_H
#define SOLVER_OBSERVE_TRAVEL_TIME_H

#include <stddef.h>

#include "solver/mesh/locate.h"
#include "solver/source/fault.h"

/* The sea of a mesh, prepared once. Read-only afterwards, so threads may share it. */
typedef struct travel_graph travel_graph;

/* m must have its bed and outlive the graph. Caller owns *out. */
tsu_status travel_graph_create(const mesh *m, travel_graph **out, tsu_error *err);
void travel_graph_destroy(travel_graph *graph); /* accepts NULL */

/* The wave starts from the sea over every fault that slips; if there is none, from the cells. */
typedef struct {
    const fault *faults; /* described by their centroids */
    size_t fault_count;
    const int32_t *cells;
    int32_t cell_count;
} travel_origin;

tsu_status travel_march(const travel_graph *graph, const mesh_locator *locator,
                        const travel_origin *origin, float *node_s, tsu_error *err);

/* The time at a place in a cell; NaN on land and where the wave never comes. */
double travel_time_at(const mesh *m, const float *node_s, int32_t cell, mesh_point at);

#endif
