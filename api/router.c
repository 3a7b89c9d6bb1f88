#include "api/router.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "api/api.h"
#include "api/feed_routes.h"
#include "api/product_routes.h"
#include "api/routes.h"

static const http_route *const TABLES[] = {event_routes, feed_routes, run_routes, product_routes,
                                           probe_routes};

enum { LANE_WAIT_S = 60, HEAVY_BODY_SIZE = 256 << 10 };

void router_init(router *r)
{
    static const unsigned PLACES[LANE_COUNT] = {
        [LANE_READ] = 8, [LANE_HEAVY_READ] = 2, [LANE_WRITE] = 4, [LANE_HEAVY_WRITE] = 1};
    for (int lane = 0; lane < LANE_COUNT; lane++)
        sem_init(&r->lanes[lane], 0, PLACES[lane]);
}

static bool lists_word(const char *list, const char *word)
{
    for (size_t length; list && *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        if (length == strlen(word) && !strncmp(list, word, length))
            return true;
    }
    return false;
}

/* A misspelt filter would silently return the wrong things. "_" defeats caches, by custom. */
static tsu_status check_query(exchange *x)
{
    const char *known = x->route->query;
    for (const http_pair *given = x->target.query; given->name; given++) {
        if (!lists_word(known, given->name) && strcmp(given->name, "_"))
            return tsu_fail(&x->err, TSU_INVALID,
                            "unknown parameter \"%.40s\"; this route takes %s%s", given->name,
                            known ? "only: " : "none", known ? known : "");
        for (const http_pair *earlier = x->target.query; earlier < given; earlier++)
            if (!strcmp(earlier->name, given->name))
                return tsu_fail(&x->err, TSU_INVALID, "%s is given twice; give it once",
                                given->name);
    }
    memcpy(x->request.query, x->target.query, sizeof x->request.query);
    return TSU_OK;
}

static void note_allowed(exchange *x, const char *method)
{
    size_t length = strlen(x->allow);
    if (!strstr(x->allow, method))
        snprintf(x->allow + length, sizeof x->allow - length, "%s%s%s", length ? ", " : "", method,
                 strcmp(method, "GET") ? "" : ", HEAD");
}

tsu_status router_find(exchange *x)
{
    const char *method = strcmp(x->method, "HEAD") ? x->method : "GET";
    for (size_t table = 0; table < sizeof TABLES / sizeof TABLES[0]; table++)
        for (const http_route *route = TABLES[table]; route->method; route++) {
            if (!target_match(&x->target, route->pattern, x->request.path))
                continue;
            if (!strcmp(route->method, method)) {
                x->route = route;
                return check_query(x);
            }
            note_allowed(x, route->method);
        }
    if (x->allow[0])
        return exchange_refuse(x, MHD_HTTP_METHOD_NOT_ALLOWED, "this route takes %s, not %.16s",
                               x->allow, x->method);
    return tsu_fail(&x->err, TSU_NOT_FOUND, "there is no route %.200s; /openapi.json lists them",
                    x->address);
}

static int lane_of(const exchange *x, bool reads)
{
    bool heavy = (x->route->flags & ROUTE_HEAVY) || x->request.body_size > HEAVY_BODY_SIZE;
    if (reads)
        return heavy ? LANE_HEAVY_READ : LANE_READ;
    return heavy ? LANE_HEAVY_WRITE : LANE_WRITE;
}

static bool enter(sem_t *lane)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += LANE_WAIT_S;
    while (sem_timedwait(lane, &deadline))
        if (errno != EINTR)
            return false;
    return true;
}

static tsu_status run_with_store(exchange *x, bool reads)
{
    http_request *request = &x->request;
    tsu_status status = db_acquire(request->api->store, &request->db, &x->err);
    if (status == TSU_OK && reads)
        status = db_begin(request->db, DB_READ, &x->err);
    if (status == TSU_OK)
        status = x->route->handle(request, &x->response, &x->err);
    db_release(request->db);
    request->db = NULL;
    return status;
}

tsu_status router_run(router *r, exchange *x)
{
    if (x->route->flags & ROUTE_NO_STORE)
        return x->route->handle(&x->request, &x->response, &x->err);
    bool reads = !strcmp(x->route->method, "GET");
    sem_t *lane = &r->lanes[lane_of(x, reads)];
    if (!enter(lane))
        return exchange_refuse(x, MHD_HTTP_TOO_MANY_REQUESTS,
                               "too many requests of this kind are waiting; try again shortly");
    tsu_status status = run_with_store(x, reads);
    sem_post(lane);
    return status;
}
