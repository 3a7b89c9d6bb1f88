#include "daemon/janitor.h"

#include <string.h>

#include "api/common/clock.h"
#include "api/common/log.h"
#include "db/sea_level.h"

enum { TICK_MS = 1000, PRUNE_EVERY_S = 60 };

/* Each step is a transaction of its own, and a pause follows it, so a submission waits for one at
 * the most. */
static tsu_status end_step(db *d, tsu_status status, tsu_error *err)
{
    status = db_end(d, status, err);
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    return status;
}

static tsu_status prune_results(janitor *j, db *d, tsu_error *err)
{
    tsu_status status = TSU_OK;
    long counts[PRUNED_EVENT + 1] = {0};
    while (status == TSU_OK && !counts[PRUNED_NOTHING] && !j->chore.stopping) {
        db_pruned pruned = PRUNED_NOTHING;
        status = db_begin(d, DB_WRITE_RELAXED, err);
        if (status == TSU_OK)
            status = db_prune_one(d, &j->in_use, db_now_s(), &pruned, err);
        status = end_step(d, status, err);
        counts[pruned] += status == TSU_OK;
    }
    if (counts[PRUNED_FIELDS] || counts[PRUNED_EVENT])
        log_info("retention pruned the fields of %ld runs, and %ld events", counts[PRUNED_FIELDS],
                 counts[PRUNED_EVENT]);
    return status;
}

/* A mesh is in memory before it is stored, so one that is being loaded is never taken. */
static tsu_status prune_meshes(janitor *j, db *d, tsu_error *err)
{
    char last[DB_CHECKSUM_SIZE] = "", unused[DB_CHECKSUM_SIZE];
    tsu_status status;
    do {
        unused[0] = '\0';
        status = db_begin(d, DB_WRITE_RELAXED, err);
        if (status == TSU_OK)
            status = db_mesh_find_unused(d, last, unused, err);
        if (status == TSU_OK && unused[0] && !catalog_has(j->api->catalog, unused))
            status = db_mesh_remove(d, unused, err);
        status = end_step(d, status, err);
        memcpy(last, unused, sizeof last);
    } while (status == TSU_OK && last[0]);
    return status;
}

static tsu_status prune_samples(db *d, tsu_error *err)
{
    tsu_status status = db_begin(d, DB_WRITE_RELAXED, err);
    return end_step(d, status == TSU_OK ? db_samples_prune(d, db_now_s(), err) : status, err);
}

static tsu_status shrink_file(janitor *j, db *d, tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (bool shrunk = true; status == TSU_OK && shrunk && !j->chore.stopping;) {
        status = db_begin(d, DB_WRITE_RELAXED, err);
        if (status == TSU_OK)
            status = db_shrink(d, &shrunk, err);
        status = end_step(d, status, err);
    }
    return status;
}

static void tidy(chore *c)
{
    janitor *j = c->context;
    tsu_error err;
    db *d;
    tsu_status status = db_acquire(j->api->store, &d, &err);
    if (status == TSU_OK)
        status = prune_results(j, d, &err);
    if (status == TSU_OK)
        status = prune_meshes(j, d, &err);
    if (status == TSU_OK)
        status = prune_samples(d, &err);
    if (status == TSU_OK)
        status = shrink_file(j, d, &err);
    if (!db_pool_writable(j->api->store, NULL)) {
        if (d && db_try_writing(d, &err) == TSU_OK)
            log_info("the store can be written again");
    } else if (status != TSU_OK) {
        log_error("cannot prune the store: %s", err.message);
    }
    db_release(d);
}

static void prepare(chore *c)
{
    janitor *j = c->context;
    j->in_use = j->retention;
    j->due_s = clock_steady_s() + PRUNE_EVERY_S;
}

static void on_tick(uv_timer_t *timer)
{
    janitor *j = timer->data;
    if (clock_steady_s() >= j->due_s || !db_pool_writable(j->api->store, NULL))
        chore_start(&j->chore);
}

void janitor_start(janitor *j, uv_loop_t *loop, api *a)
{
    *j = (janitor){.api = a,
                   .chore = {.loop = loop, .prepare = prepare, .work = tidy, .context = j}};
    uv_timer_init(loop, &j->timer);
    j->timer.data = j;
    uv_timer_start(&j->timer, on_tick, TICK_MS, TICK_MS);
}

void janitor_configure(janitor *j, const db_retention *retention)
{
    j->retention = *retention;
    chore_start(&j->chore);
}

void janitor_stop(janitor *j)
{
    chore_stop(&j->chore);
}
