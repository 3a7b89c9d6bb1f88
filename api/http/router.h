/* Finds a request's route and runs its handler. Any thread may call. */
#ifndef API_HTTP_ROUTER_H
#define API_HTTP_ROUTER_H

#include <semaphore.h>

#include "api/http/cache.h"
#include "api/http/exchange.h"

/* Each kind of work has its own few places, so that none can crowd out another and the memory in
 * use stays bounded. */
enum { LANE_READ, LANE_HEAVY_READ, LANE_WRITE, LANE_HEAVY_WRITE, LANE_COUNT };

typedef struct {
    sem_t lanes[LANE_COUNT];
    atomic_int waiting[LANE_COUNT];
    cache cache;
} router;

void router_init(router *r);
void router_clear(router *r);

/* Sets x->route and the path's values or, if there is no route, x->allow. */
void router_find(exchange *x);

/* Refuses a request that has no route, or parameters that its route does not know. */
tsu_status router_check(exchange *x);

/* Sets x->response or x->payload. */
tsu_status router_run(router *r, exchange *x);

#endif
