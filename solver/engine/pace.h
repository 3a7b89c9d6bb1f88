/* Chooses time steps and kernels. */
#ifndef SOLVER_ENGINE_PACE_H
#define SOLVER_ENGINE_PACE_H

#include "solver/engine/run.h"

/* The length of the next common step; infinite if nothing moves. */
double pace_step_s(const solver *s, bool bed_moves);

/* Sets where the step that a patch now begins will end, and whether it is lean. */
void pace_choose(solver *s, int32_t index, surroundings ghosts);

/* The ticks between the times at which patches meet anyway, for the quickest of them. */
tick pace_beat(const solver *s);

#endif
