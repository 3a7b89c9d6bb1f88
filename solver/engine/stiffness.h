/* What limits each cell's step: its perimeter over its area, and less than that in smooth water,
 * where the bulge of scheme/hancock.h takes the edge off a chequerboard. */
#ifndef SOLVER_ENGINE_STIFFNESS_H
#define SOLVER_ENGINE_STIFFNESS_H

#include "solver/engine/patches.h"

/* Writes one for each cell of the mesh. */
tsu_status measure_stiffness(const mesh *m, stiffness *out, tsu_error *err);

float upper_value(upper16 bits);

#endif
