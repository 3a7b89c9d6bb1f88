#include "daemon/poll/poller.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/log.h"
#include "api/common/values.h"
#include "daemon/poll/feed.h"
#include "scenarios/text/fields.h"

/* A feed on the loop. It is in one state at a time: waiting on its timer, fetching, or storing, and
 * while it stores, a thread of the pool has `feed` and `response` to itself. */
typedef struct {
    poller *owner;
    feed feed;
    feed_health shown; /* a copy for the server's threads, under the poller's lock */

    uv_timer_t timer;
    fetch *transfer;
    uv_work_t work;
    fetch_response response;
    bool storing, retired;
} polled_feed;

struct poller {
    uv_loop_t *loop;
    api *api;
    fetcher *fetcher;
    pthread_mutex_t lock; /* guards the list against the server's threads */
    polled_feed *feeds[FEEDS_MAX];
    size_t count;
    size_t configured; /* more than count if memory ran out */
    int storing;       /* feeds, retired ones too */
};

static double clock_s(void)
{
    return 1e-9 * (double)uv_hrtime();
}

static void on_due(uv_timer_t *timer);

static void free_feed(uv_handle_t *timer)
{
    free(timer->data);
}

static void store(uv_work_t *work)
{
    polled_feed *f = work->data;
    feed_take(&f->feed, f->owner->api, &f->response, clock_s());
    free(f->response.body);
}

static void on_stored(uv_work_t *work, int status)
{
    (void)status; /* it is never cancelled */
    polled_feed *f = work->data;
    f->storing = false;
    f->owner->storing--;
    if (f->retired) {
        uv_close((uv_handle_t *)&f->timer, free_feed);
        return;
    }
    pthread_mutex_lock(&f->owner->lock);
    f->shown = f->feed.health;
    pthread_mutex_unlock(&f->owner->lock);
    uv_timer_start(&f->timer, on_due, 0, 0);
}

static void on_fetched(void *context, const fetch_response *response)
{
    polled_feed *f = context;
    f->transfer = NULL;
    f->response = *response;
    f->storing = true;
    f->owner->storing++;
    uv_queue_work(f->timer.loop, &f->work, store, on_stored);
}

static void on_due(uv_timer_t *timer)
{
    polled_feed *f = timer->data;
    double wait_s = feed_next(&f->feed, clock_s());
    fetch_response failure = {0};
    if (wait_s > 0)
        uv_timer_start(timer, on_due, (uint64_t)ceil(1000 * wait_s), 0);
    else if (fetch_start(f->owner->fetcher, &f->feed.request, on_fetched, f, &f->transfer,
                         &failure.error) != TSU_OK)
        on_fetched(f, &failure);
}

static polled_feed *start_feed(poller *p, const feed_config *config)
{
    polled_feed *f = calloc(1, sizeof *f);
    if (!f) {
        log_error("feed %s cannot start: out of memory", config->name);
        return NULL;
    }
    f->owner = p;
    feed_init(&f->feed, config, clock_s());
    f->shown = f->feed.health;
    uv_timer_init(p->loop, &f->timer);
    f->timer.data = f->work.data = f;
    uv_timer_start(&f->timer, on_due, 0, 0);
    log_info("feed %s is polled every %g s", config->name, config->interval_s);
    return f;
}

static void retire(polled_feed *f)
{
    if (!f)
        return;
    f->retired = true;
    fetch_cancel(f->transfer);
    if (!f->storing)
        uv_close((uv_handle_t *)&f->timer, free_feed);
}

static bool same_config(const feed_config *a, const feed_config *b)
{
    return strcmp(a->name, b->name) == 0 && strcmp(a->url, b->url) == 0 && a->type == b->type &&
           a->interval_s == b->interval_s && a->timeout_s == b->timeout_s &&
           a->max_mb == b->max_mb && a->silent_after_s == b->silent_after_s &&
           a->window_h == b->window_h && a->page_size == b->page_size;
}

void poller_reload(poller *p, const feed_settings *feeds)
{
    const feed_config *configs = feeds ? feeds->feeds : NULL;
    size_t count = feeds ? feeds->feed_count : 0;
    pthread_mutex_lock(&p->lock);
    polled_feed *old[FEEDS_MAX];
    size_t old_count = p->count;
    memcpy(old, p->feeds, sizeof old);
    p->count = 0;
    p->configured = count;
    for (size_t i = 0; i < count; i++) {
        size_t k = 0;
        while (k < old_count && !(old[k] && same_config(&old[k]->feed.config, &configs[i])))
            k++;
        polled_feed *f = k < old_count ? old[k] : start_feed(p, &configs[i]);
        if (k < old_count)
            old[k] = NULL;
        if (f)
            p->feeds[p->count++] = f;
    }
    pthread_mutex_unlock(&p->lock);
    for (size_t k = 0; k < old_count; k++)
        retire(old[k]);
}

static void check(void *context, json_t *checks)
{
    poller *p = context;
    pthread_mutex_lock(&p->lock);
    for (size_t i = 0; i < p->count; i++) {
        const polled_feed *f = p->feeds[i];
        char name[FEED_NAME_SIZE + 8], detail[512];
        snprintf(name, sizeof name, "feed %s", f->feed.config.name);
        bool well = feed_is_well(&f->feed.config, &f->shown, clock_s(), detail, sizeof detail);
        api_add_check(checks, name, well, detail);
    }
    if (p->count < p->configured)
        api_add_check(checks, "feeds", false, "a feed could not start; reload to try again");
    pthread_mutex_unlock(&p->lock);
}

static json_t *list_feeds(void *context)
{
    poller *p = context;
    json_t *list = json_array();
    pthread_mutex_lock(&p->lock);
    for (size_t i = 0; i < p->count && list; i++) {
        const polled_feed *f = p->feeds[i];
        char detail[512];
        bool well = feed_is_well(&f->feed.config, &f->shown, clock_s(), detail, sizeof detail);
        json_t *item =
            json_pack("{s:s, s:b, s:o, s:o}", "name", f->feed.config.name, "healthy", well, "age_s",
                      fields_real_or_null(round(clock_s() - f->shown.answered_s)), "error",
                      well && !f->shown.failures ? json_null() : text_or_null(detail));
        if (json_array_append_new(list, item) != 0) {
            json_decref(list);
            list = NULL;
        }
    }
    pthread_mutex_unlock(&p->lock);
    return list;
}

static const struct {
    const char *name, *type, *help;
} metrics[] = {
    {"tsunamid_feed_up", "gauge", "1 unless the feed is failing or silent."},
    {"tsunamid_feed_answer_age_seconds", "gauge", "Time since its list last answered."},
    {"tsunamid_feed_change_age_seconds", "gauge", "Time since its list last changed."},
    {"tsunamid_feed_requests_total", "counter", "Requests for its list, details and models."},
    {"tsunamid_feed_failures_total", "counter", "Readings of its list that failed."},
    {"tsunamid_feed_follow_failures_total", "counter", "Details and models that were not had."},
    {"tsunamid_feed_revisions_total", "counter", "Revisions of events that it made."},
    {"tsunamid_feed_rejected_total", "counter", "Events in it that were rejected."},
};

static double metric_value(const polled_feed *f, size_t metric)
{
    const feed_health *h = &f->shown;
    const double now_s = clock_s();
    const double values[sizeof metrics / sizeof *metrics] = {
        feed_is_well(&f->feed.config, h, now_s, NULL, 0),
        now_s - h->answered_s,
        now_s - h->changed_s,
        (double)h->requests,
        (double)h->list_failures,
        (double)h->follow_failures,
        (double)h->revisions,
        (double)h->rejected,
    };
    return values[metric];
}

static void measure(void *context, FILE *out)
{
    poller *p = context;
    pthread_mutex_lock(&p->lock);
    for (size_t m = 0; m < sizeof metrics / sizeof *metrics && p->count > 0; m++) {
        metric_describe(out, metrics[m].name, metrics[m].type, metrics[m].help);
        for (size_t i = 0; i < p->count; i++) {
            double value = metric_value(p->feeds[i], m);
            if (!isnan(value))
                fprintf(out, "%s{feed=\"%s\"} %.12g\n", metrics[m].name,
                        p->feeds[i]->feed.config.name, value);
        }
    }
    pthread_mutex_unlock(&p->lock);
}

tsu_status poller_start(uv_loop_t *loop, api *a, const feed_settings *feeds, poller **out,
                        tsu_error *err)
{
    *out = NULL;
    poller *p = malloc(sizeof *p);
    if (!p)
        return tsu_no_memory(err);
    *p = (poller){.loop = loop, .api = a, .lock = PTHREAD_MUTEX_INITIALIZER};
    tsu_status status = fetcher_create(loop, &p->fetcher, err);
    if (status != TSU_OK) {
        free(p);
        return status;
    }
    poller_reload(p, feeds);
    api_add_monitor(a, (api_monitor){.check = check, .measure = measure, .context = p});
    a->list_feeds = list_feeds;
    a->poller = p;
    *out = p;
    return TSU_OK;
}

void poller_stop(poller *p)
{
    if (!p)
        return;
    p->api->list_feeds = NULL;
    poller_reload(p, NULL);
    while (p->storing > 0)
        uv_run(p->loop, UV_RUN_ONCE);
    fetcher_close(p->fetcher);
    pthread_mutex_destroy(&p->lock);
    free(p);
}
