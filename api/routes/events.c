/* /v1/events */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/common/values.h"
#include "api/desk/event_view.h"
#include "api/desk/intake.h"
#include "api/routes/event_list.h"
#include "api/routes/json_body.h"
#include "api/routes/routes.h"
#include "api/routes/stream.h"

static tsu_status reply_event(const http_request *request, int64_t key, int revision,
                              http_response *response, tsu_error *err)
{
    json_t *json;
    tsu_status status = event_view_json(route_desk(request), key, revision, false, &json, err);
    return status == TSU_OK ? http_reply_json(response, json, err) : status;
}

static tsu_status read_event(const http_request *request, event *out, tsu_error *err)
{
    json_t *json;
    tsu_status status = json_body_read(request, &json, err);
    if (status == TSU_OK)
        status = event_from_json(json, out, err);
    json_decref(json);
    return status;
}

/* The reply is made before the commit, so a failure of any kind means that nothing was stored. */
static tsu_status store_event(const http_request *request, event *e, http_response *response,
                              tsu_error *err)
{
    intake in = {.desk = route_desk(request), .stay_withdrawn = true};
    intake_result result;
    tsu_status status = intake_event(&in, e, &result, err);
    if (result.queue_full)
        response->status = 429;
    if (status != TSU_OK)
        return status;
    response->status = result.changed ? 202 : 200;
    snprintf(response->location, sizeof response->location, "/v1/events/%s", e->id);
    return reply_event(request, result.revision.event_key, DB_NEWEST, response, err);
}

static tsu_status post_event(const http_request *request, http_response *response, tsu_error *err)
{
    event e = event_empty();
    tsu_status status = read_event(request, &e, err);
    if (status == TSU_OK)
        status = db_begin(route_desk(request)->db, DB_WRITE, err);
    if (status == TSU_OK)
        status = db_end(route_desk(request)->db, store_event(request, &e, response, err), err);
    event_clear(&e);
    return status;
}

static tsu_status get_event(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t key;
    tsu_status status = route_event(request, &key, err);
    return status == TSU_OK ? reply_event(request, key, DB_NEWEST, response, err) : status;
}

static tsu_status delete_event(const http_request *request, http_response *response, tsu_error *err)
{
    const char *reason = http_query(request, "reason");
    return route_decide(
        request, (decision){.action = DECIDE_WITHDRAW, .reason = reason && *reason ? reason : NULL},
        get_event, response, err);
}

static tsu_status get_revision(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t key, number = http_path_number(request, "revision");
    tsu_status status = route_event(request, &key, err);
    if (status == TSU_OK && (number == 0 || number > INT_MAX))
        return tsu_fail(err, TSU_NOT_FOUND,
                        "the event has no revision \"%.40s\"; they count from 1",
                        http_path(request, "revision"));
    return status == TSU_OK ? reply_event(request, key, (int)number, response, err) : status;
}

static tsu_status list_revisions(const http_request *request, http_response *response,
                                 tsu_error *err)
{
    int64_t key;
    db_revision newest;
    tsu_status status = route_event(request, &key, err);
    if (status == TSU_OK)
        status = db_revision_read(route_desk(request)->db, key, DB_NEWEST, &newest, err);
    json_t *revisions = json_array();
    for (int number = 1; status == TSU_OK && number <= newest.number; number++) {
        json_t *revision;
        status = event_view_json(route_desk(request), key, number, true, &revision, err);
        revisions = array_with(revisions, revision);
    }
    if (status == TSU_OK)
        return http_reply_json(response, object_of({"revisions", revisions}), err);
    json_decref(revisions);
    return status;
}

const http_route event_routes[] = {
    {"POST", "/v1/events", post_event, 0, NULL},
    {"GET", "/v1/events", event_list, ROUTE_CACHED, EVENT_LIST_QUERY},
    {"GET", "/v1/events/{event}", get_event, ROUTE_CACHED, NULL},
    {"DELETE", "/v1/events/{event}", delete_event, 0, "reason"},
    {"GET", "/v1/events/{event}/revisions", list_revisions, ROUTE_CACHED, NULL},
    {"GET", "/v1/events/{event}/revisions/{revision}", get_revision, ROUTE_CACHED, NULL},
    {"GET", "/v1/stream", stream_open, 0, "last_event_id"},
    {0},
};
