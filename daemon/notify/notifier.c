#include "daemon/notify/notifier.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/clock.h"
#include "api/common/log.h"
#include "db/deliveries.h"

static const double LOOK_S = 1.0, FIRST_RETRY_S = 1.0, LONGEST_RETRY_S = 60.0;

/* A check must fail for this long to be news, since a feed has not answered when it starts. */
static const double UNWELL_AFTER_S = 3.0;

typedef struct {
    notifier *owner;
    const receiver *to;
    pthread_t thread;
    tsu_error trouble; /* under the lock; empty while all is well */
} courier;

struct notifier {
    api *api;
    receiver_list receivers;
    audience audiences[RECEIVERS_MAX];
    courier couriers[RECEIVERS_MAX];
    pthread_t herald;
    bool has_herald;
    json_t
        *unwell; /* the herald's: each failing check, with when it began, or true once it is told */

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t woken;
    size_t courier_count;
    uint64_t writes;
    atomic_bool stopping;
};

void notifier_wake(notifier *n)
{
    pthread_mutex_lock(&n->lock);
    n->writes++;
    pthread_cond_broadcast(&n->woken);
    pthread_mutex_unlock(&n->lock);
}

/* Unless `seen` is NULL, a write since that count ends it early. */
static void rest(notifier *n, double for_s, uint64_t *seen)
{
    const double until_s = clock_steady_s() + for_s;
    pthread_mutex_lock(&n->lock);
    while (!n->stopping && !(seen && *seen != n->writes) &&
           clock_wait(&n->woken, &n->lock, until_s))
        continue;
    if (seen)
        *seen = n->writes;
    pthread_mutex_unlock(&n->lock);
}

/* The store is not held while the receiver is waited for. */
static tsu_status deliver_one(courier *c, bool *found, tsu_error *err)
{
    db *d = NULL;
    int64_t key = 0;
    char *message = NULL;
    tsu_status status = db_acquire(c->owner->api->store, &d, err);
    if (status == TSU_OK)
        status = db_delivery_next(d, c->to->audience.name, &key, &message, err);
    db_release(d);
    *found = message;
    if (status == TSU_OK && message)
        status = receiver_send(c->to, message, &c->owner->stopping, err);
    free(message);
    if (status != TSU_OK || !*found ||
        (status = db_acquire(c->owner->api->store, &d, err)) != TSU_OK)
        return status;
    if ((status = db_begin(d, DB_WRITE_RELAXED, err)) == TSU_OK)
        status = db_end(d, db_delivery_done(d, key, db_now_s(), err), err);
    db_release(d);
    return status;
}

static void *carry(void *context)
{
    courier *c = context;
    notifier *n = c->owner;
    uint64_t seen = 0;
    for (double retry_s = FIRST_RETRY_S; !n->stopping;) {
        tsu_error err = {""};
        bool found = false, failed = deliver_one(c, &found, &err) != TSU_OK;
        pthread_mutex_lock(&n->lock);
        c->trouble = failed ? err : (tsu_error){""};
        pthread_mutex_unlock(&n->lock);
        if (failed && !n->stopping)
            log_warning("cannot notify %s, and will try again in %.0f s: %s", c->to->audience.name,
                        retry_s, err.message);
        if (failed || !found)
            rest(n, failed ? retry_s : LONGEST_RETRY_S, failed ? NULL : &seen);
        retry_s = failed ? fmin(2.0 * retry_s, LONGEST_RETRY_S) : FIRST_RETRY_S;
    }
    return NULL;
}

static tsu_status weigh_check(notifier *n, const desk *d, const json_t *check, tsu_error *err)
{
    const char *name = json_string_value(json_object_get(check, "name"));
    const bool ok = json_is_true(json_object_get(check, "ok"));
    const json_t *since = json_object_get(n->unwell, name);
    const bool is_news =
        ok ? json_is_true(since)
           : json_is_real(since) && clock_steady_s() - json_real_value(since) >= UNWELL_AFTER_S;
    tsu_status status =
        is_news ? announce_health(d, n->audiences, n->receivers.count, name, ok,
                                  json_string_value(json_object_get(check, "detail")), err)
                : TSU_OK;
    if (status == TSU_OK && ok)
        json_object_del(n->unwell, name);
    else if (status == TSU_OK && (is_news || !since))
        json_object_set_new(n->unwell, name, is_news ? json_true() : json_real(clock_steady_s()));
    return status;
}

static tsu_status watch_health(notifier *n, const desk *d, tsu_error *err)
{
    json_t *checks = json_array();
    for (const api_monitor *m = n->api->monitors; m < n->api->monitors + n->api->monitor_count; m++)
        if (m->check)
            m->check(m->context, checks);
    tsu_status status = TSU_OK;
    for (size_t k = 0; status == TSU_OK && k < json_array_size(checks); k++)
        status = weigh_check(n, d, json_array_get(checks, k), err);
    json_decref(checks);
    return status;
}

static void *proclaim(void *context)
{
    notifier *n = context;
    for (uint64_t seen = 0; !n->stopping;) {
        const api_settings *settings = api_hold_settings(n->api);
        desk d = api_desk(n->api, settings, "notifier");
        tsu_error err;
        bool found = false;
        tsu_status status = db_acquire(n->api->store, &d.db, &err);
        if (status == TSU_OK)
            status = announce_next_event(&d, n->audiences, n->receivers.count, &found, &err);
        if (status == TSU_OK)
            status = watch_health(n, &d, &err);
        db_release(d.db);
        api_settings_release(settings);
        if (status != TSU_OK)
            log_error("cannot tell the receivers: %s", err.message);
        if (status != TSU_OK || !found)
            rest(n, LOOK_S, status == TSU_OK ? &seen : NULL);
    }
    return NULL;
}

static void check(void *context, json_t *checks)
{
    notifier *n = context;
    pthread_mutex_lock(&n->lock);
    for (const courier *c = n->couriers; c < n->couriers + n->courier_count; c++) {
        char name[AUDIENCE_NAME_SIZE + 8];
        snprintf(name, sizeof name, "notify %s", c->to->audience.name);
        api_add_check(checks, name, !*c->trouble.message,
                      *c->trouble.message ? c->trouble.message : NULL);
    }
    pthread_mutex_unlock(&n->lock);
}

static void stop_threads(notifier *n)
{
    n->stopping = true;
    notifier_wake(n);
    if (n->has_herald)
        pthread_join(n->herald, NULL);
    for (size_t k = 0; k < n->courier_count; k++)
        pthread_join(n->couriers[k].thread, NULL);
    pthread_mutex_lock(&n->lock);
    n->courier_count = 0;
    pthread_mutex_unlock(&n->lock);
    n->has_herald = false;
    n->stopping = false;
}

void notifier_configure(notifier *n, const receiver_list *receivers)
{
    stop_threads(n);
    n->receivers = *receivers;
    pthread_mutex_lock(&n->lock);
    for (size_t k = 0; k < receivers->count && n->courier_count == k; k++) {
        n->audiences[k] = receivers->items[k].audience;
        n->couriers[k] = (courier){.owner = n, .to = &n->receivers.items[k]};
        n->courier_count +=
            pthread_create(&n->couriers[k].thread, NULL, carry, &n->couriers[k]) == 0;
    }
    pthread_mutex_unlock(&n->lock);
    n->has_herald = receivers->count && pthread_create(&n->herald, NULL, proclaim, n) == 0;
    if (n->courier_count < receivers->count || (receivers->count && !n->has_herald))
        log_error("cannot start the threads that notify; reload to try again");
}

tsu_status notifier_create(api *a, notifier **out, tsu_error *err)
{
    notifier *n = *out = calloc(1, sizeof *n);
    if (!n)
        return tsu_no_memory(err);
    n->api = a;
    n->unwell = json_object();
    pthread_mutex_init(&n->lock, NULL);
    pthread_cond_init(&n->woken, NULL);
    api_add_monitor(a, (api_monitor){.check = check, .context = n});
    return TSU_OK;
}

void notifier_destroy(notifier *n)
{
    if (!n)
        return;
    stop_threads(n);
    json_decref(n->unwell);
    pthread_cond_destroy(&n->woken);
    pthread_mutex_destroy(&n->lock);
    free(n);
}
