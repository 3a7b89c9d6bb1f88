/* What solver_create shares with solver_step. */
#ifndef SOLVER_ENGINE_STEP_H
#define SOLVER_ENGINE_STEP_H

#include "solver/engine/run.h"

/* After the water has been set or moved from outside: checks that it is finite, and wakes the
 * patches beside it. */
tsu_status step_settle(solver *s, tsu_error *err);

#endif
