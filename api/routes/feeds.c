/* Agencies' messages, source files and the health of the polled feeds. */

#include <stdio.h>
#include <stdlib.h>

#include "api/common/values.h"
#include "api/desk/event_view.h"
#include "api/desk/follow.h"
#include "api/feeds/message.h"
#include "api/routes/routes.h"
#include "db/feeds.h"

enum { MOST_FULL_VIEWS = 100 }; /* a longer catalogue is answered in brief */

static delivery delivery_of(const http_request *request)
{
    return (delivery){
        .desk = route_desk(request), .data = request->body, .size = request->body_size};
}

static bool is_first_mention(const int64_t *keys, size_t index)
{
    size_t first = 0;
    while (keys[first] != keys[index])
        first++;
    return first == index;
}

static tsu_status describe(const http_request *request, const feed_report_list *reports,
                           const int64_t *keys, json_t *answer, tsu_error *err)
{
    for (size_t i = 0; i < reports->count; i++) {
        const feed_report *r = &reports->items[i];
        json_t *item = NULL;
        if (r->problem[0]) {
            item = json_pack("{s:I, s:s?, s:o}", "index", (json_int_t)i, "id",
                             r->id_count ? r->ids[0] : NULL, "detail", text_or_null(r->problem));
        } else if (keys[i] && is_first_mention(keys, i)) {
            tsu_status status = event_view_json(route_desk(request), keys[i], DB_NEWEST,
                                                reports->count > MOST_FULL_VIEWS, &item, err);
            if (status != TSU_OK)
                return status;
        } else {
            continue;
        }
        if (json_array_append_new(json_object_get(answer, r->problem[0] ? "rejected" : "events"),
                                  item))
            return tsu_no_memory(err);
    }
    return TSU_OK;
}

static tsu_status refuse_if_all_rejected(const delivery *d, const feed_report_list *reports,
                                         http_response *response, tsu_error *err)
{
    for (size_t i = 0; i < reports->count; i++)
        if (!reports->items[i].problem[0])
            return TSU_OK;
    if (reports->count == 0)
        return TSU_OK;
    if (d->queue_full)
        response->status = 429;
    const feed_report *first = &reports->items[0];
    return tsu_fail(err, TSU_INVALID, "no event in the message could be taken; %s: %s",
                    first->id_count ? first->ids[0] : "the first", first->problem);
}

static tsu_status answer_message(const http_request *request, const delivery *d,
                                 const feed_report_list *reports, const int64_t *keys,
                                 http_response *response, tsu_error *err)
{
    json_t *answer =
        json_pack("{s:s, s:[], s:[]}", "format", format_name(d->format), "events", "rejected");
    if (!answer)
        return tsu_no_memory(err);
    tsu_status status = db_begin(route_desk(request)->db, DB_READ, err);
    if (status == TSU_OK)
        status =
            db_end(route_desk(request)->db, describe(request, reports, keys, answer, err), err);
    if (status != TSU_OK) {
        json_decref(answer);
        return status;
    }
    response->status = d->revisions ? 202 : 200;
    return http_reply_json(response, answer, err);
}

static tsu_status post_message(const http_request *request, http_response *response, tsu_error *err)
{
    delivery d = delivery_of(request);
    feed_report_list reports;
    tsu_status status = message_parse(d.data, d.size, &d.format, &reports, err);
    if (status != TSU_OK)
        return status;
    int64_t *keys = calloc(reports.count + 1, sizeof *keys);
    status = keys ? follow_message(&d, &reports, keys, err) : tsu_no_memory(err);
    if (status == TSU_OK)
        status = refuse_if_all_rejected(&d, &reports, response, err);
    if (status == TSU_OK)
        status = answer_message(request, &d, &reports, keys, response, err);
    free(keys);
    free(reports.items);
    return status;
}

static tsu_status post_source(const http_request *request, http_response *response, tsu_error *err)
{
    delivery d = delivery_of(request);
    int64_t key;
    tsu_status status = route_event(request, &key, err);
    if (status == TSU_OK)
        status = follow_source(&d, key, err);
    if (d.queue_full)
        response->status = 429;
    if (status == TSU_OK)
        status = db_begin(route_desk(request)->db, DB_READ, err);
    if (status != TSU_OK)
        return status;

    json_t *view = NULL;
    status = db_end(route_desk(request)->db,
                    event_view_json(route_desk(request), key, DB_NEWEST, false, &view, err), err);
    if (status != TSU_OK) {
        json_decref(view);
        return status;
    }
    response->status = d.revisions ? 202 : 200;
    snprintf(response->location, sizeof response->location, "/v1/events/%s",
             json_string_value(json_object_get(view, "id")));
    return http_reply_json(response, view, err);
}

/* The bytes are a stranger's, so a browser is told to save them and never to show them. */
static tsu_status get_message(const http_request *request, http_response *response, tsu_error *err)
{
    char *end;
    long long id = strtoll(http_path(request, "message"), &end, 10);
    char format[DB_WORD_SIZE], *body;
    size_t size;
    tsu_status status =
        db_message_read(route_desk(request)->db, *end ? 0 : id, format, &body, &size, err);
    if (status != TSU_OK)
        return status;
    snprintf(response->filename, sizeof response->filename, "message-%lld.%s", id, format);
    return http_reply(response, "application/octet-stream", body, size, err);
}

static tsu_status get_feeds(const http_request *request, http_response *response, tsu_error *err)
{
    const api *a = route_api(request);
    json_t *feeds = a->list_feeds ? a->list_feeds(a->poller) : json_array();
    return http_reply_json(response, json_pack("{s:o}", "feeds", feeds), err);
}

const http_route feed_routes[] = {
    {"GET", "/v1/feeds", get_feeds, ROUTE_NO_STORE, NULL},
    {"POST", "/v1/messages", post_message, 0, NULL},
    {"GET", "/v1/messages/{message}", get_message, 0, NULL},
    {"POST", "/v1/events/{event}/source", post_source, 0, NULL},
    {0},
};
