/* CAP messages and bulletins. */
#include <math.h>
#include <stdlib.h>

#include "api/desk/issue.h"
#include "api/products/atom.h"
#include "api/products/page.h"
#include "api/routes/routes.h"

static tsu_status get_cap(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t run;
    file_bytes cap;
    const desk *d = route_desk(request);
    tsu_status status = db_begin(d->db, DB_READ, err);
    if (status == TSU_OK)
        status = db_end(d->db, route_run(request, FOR_ALERTS, &run, err), err);
    if (status == TSU_OK)
        status = issue_cap(d, run, &cap, err);
    return status == TSU_OK ? http_reply(response, "application/cap+xml", cap.data, cap.size, err)
                            : status;
}

/* Closes the standing, whose opening came to `status`. */
static tsu_status reply_bulletin(standing *s, tsu_status status, http_response *response,
                                 tsu_error *err)
{
    file_bytes text;
    if (status == TSU_OK)
        status = product_bulletin(&s->alert, &text, err);
    standing_close(s);
    return status == TSU_OK
               ? http_reply(response, "text/plain; charset=utf-8", text.data, text.size, err)
               : status;
}

static tsu_status get_run_bulletin(const http_request *request, http_response *response,
                                   tsu_error *err)
{
    int64_t run;
    tsu_status status = route_run(request, FOR_ALERTS, &run, err);
    if (status != TSU_OK)
        return status;
    standing s;
    return reply_bulletin(&s, standing_of_run(route_desk(request), run, 0, &s, err), response, err);
}

static tsu_status get_event_bulletin(const http_request *request, http_response *response,
                                     tsu_error *err)
{
    int64_t key;
    tsu_status status = route_event(request, &key, err);
    if (status != TSU_OK)
        return status;
    standing s;
    return reply_bulletin(&s, standing_of_event(route_desk(request), key, 0, &s, err), response,
                          err);
}

static tsu_status put_alerts(const desk *d, FILE *page, tsu_error *err)
{
    enum { MOST_EVENTS = 500 };
    const db_event_filter recent = {.min_magnitude = NAN,
                                    .since_s = NAN,
                                    .until_s = NAN,
                                    .updated_since_s = d->now_s - EVENT_MAX_DURATION_S - 86400};
    db_event_place events[MOST_EVENTS];
    size_t count = 0;
    tsu_status status = db_events_list(d->db, &recent, MOST_EVENTS, events, &count, err);
    atom_begin(page, &d->settings->levels, d->now_s);
    for (size_t k = 0; status == TSU_OK && k < count; k++) {
        standing s;
        if ((status = standing_of_event(d, events[k].key, VIEW_BRIEF, &s, err)) == TSU_OK)
            atom_add(page, &s.alert, d->now_s);
        standing_close(&s);
    }
    atom_end(page);
    return status;
}

static tsu_status get_feed(const http_request *request, http_response *response, tsu_error *err)
{
    file_bytes feed;
    FILE *page = page_open(&feed);
    if (!page)
        return tsu_no_memory(err);
    tsu_status status = put_alerts(route_desk(request), page, err);
    page_close(page, &feed, NULL);
    if (status == TSU_OK)
        return http_reply(response, "application/atom+xml", feed.data, feed.size, err);
    free(feed.data);
    return status;
}

/* A CAP message is not cached, since its urgency follows the clock. */
const http_route alert_routes[] = {
    {"GET", "/v1/runs/{run}/cap.xml", get_cap, ROUTE_OWN_TRANSACTION, NULL},
    {"GET", "/v1/runs/{run}/bulletin.txt", get_run_bulletin, ROUTE_CACHED, NULL},
    {"GET", "/v1/events/{event}/bulletin.txt", get_event_bulletin, ROUTE_CACHED, NULL},
    {"GET", "/v1/alerts.atom", get_feed, 0, NULL},
    {0},
};
