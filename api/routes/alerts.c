/* CAP messages and bulletins. */
#include "api/desk/issue.h"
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

/* A CAP message is not cached, since its urgency follows the clock. */
const http_route alert_routes[] = {
    {"GET", "/v1/runs/{run}/cap.xml", get_cap, ROUTE_OWN_TRANSACTION, NULL},
    {"GET", "/v1/runs/{run}/bulletin.txt", get_run_bulletin, ROUTE_CACHED, NULL},
    {"GET", "/v1/events/{event}/bulletin.txt", get_event_bulletin, ROUTE_CACHED, NULL},
    {0},
};
