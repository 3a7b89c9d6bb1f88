/* Which rank holds which patch. Without ranks these functions do nothing. */
#ifndef SOLVER_ENGINE_BALANCE_H
#define SOLVER_ENGINE_BALANCE_H

#include "solver/engine/run.h"

/* Gives each rank one part of the sea, before anything is known of the wave. */
void balance_deal(solver *s);

/* Between common steps: moves patches from busy ranks to idle ones. `busy_s` is how long this
 * rank has worked since the last call. */
void balance_work(solver *s, double busy_s);

#endif
