/* Shares work among a solver's threads. */
#ifndef SOLVER_ENGINE_CREW_H
#define SOLVER_ENGINE_CREW_H

#include "solver/engine/news.h"

/* One job for each of some indices, in any order and on any thread. */
typedef struct {
    job *work;
    const int32_t *indices; /* NULL for 0, 1, 2, ... */
    int32_t count;          /* 0 when there is no more to do */
    news news;              /* what other ranks must then learn */
} shift;

/* Calls `lead` on this thread, with the solver's other threads standing by for the two below. */
tsu_status crew_muster(solver *s, tsu_status (*lead)(solver *, void *context, tsu_error *),
                       void *context, tsu_error *err);

/* Runs shift after shift. `next` is called on one thread, each time that a shift is complete. */
void crew_run(solver *s, shift (*next)(void *context), void *context);

/* Runs one job for each index below count. Not for ranks. */
void crew_each(solver *s, job *work, int32_t count);

/* Runs one job for each patch, on the rank that holds it. */
void crew_each_patch(solver *s, job *work, news kind);

#endif
