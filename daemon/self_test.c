#include "daemon/self_test.h"

#include <math.h>

#include "api/common/log.h"
#include "db/upkeep.h"
#include "scenarios/text/fields.h"

static const double RETRY_S = 30; /* after a failure, which may have been a passing one */

static tsu_status read_event(const char *path, event *out, tsu_error *err)
{
    *out = event_empty();
    json_t *json = NULL;
    tsu_status status = fields_read(path, &json, err);
    if (status == TSU_OK && (status = event_from_json(json, out, err)) != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    json_decref(json);
    return status;
}

tsu_status self_test_check(const self_test_settings *settings, tsu_error *err)
{
    const trial_expectation *expected = &settings->expected;
    if (!settings->event[0] && !expected->point[0] && !expected->max_height_m)
        return TSU_OK;
    if (!settings->event[0] || !expected->point[0] || !(expected->min_height_m > 0) ||
        expected->max_height_m < expected->min_height_m)
        return tsu_fail(err, TSU_INVALID,
                        "[self_test] needs event, point, min_height_m and a larger max_height_m "
                        "together");
    event e;
    tsu_status status = read_event(settings->event, &e, err);
    event_clear(&e);
    return status;
}

static tsu_status try_own_event(self_test *t, tsu_error *err)
{
    const api_settings *settings = api_hold_settings(t->api);
    event e;
    tsu_status status = read_event(t->in_use.event, &e, err);
    if (status == TSU_OK) {
        status =
            trial_on_regions(&settings->desk, &e, &t->in_use.expected, &t->chore.stopping, err);
        if (status != TSU_OK)
            tsu_error_prefix(err, "the configured event");
    }
    event_clear(&e);
    api_settings_release(settings);
    return status;
}

/* A failure shows as the store's own, which clears as soon as there is room. */
static void try_store(self_test *t)
{
    tsu_error err;
    db *d;
    if (db_acquire(t->api->store, &d, &err) == TSU_OK && db_try_writing(d, &err) != TSU_OK)
        log_error("self-test: %s", err.message);
    db_release(d);
}

static void test(chore *c)
{
    self_test *t = c->context;
    bool on = t->in_use.interval_h > 0;
    tsu_error err = {""};
    tsu_status status = on ? trial_against_theory(&c->stopping, &err) : TSU_OK;
    if (on && status == TSU_OK && t->in_use.event[0])
        status = try_own_event(t, &err);
    if (c->stopping)
        return;
    if (on)
        try_store(t);

    pthread_mutex_lock(&t->lock);
    t->failed = status != TSU_OK;
    t->failure = err;
    if (on && !t->failed)
        t->passed_s = db_now_s();
    pthread_mutex_unlock(&t->lock);
    if (status != TSU_OK)
        log_error("the self-test failed: %s", err.message);
    else if (on)
        log_info("the self-test passed");
}

static void prepare(chore *c)
{
    self_test *t = c->context;
    t->in_use = t->settings;
    uv_timer_stop(&t->timer);
}

static void on_due(uv_timer_t *timer)
{
    chore_start(timer->data);
}

static void schedule_next(chore *c)
{
    self_test *t = c->context;
    double wait_s = fmin(3600 * t->settings.interval_h, t->failed ? RETRY_S : INFINITY);
    if (wait_s > 0 && !c->stopping)
        uv_timer_start(&t->timer, on_due, (uint64_t)(1000 * wait_s), 0);
}

static void check(void *context, json_t *checks)
{
    self_test *t = context;
    pthread_mutex_lock(&t->lock);
    api_add_check(checks, "self_test", !t->failed, t->failed ? t->failure.message : NULL);
    pthread_mutex_unlock(&t->lock);
}

static void measure(void *context, FILE *out)
{
    self_test *t = context;
    pthread_mutex_lock(&t->lock);
    metric_write(out, "tsunamid_self_test_failed", "gauge", "1 if the last self-test failed.",
                 t->failed);
    metric_write(out, "tsunamid_self_test_passed_timestamp_seconds", "gauge",
                 "When the self-test last passed.", t->passed_s);
    pthread_mutex_unlock(&t->lock);
}

void self_test_start(self_test *t, uv_loop_t *loop, api *a)
{
    *t = (self_test){.api = a,
                     .chore = {.loop = loop,
                               .prepare = prepare,
                               .work = test,
                               .conclude = schedule_next,
                               .context = t},
                     .lock = PTHREAD_MUTEX_INITIALIZER};
    uv_timer_init(loop, &t->timer);
    t->timer.data = &t->chore;
    api_add_monitor(a, (api_monitor){check, measure, t});
}

void self_test_configure(self_test *t, const self_test_settings *settings)
{
    t->settings = *settings;
    chore_start(&t->chore);
}

void self_test_stop(self_test *t)
{
    chore_stop(&t->chore);
}
