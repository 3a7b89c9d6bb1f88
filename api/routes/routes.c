#include "api/routes/routes.h"

static const http_route *const TABLES[] = {
    event_routes, feed_routes, run_routes,         product_routes, alert_routes, tile_routes,
    probe_routes, web_routes,  observation_routes, duty_routes,    NULL};

typedef struct {
    api *api;
    desk desk;
} route_context;

api *route_api(const http_request *request)
{
    return ((const route_context *)request->context)->api;
}

const desk *route_desk(const http_request *request)
{
    return &((const route_context *)request->context)->desk;
}

tsu_status route_event(const http_request *request, int64_t *key, tsu_error *err)
{
    return db_event_require(route_desk(request)->db, http_path(request, "event"), key, err);
}

tsu_status route_run(const http_request *request, standing_purpose purpose, int64_t *id,
                     tsu_error *err)
{
    const char *event_id = http_alias(request, "event");
    if (event_id)
        return standing_best(route_desk(request), event_id, http_alias(request, "region"), purpose,
                             id, err);
    if (!(*id = http_path_number(request, "run")))
        return tsu_fail(err, TSU_NOT_FOUND,
                        "there is no run \"%.40s\"; an event lists its own under \"runs\"",
                        http_path(request, "run"));
    return TSU_OK;
}

tsu_status route_open_run(const http_request *request, unsigned parts, run_view *out,
                          tsu_error *err)
{
    *out = run_view_empty();
    int64_t id;
    tsu_status status =
        route_run(request, parts & VIEW_ALL_FIELDS ? FOR_MAPS : FOR_RESULTS, &id, err);
    return status == TSU_OK ? run_view_open(route_desk(request), id, parts, out, err) : status;
}

/* Everything that GET finds under /v1/runs/{run} it also finds under /v1/events/{event}/best. */
static void unfold_best(target *t, http_pair alias[HTTP_MAX_ALIAS])
{
    http_pair unused[HTTP_MAX_SEGMENTS];
    if (!target_match(t, "/v1/events/{event}/best", unused) &&
        !target_match(t, "/v1/events/{event}/best/{product...}", unused))
        return;
    alias[0] = (http_pair){"event", t->segments[2]};
    alias[1] = (http_pair){"region", target_take(t, "region")};
    t->segments[1] = "runs";
    t->segment_count--;
    for (int i = 2; i < t->segment_count; i++)
        t->segments[i] = t->segments[i + 1];
}

static tsu_status serve(void *context, const http_route *route, http_request *request,
                        http_response *response, tsu_error *err)
{
    api *a = context;
    route_context own = {a, api_desk(a, (const api_settings *)request->policy, request->author)};
    request->context = &own;
    tsu_status status = TSU_OK;
    if (!(route->flags & ROUTE_NO_STORE))
        status = db_acquire(a->store, &own.desk.db, err);
    if (own.desk.db && http_method_reads(route->method) && !(route->flags & ROUTE_OWN_TRANSACTION))
        status = db_begin(own.desk.db, DB_READ, err);
    if (status == TSU_OK)
        status = route->handle(request, response, err);
    db_release(own.desk.db);
    request->context = NULL;
    return status;
}

static const http_policy *hold_policy(void *context)
{
    return &api_hold_settings(context)->http;
}

static void release_policy(const http_policy *policy)
{
    api_settings_release((const api_settings *)policy);
}

static uint64_t generation(void *context)
{
    return db_pool_generation(((api *)context)->store);
}

http_site api_site(api *a)
{
    return (http_site){a, TABLES, hold_policy, release_policy, generation, unfold_best, serve};
}
