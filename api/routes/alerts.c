/* CAP messages and bulletins. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "api/desk/board.h"
#include "api/desk/bulletins.h"
#include "api/desk/issue.h"
#include "api/products/atom.h"
#include "api/products/page.h"
#include "api/products/wording.h"
#include "api/routes/routes.h"

static const char CAP[] = "application/cap+xml", TEXT[] = "text/plain; charset=utf-8";

static tsu_status reply(tsu_status status, const char *type, const file_bytes *body,
                        http_response *response, tsu_error *err)
{
    return status == TSU_OK ? http_reply(response, type, body->data, body->size, err) : status;
}

/* The run that the address names, or one that stands for its event. */
static tsu_status find_run(const http_request *request, bool of_event, int64_t *run, tsu_error *err)
{
    const desk *d = route_desk(request);
    tsu_status status = db_begin(d->db, DB_READ, err);
    if (status != TSU_OK)
        return status;
    return db_end(d->db,
                  of_event
                      ? standing_best(d, http_path(request, "event"), NULL, FOR_ALERTS, run, err)
                      : route_run(request, FOR_ALERTS, run, err),
                  err);
}

static tsu_status reply_cap(const http_request *request, bool of_event, http_response *response,
                            tsu_error *err)
{
    int64_t run;
    file_bytes cap;
    tsu_status status = find_run(request, of_event, &run, err);
    return reply(status == TSU_OK ? issue_cap(route_desk(request), run, &cap, err) : status, CAP,
                 &cap, response, err);
}

static tsu_status get_run_cap(const http_request *request, http_response *response, tsu_error *err)
{
    return reply_cap(request, false, response, err);
}

static tsu_status get_event_cap(const http_request *request, http_response *response,
                                tsu_error *err)
{
    return reply_cap(request, true, response, err);
}

static tsu_status get_run_bulletin(const http_request *request, http_response *response,
                                   tsu_error *err)
{
    int64_t run;
    file_bytes text;
    tsu_status status = find_run(request, false, &run, err);
    if (status == TSU_OK)
        status = bulletins_serve(route_desk(request), 0, run, http_query(request, "language"),
                                 &text, err);
    return reply(status, TEXT, &text, response, err);
}

static tsu_status get_event_bulletin(const http_request *request, http_response *response,
                                     tsu_error *err)
{
    int64_t key;
    file_bytes text;
    tsu_status status = route_event(request, &key, err);
    if (status == TSU_OK)
        status = bulletins_serve(route_desk(request), key, 0, http_query(request, "language"),
                                 &text, err);
    return reply(status, TEXT, &text, response, err);
}

static int issued_number(const http_request *request)
{
    const int64_t number = http_path_number(request, "number");
    return number > INT_MAX ? 0 : (int)number;
}

static tsu_status get_issued_bulletin(const http_request *request, http_response *response,
                                      tsu_error *err)
{
    int64_t key;
    file_bytes text;
    tsu_status status = route_event(request, &key, err);
    if (status == TSU_OK)
        status = bulletins_issued_text(route_desk(request), key, issued_number(request),
                                       http_query(request, "language"), &text, err);
    return reply(status, TEXT, &text, response, err);
}

static tsu_status get_issued_cap(const http_request *request, http_response *response,
                                 tsu_error *err)
{
    int64_t key;
    file_bytes cap;
    tsu_status status = route_event(request, &key, err);
    if (status == TSU_OK)
        status = bulletins_issued_cap(route_desk(request), key, issued_number(request), &cap, err);
    return reply(status, CAP, &cap, response, err);
}

/* Where unissued messages are drafts, the last issued one is what is in force. */
static bool add_entry(void *page, const board_entry *e)
{
    const alert *a = &e->standing.alert;
    double updated_s = fmax(a->received_s, e->standing.rulings.changed_s);
    for (const report *r = a->runs; r < a->runs + a->run_count; r++)
        updated_s = fmax(updated_s, wording_results_s(r));
    if (a->levels->drafts && a->rulings.issued)
        atom_add(page, a, e->issued.number, alert_rank_in(a, e->issued.ranks, RANKS_WHOLE),
                 e->issued.written_s);
    else
        atom_add(page, a, 0, a->rank, updated_s);
    return true;
}

static tsu_status get_feed(const http_request *request, http_response *response, tsu_error *err)
{
    const desk *d = route_desk(request);
    file_bytes feed;
    FILE *page = page_open(&feed);
    if (!page)
        return tsu_no_memory(err);
    atom_begin(page, &d->settings->levels, d->now_s);
    tsu_status status = board_each_in_force(d, add_entry, page, err);
    atom_end(page);
    page_close(page, &feed, NULL);
    if (status != TSU_OK)
        free(feed.data);
    return reply(status, "application/atom+xml", &feed, response, err);
}

enum { BULLETIN = ROUTE_CACHED | ROUTE_OWN_TRANSACTION };

/* A CAP message is not cached, since its urgency follows the clock. */
const http_route alert_routes[] = {
    {"GET", "/v1/runs/{run}/cap.xml", get_run_cap, ROUTE_OWN_TRANSACTION, NULL},
    {"GET", "/v1/runs/{run}/bulletin.txt", get_run_bulletin, BULLETIN, "language"},
    {"GET", "/v1/events/{event}/cap.xml", get_event_cap, ROUTE_OWN_TRANSACTION, NULL},
    {"GET", "/v1/events/{event}/bulletin.txt", get_event_bulletin, BULLETIN, "language"},
    {"GET", "/v1/events/{event}/issued/{number}/cap.xml", get_issued_cap, ROUTE_CACHED, NULL},
    {"GET", "/v1/events/{event}/issued/{number}/bulletin.txt", get_issued_bulletin, ROUTE_CACHED,
     "language"},
    {"GET", "/v1/alerts.atom", get_feed, 0, NULL},
    {0},
};
