/* What limits each cell's step: its perimeter over its area, and less than that in calm water,
 * where the bulge of scheme/hancock.h takes the edge off a chequerboard. */
#ifndef SOLVER_ENGINE_STIFFNESS_H
#define SOLVER_ENGINE_STIFFNESS_H

#include "solver/engine/patches.h"

/* Fills in both for a patch that has its normals and areas, and whose rim cells link to themselves.
 * `evenness` has the sum of the bulge's weights for each slot. */
void measure_stiffness(const solver_layout *l, const patch *p, const float *evenness);

#endif
