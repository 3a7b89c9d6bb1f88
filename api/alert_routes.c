#include "api/alert_routes.h"

#include <stdlib.h>
#include <string.h>

#include "api/event_view.h"
#include "api/products/alert.h"
#include "api/run_report.h"
#include "api/run_view.h"
#include "api/settings.h"

typedef tsu_status alert_writer(const alert *a, file_bytes *out, tsu_error *err);

static const char BULLETIN_TYPE[] = "text/plain; charset=utf-8";

static tsu_status reply_alert(const alert *a, alert_writer *write, const char *type,
                              http_response *response, tsu_error *err)
{
    file_bytes text;
    tsu_status status = write(a, &text, err);
    return status == TSU_OK ? http_reply(response, type, text.data, text.size, err) : status;
}

/* Only two things call an alert off: the event is withdrawn, or proves too small to forecast. That
 * a later revision could not be forecast is no reason to think the coast safe. */
static void note_cancellation(alert *a, const db_revision *newest)
{
    assessment_status status = newest->assessment.status;
    if (status != ASSESSED_WITHDRAWN && status != ASSESSED_BELOW_THRESHOLD)
        return;
    a->cancelled = newest->assessment.reason;
    a->cancelled_s = newest->received_s;
    a->cancelled_revision = newest->number;
}

/* Adds the runs that came before this one on its region, and replies. */
static tsu_status reply_with_history(const http_request *request, const db_run *run, alert a,
                                     alert_writer *write, const char *type, http_response *response,
                                     tsu_error *err)
{
    db_run_list all;
    tsu_status status = db_runs_of_event(request->db, run->event_key, 0, &all, err);
    report *earlier = status == TSU_OK ? calloc(all.count + 1, sizeof *earlier) : NULL;
    if (earlier) {
        for (size_t i = 0; i < all.count && all.items[i].id < run->id; i++)
            if (strcmp(all.items[i].region, run->region) == 0 && all.items[i].mode == run->mode)
                earlier[a.earlier_count++] = run_report(&all.items[i], &(db_results){0}, a.levels);
        a.earlier = earlier;
        status = reply_alert(&a, write, type, response, err);
    } else if (status == TSU_OK) {
        status = tsu_no_memory(err);
    }
    free(earlier);
    free(all.items);
    return status;
}

static tsu_status reply_for_run(const http_request *request, alert_writer *write, const char *type,
                                http_response *response, tsu_error *err)
{
    run_view view;
    db_revision newest;
    const db_run *run = &view.run;
    tsu_status status = run_view_open(request, VIEW_EVENT, &view, err);
    if (status == TSU_OK)
        status = db_revision_read(request->db, run->event_key, DB_NEWEST, &newest, err);
    if (status == TSU_OK) {
        report r = run_report(run, &view.results, &request->settings->levels);
        alert a = {.event = &view.event,
                   .revision = run->revision,
                   .levels = r.levels,
                   .received_s = run->queued_s,
                   .runs = &r,
                   .run_count = 1,
                   .newer_revision = newest.runs_revision != run->revision ? newest.number : 0};
        if (newest.number > run->revision || newest.assessment.status == ASSESSED_WITHDRAWN)
            note_cancellation(&a, &newest);
        status = reply_with_history(request, run, a, write, type, response, err);
    }
    run_view_close(&view);
    return status;
}

tsu_status get_run_cap(const http_request *request, http_response *response, tsu_error *err)
{
    return reply_for_run(request, product_cap, "application/cap+xml", response, err);
}

tsu_status get_run_bulletin(const http_request *request, http_response *response, tsu_error *err)
{
    return reply_for_run(request, product_bulletin, BULLETIN_TYPE, response, err);
}

static tsu_status reply_for_runs(const http_request *request, const db_run_list *runs, alert a,
                                 http_response *response, tsu_error *err)
{
    run_view *views = calloc(runs->count + 1, sizeof *views);
    report *reports = calloc(runs->count + 1, sizeof *reports);
    tsu_status status = views && reports ? TSU_OK : tsu_no_memory(err);
    for (; status == TSU_OK && a.run_count < runs->count; a.run_count++) {
        run_view *view = &views[a.run_count];
        status = run_view_open_id(request, runs->items[a.run_count].id, 0, view, err);
        reports[a.run_count] = run_report(&view->run, &view->results, a.levels);
    }
    a.runs = reports;
    if (status == TSU_OK)
        status = reply_alert(&a, product_bulletin, BULLETIN_TYPE, response, err);
    for (size_t i = 0; i < a.run_count; i++)
        run_view_close(&views[i]);
    free(views);
    free(reports);
    return status;
}

tsu_status get_event_bulletin(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t key;
    db_revision newest;
    db_run_list runs = {0};
    event e = event_empty();
    tsu_status status = event_view_find(request, &key, err);
    if (status == TSU_OK)
        status = db_revision_read(request->db, key, DB_NEWEST, &newest, err);
    if (status == TSU_OK)
        status = db_revision_event(request->db, key, newest.number, &e, err);
    if (status == TSU_OK)
        status = db_runs_of_event(request->db, key, newest.runs_revision, &runs, err);
    if (status == TSU_OK) {
        alert a = {.event = &e,
                   .revision = newest.number,
                   .levels = &request->settings->levels,
                   .received_s = newest.received_s,
                   .no_forecast = newest.assessment.reason};
        if (newest.assessment.status == ASSESSED_WITHDRAWN)
            note_cancellation(&a, &newest);
        status = reply_for_runs(request, &runs, a, response, err);
    }
    free(runs.items);
    event_clear(&e);
    return status;
}
