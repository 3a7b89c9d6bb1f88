#include "api/http/router.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "scenarios/text/file.h"

enum { LANE_WAIT_S = 60, HEAVY_BODY_SIZE = 256 << 10 };

static const struct {
    int places, waiting;
} LANES[LANE_COUNT] = {
    [LANE_READ] = {8, 10000},
    [LANE_HEAVY_READ] = {2, 200},
    [LANE_WRITE] = {4, 10000},
    [LANE_HEAVY_WRITE] = {1, 200},
};

void router_init(router *r)
{
    for (int lane = 0; lane < LANE_COUNT; lane++)
        sem_init(&r->lanes[lane], 0, (unsigned)LANES[lane].places);
    cache_init(&r->cache);
}

void router_clear(router *r)
{
    cache_clear(&r->cache);
}

static void note_allowed(exchange *x, const char *method)
{
    size_t length = strlen(x->allow);
    if (!strstr(x->allow, method))
        snprintf(x->allow + length, sizeof x->allow - length, "%s%s%s", length ? ", " : "", method,
                 http_method_reads(method) ? ", HEAD" : "");
}

void router_find(exchange *x)
{
    x->site->unfold(&x->target, x->request.alias);
    const char *method = exchange_reads(x) ? "GET" : x->method;
    for (const http_route *const *table = x->site->tables; *table; table++)
        for (const http_route *route = *table; route->method; route++) {
            if ((exchange_is_aliased(x) && !http_method_reads(route->method)) ||
                !target_match(&x->target, route->pattern, x->request.path))
                continue;
            if (!strcmp(route->method, method)) {
                x->route = route;
                return;
            }
            note_allowed(x, route->method);
        }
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

tsu_status router_check(exchange *x)
{
    if (x->route)
        return check_query(x);
    if (!x->allow[0])
        return tsu_fail(&x->err, TSU_NOT_FOUND, "there is no route %.*s; /openapi.json lists them",
                        exchange_path_length(x), x->address);
    if (!strcmp(x->method, "OPTIONS"))
        return TSU_OK;
    return exchange_refuse(x, MHD_HTTP_METHOD_NOT_ALLOWED, "this route takes %s, not %.16s",
                           x->allow, x->method);
}

static int lane_of(const exchange *x)
{
    bool heavy = (x->route->flags & ROUTE_HEAVY) || x->request.body_size > HEAVY_BODY_SIZE ||
                 file_is_gzip(x->request.body, x->request.body_size);
    if (exchange_reads(x))
        return heavy ? LANE_HEAVY_READ : LANE_READ;
    return heavy ? LANE_HEAVY_WRITE : LANE_WRITE;
}

static bool enter(router *r, int lane)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += LANE_WAIT_S;
    bool entered = ++r->waiting[lane] <= LANES[lane].waiting;
    while (entered && sem_timedwait(&r->lanes[lane], &deadline))
        entered = errno == EINTR;
    r->waiting[lane]--;
    return entered;
}

static cache_stamp stamp_now(const exchange *x)
{
    return (cache_stamp){x->site->generation(x->site->context), x->request.policy->edition};
}

static bool recall(router *r, exchange *x)
{
    if (x->route->flags & ROUTE_CACHED)
        x->payload = cache_find(&r->cache, x->address, stamp_now(x));
    return x->payload;
}

static tsu_status run_and_keep(router *r, exchange *x)
{
    cache_stamp stamp = stamp_now(x);
    tsu_status status =
        x->site->serve(x->site->context, x->route, &x->request, &x->response, &x->err);
    x->response.settled &= !exchange_is_aliased(x); /* an alias may come to name another thing */
    if (status == TSU_OK && (x->route->flags & ROUTE_CACHED) &&
        (x->payload = payload_create(&x->response)))
        cache_keep(&r->cache, x->address, stamp, x->payload);
    return status;
}

tsu_status router_run(router *r, exchange *x)
{
    if (!x->route) { /* OPTIONS, whose answer is all in its headers */
        x->response.status = MHD_HTTP_NO_CONTENT;
        return TSU_OK;
    }
    if (recall(r, x))
        return TSU_OK;
    if ((x->route->flags & (ROUTE_NO_STORE | ROUTE_HEAVY)) == ROUTE_NO_STORE)
        return run_and_keep(r, x);

    int lane = lane_of(x);
    if (!enter(r, lane))
        return exchange_refuse(x, MHD_HTTP_TOO_MANY_REQUESTS,
                               "too many requests of this kind are waiting; try again shortly");
    /* Whoever was ahead in the lane may have asked for the same. */
    tsu_status status = recall(r, x) ? TSU_OK : run_and_keep(r, x);
    sem_post(&r->lanes[lane]);
    return status;
}
