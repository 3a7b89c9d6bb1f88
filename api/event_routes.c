/* /v1/events */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/event_list.h"
#include "api/event_view.h"
#include "api/intake.h"
#include "api/routes.h"

static tsu_status reply_event(const http_request *request, int64_t key, int revision,
                              http_response *response, tsu_error *err)
{
    json_t *json;
    tsu_status status = event_view_json(request, key, revision, false, &json, err);
    return status == TSU_OK ? http_reply_json(response, json, err) : status;
}

static tsu_status read_event(const http_request *request, event *out, tsu_error *err)
{
    json_t *json;
    tsu_status status = http_body_json(request, &json, err);
    if (status == TSU_OK)
        status = event_from_json(json, out, err);
    json_decref(json);
    return status;
}

/* The reply is made before the commit, so a failure of any kind means that nothing was stored. */
static tsu_status store_event(const http_request *request, event *e, http_response *response,
                              tsu_error *err)
{
    intake in = {.settings = request->settings,
                 .db = request->db,
                 .author = request->author,
                 .stay_withdrawn = true};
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
        status = db_begin(request->db, DB_WRITE, err);
    if (status == TSU_OK)
        status = db_end(request->db, store_event(request, &e, response, err), err);
    event_clear(&e);
    return status;
}

static tsu_status get_event(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t key;
    tsu_status status = event_view_find(request, &key, err);
    return status == TSU_OK ? reply_event(request, key, DB_NEWEST, response, err) : status;
}

const http_route event_routes[] = {
    {"POST", "/v1/events", post_event, 0, NULL},
    {"GET", "/v1/events", event_list, ROUTE_CACHED, EVENT_LIST_QUERY},
    {"GET", "/v1/events/{event}", get_event, ROUTE_CACHED, NULL},
    {0},
};
