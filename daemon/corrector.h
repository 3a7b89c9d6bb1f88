/* Has the desk set new sea level beside open events, after any write to the store. */
#ifndef DAEMON_CORRECTOR_H
#define DAEMON_CORRECTOR_H

#include "api/routes/api.h"
#include "daemon/chore.h"

typedef struct {
    api *api;
    int threads;
    uv_async_t bell;
    chore chore;
    pthread_mutex_t lock; /* guards the bell against its closing */
    bool listening;
} corrector;

/* Only the loop's thread may start and stop it. */
void corrector_start(corrector *c, uv_loop_t *loop, api *a, int threads);
void corrector_stop(corrector *c); /* accepts one that is all zeros */

void corrector_wake(corrector *c); /* from any thread */

#endif
