/* A mesh arranged for the solver: cut into patches, with its geometry in vector blocks.
 * Build it once for a mesh. It is read-only afterwards, so any number of runs may share it. */
#ifndef SOLVER_ENGINE_LAYOUT_H
#define SOLVER_ENGINE_LAYOUT_H

#include "solver/mesh/mesh.h"

typedef struct solver_layout solver_layout;

/* m must have its bed and outlive the layout. Caller owns *out. */
tsu_status solver_layout_create(const mesh *m, solver_layout **out, tsu_error *err);
void solver_layout_destroy(solver_layout *layout); /* accepts NULL */

/* The same in two steps. A layout that is only planned takes an eighth of the memory, and each run
 * on it measures the patches that it holds. Measuring twice does nothing. */
tsu_status solver_layout_plan(const mesh *m, solver_layout **out, tsu_error *err);
tsu_status solver_layout_measure(solver_layout *layout, tsu_error *err);

/* The time steps that a still sea allows on a mesh; infinite where it has no water. */
typedef struct {
    double shortest_s;
    int32_t limiting_cell; /* the cell with that step, or -1 */
    double updates_per_s;  /* cell updates for each simulated second, with local steps */
} solver_steps;

solver_steps solver_layout_steps(const solver_layout *layout);

#endif
