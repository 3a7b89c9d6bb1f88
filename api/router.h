/* Finds a request's route and runs its handler. Any thread may call. */
#ifndef API_ROUTER_H
#define API_ROUTER_H

#include <semaphore.h>

#include "api/exchange.h"

/* Each kind of work has its own few places, so that none can crowd out another and the memory in
 * use stays bounded. */
enum { LANE_READ, LANE_HEAVY_READ, LANE_WRITE, LANE_HEAVY_WRITE, LANE_COUNT };

typedef struct {
    sem_t lanes[LANE_COUNT];
} router;

void router_init(router *r);

/* Sets x->route, the path's values and the query. */
tsu_status router_find(exchange *x);

tsu_status router_run(router *r, exchange *x);

#endif
