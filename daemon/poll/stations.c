#include "daemon/poll/stations.h"

#include <math.h>
#include <stdlib.h>

#include "api/common/clock.h"
#include "api/common/log.h"
#include "api/desk/observe.h"
#include "api/feeds/sea_level.h"

enum { TICK_MS = 250, LARGEST_ANSWER = 16 << 20 };

static const double TIMEOUT_S = 15.0;

static tsu_status store_answer(station_poller *p, const desk *d, tsu_error *err)
{
    if (p->answer.status != 200)
        return p->answer.status
                   ? tsu_fail(err, TSU_IO, "the service answered %ld", p->answer.status)
                   : tsu_fail(err, TSU_IO, "%s", p->answer.error.message);
    observation o = {.station = p->in_hand.point};
    size_t added;
    tsu_status status =
        sea_level_parse(p->answer.body ? p->answer.body : "", p->answer.size, &o.record, err);
    if (status == TSU_OK)
        status = observe_record(d, EVENT_ACTUAL, &o, &added, err);
    sea_record_free(&o.record);
    return status;
}

static bool has_open_event(const desk *d)
{
    const db_event_filter open = {.mode = "actual",
                                  .status = "forecast",
                                  .min_magnitude = NAN,
                                  .since_s = d->now_s - 3600 * d->settings->thresholds.live_h,
                                  .until_s = NAN,
                                  .updated_since_s = NAN};
    db_event_place found;
    size_t count = 0;
    db_events_list(d->db, &open, 1, &found, &count, NULL);
    return count;
}

static void work(chore *c)
{
    station_poller *p = c->context;
    const api_settings *settings = api_hold_settings(p->api);
    desk d = api_desk(p->api, settings, "station");
    tsu_error err;
    tsu_status status = db_acquire(p->api->store, &d.db, &err);
    if (status == TSU_OK) {
        p->event_is_open = has_open_event(&d);
        status = p->in_hand.url[0] ? store_answer(p, &d, &err) : TSU_OK;
    }
    if (status != TSU_OK) {
        p->failures++;
        log_warning("station %s: %s", p->in_hand.point.id, err.message);
    }
    db_release(d.db);
    api_settings_release(settings);
    free(p->answer.body);
    p->answer = (fetch_response){0};
    p->in_hand = (station_config){0};
}

static void on_answer(void *context, const fetch_response *response)
{
    station_poller *p = context;
    p->transfer = NULL;
    p->answer = *response;
    for (size_t k = 0; k < p->settings.count; k++)
        if (fetch_same_origin(p->in_hand.url, p->settings.items[k].url,
                              (char[FETCH_URL_SIZE]){""}) &&
            response->retry_after_s > 0)
            p->asked_s[k] = clock_steady_s() + fmin(response->retry_after_s, 3600);
    chore_start(&p->chore);
}

static void ask_most_overdue(chore *c)
{
    station_poller *p = c->context;
    const double now_s = clock_steady_s();
    size_t chosen = p->settings.count;
    for (size_t k = 0; k < p->settings.count; k++) {
        const station_config *s = &p->settings.items[k];
        if (now_s >= p->asked_s[k] + (p->event_is_open ? s->event_s : s->rest_s) &&
            (chosen == p->settings.count || p->asked_s[k] < p->asked_s[chosen]))
            chosen = k;
    }
    if (c->stopping || chosen == p->settings.count)
        return;
    p->asked_s[chosen] = now_s;
    p->in_hand = p->settings.items[chosen];
    fetch_request request = {.timeout_s = TIMEOUT_S, .max_size = LARGEST_ANSWER};
    snprintf(request.url, sizeof request.url, "%s", p->in_hand.url);
    /* A failure is logged as an answer on the next tick. */
    fetch_start(p->fetcher, &request, on_answer, p, &p->transfer, &p->answer.error);
}

static void on_tick(uv_timer_t *timer)
{
    station_poller *p = timer->data;
    if (p->settings.count && !p->transfer && !p->chore.running)
        chore_start(&p->chore);
}

static void measure(void *context, FILE *out)
{
    metric_write(out, "tsunamid_station_failures_total", "counter",
                 "Requests for sea level that failed.",
                 (double)((station_poller *)context)->failures);
}

tsu_status station_poller_start(station_poller *p, uv_loop_t *loop, api *a, tsu_error *err)
{
    *p = (station_poller){
        .api = a,
        .chore = {.loop = loop, .work = work, .conclude = ask_most_overdue, .context = p}};
    uv_timer_init(loop, &p->timer);
    p->timer.data = p;
    api_add_monitor(a, (api_monitor){.measure = measure, .context = p});
    return fetcher_create(loop, &p->fetcher, err);
}

void station_poller_configure(station_poller *p, station_settings *settings)
{
    double *asked_s = calloc(settings->count + 1, sizeof *asked_s);
    if (!asked_s) {
        log_error("there is no memory for the stations, so they stay as they were");
        return;
    }
    free(p->settings.items);
    free(p->asked_s);
    p->settings = *settings;
    *settings = (station_settings){0};
    p->asked_s = asked_s;
    for (size_t k = 0; k < p->settings.count; k++)
        asked_s[k] = -INFINITY;
    uv_timer_start(&p->timer, on_tick, 0, p->settings.count ? TICK_MS : 0);
}

void station_poller_stop(station_poller *p)
{
    chore_stop(&p->chore);
    fetch_cancel(p->transfer);
    fetcher_close(p->fetcher);
    free(p->settings.items);
    free(p->asked_s);
    p->settings = (station_settings){0};
}
