/* What a rank does while it waits for the others: those halves of its patches' steps that nothing
 * still to come can change, and whose early end nobody can notice. */
#ifndef SOLVER_ENGINE_EARLY_H
#define SOLVER_ENGINE_EARLY_H

#include "solver/engine/run.h"

/* One wait, after a shift. */
typedef struct {
    solver *s;
    tick now;
    int32_t finished;            /* how many of at_work have just finished, and will begin again */
    int32_t to_begin, to_finish; /* how far the search for each has come */
} lull;

/* Does one half of one step, if any is ready. It takes a lull, as a rank's pastime. */
bool early_work(void *context);

/* The jobs for those halves in their proper shifts. */
job begin_in_turn, finish_in_turn;

#endif
