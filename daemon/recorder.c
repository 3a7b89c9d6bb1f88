#include "daemon/recorder.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "api/common/clock.h"
#include "api/common/log.h"
#include "daemon/run_metrics.h"

static const double RETRY_S = 1;

struct recorder {
    db *db;
    pthread_t thread;
    _Atomic double busy_since_s, snapshot_cost_s;
    run_metrics metrics;

    pthread_mutex_t lock; /* guards the rest, and the recorder's part of each recording */
    pthread_cond_t changed;
    recording *waiting; /* oldest first */
    int64_t finishing;  /* the run whose ending is being stored, or 0 */
    bool stopping;
};

static void enqueue(recorder *r, recording *item)
{
    if (item->waiting)
        return;
    recording **link = &r->waiting;
    while (*link)
        link = &(*link)->next;
    *link = item;
    item->next = NULL;
    item->waiting = true;
    pthread_cond_signal(&r->changed);
}

double recorder_report(recorder *r, recording *item)
{
    double start_s = clock_steady_s();
    snapshot shot;
    if (job_snapshot(&item->job, &shot, NULL) == TSU_OK) { /* else the next one will do */
        pthread_mutex_lock(&r->lock);
        snapshot overtaken = item->snapshot;
        item->snapshot = shot;
        item->has_snapshot = true;
        enqueue(r, item);
        pthread_mutex_unlock(&r->lock);
        shot = overtaken;
    }
    db_results_clear(&shot.results);
    return clock_steady_s() - start_s + r->snapshot_cost_s;
}

void recorder_finish(recorder *r, recording *item, run_ending ending)
{
    pthread_mutex_lock(&r->lock);
    item->ending = ending;
    enqueue(r, item);
    pthread_mutex_unlock(&r->lock);
}

bool recorder_is_finishing(recorder *r, int64_t run)
{
    pthread_mutex_lock(&r->lock);
    bool found = r->finishing == run;
    for (const recording *item = r->waiting; item; item = item->next)
        found |= item->ending != ENDING_NONE && item->job.run.id == run;
    pthread_mutex_unlock(&r->lock);
    return found;
}

int recorder_backlog(recorder *r)
{
    pthread_mutex_lock(&r->lock);
    int count = r->finishing != 0;
    for (const recording *item = r->waiting; item; item = item->next)
        count += item->ending != ENDING_NONE;
    pthread_mutex_unlock(&r->lock);
    return count;
}

double recorder_busy_since_s(recorder *r)
{
    return r->busy_since_s;
}

static double processor_time_s(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

/* A snapshot that cannot be stored is no loss: the ending carries everything. */
static void store_snapshot(recorder *r, recording *item, snapshot *shot)
{
    double start_s = processor_time_s();
    if (item->source_is_stored)
        shot->source = NULL;
    tsu_error err;
    item->source_is_stored |= snapshot_store(shot, r->db, &err) == TSU_OK;
    r->snapshot_cost_s = processor_time_s() - start_s;
}

static void note_done(recorder *r, const job *j)
{
    const db_run *run = &j->run;
    double wall_s = forecast_summarise(j->forecast).wall_s, answer_s = db_now_s() - run->queued_s;
    run_metrics_count_done(&r->metrics, wall_s, fmax(0, answer_s));
    log_info("run %" PRId64 " (%s on %s) is done after %.2f s, %.2f s of it in the time loop",
             run->id, run->event_id, run->region, answer_s, wall_s);
}

static void note_failure(recorder *r, const recording *item)
{
    const db_run *run = &item->job.run;
    run_metrics_count_failure(&r->metrics);
    log_error("run %" PRId64 " (%s on %s) failed: %s", run->id, run->event_id, run->region,
              item->failure.message);
}

/* True once the store says how the run ended, by this write or by another's. */
static bool try_ending(recorder *r, recording *item)
{
    tsu_error err;
    if (item->ending == ENDING_DONE) {
        tsu_status status = job_store_results(&item->job, r->db, &item->failure);
        if (status == TSU_OK)
            note_done(r, &item->job);
        if (status == TSU_OK || status == TSU_CONFLICT)
            return true;
        tsu_error_prefix(&item->failure, "the results could not be stored");
    }
    tsu_status status = job_store_failure(&item->job, r->db, item->failure.message, &err);
    if (status == TSU_OK)
        note_failure(r, item);
    return status == TSU_OK || status == TSU_CONFLICT;
}

/* False if the daemon is stopping. The run then stays `running`, and the next start requeues it. */
static bool wait_to_retry(recorder *r)
{
    r->busy_since_s = NAN;
    double until_s = clock_steady_s() + RETRY_S;
    pthread_mutex_lock(&r->lock);
    while (!r->stopping && clock_wait(&r->changed, &r->lock, until_s))
        continue;
    bool again = !r->stopping;
    pthread_mutex_unlock(&r->lock);
    r->busy_since_s = clock_steady_s();
    return again;
}

static void store_ending(recorder *r, recording *item)
{
    if (item->ending == ENDING_REQUEUED) {
        tsu_error err;
        tsu_status status = db_begin(r->db, DB_WRITE_RELAXED, &err);
        if (status == TSU_OK)
            db_end(r->db, db_run_requeue(r->db, item->job.run.id, true, &err), &err);
    } else if (item->ending != ENDING_DROPPED) {
        while (!try_ending(r, item) && wait_to_retry(r))
            continue;
    }
    job_clear(&item->job);
    free(item);
}

/* Called with the lock, which it lets go while it writes. */
static void store_first(recorder *r)
{
    recording *item = r->waiting;
    r->waiting = item->next;
    snapshot shot = item->snapshot;
    run_ending ending = item->ending;
    bool worth_storing = item->has_snapshot && (ending == ENDING_NONE || ending == ENDING_FAILED);
    item->snapshot = (snapshot){0};
    item->waiting = item->has_snapshot = false;
    r->finishing = ending == ENDING_NONE ? 0 : item->job.run.id;
    pthread_mutex_unlock(&r->lock);

    r->busy_since_s = clock_steady_s();
    if (worth_storing)
        store_snapshot(r, item, &shot);
    db_results_clear(&shot.results);
    if (ending != ENDING_NONE)
        store_ending(r, item);
    r->busy_since_s = NAN;

    pthread_mutex_lock(&r->lock);
    r->finishing = 0;
}

static void *record(void *context)
{
    recorder *r = context;
    pthread_mutex_lock(&r->lock);
    while (r->waiting || !r->stopping) {
        if (r->waiting)
            store_first(r);
        else
            pthread_cond_wait(&r->changed, &r->lock);
    }
    pthread_mutex_unlock(&r->lock);
    return NULL;
}

tsu_status recorder_start(api *a, recorder **out, tsu_error *err)
{
    *out = NULL;
    recorder *r = malloc(sizeof *r);
    if (!r)
        return tsu_no_memory(err);
    *r = (recorder){.busy_since_s = NAN,
                    .metrics.lock = PTHREAD_MUTEX_INITIALIZER,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER};
    tsu_status status = db_acquire(a->store, &r->db, err);
    if (status == TSU_OK && pthread_create(&r->thread, NULL, record, r))
        status = tsu_fail(err, TSU_NO_MEMORY, "cannot start a thread");
    if (status == TSU_OK) {
        api_add_monitor(a, (api_monitor){.measure = run_metrics_write, .context = &r->metrics});
        *out = r;
        return TSU_OK;
    }
    db_release(r->db);
    free(r);
    return status;
}

void recorder_stop(recorder *r)
{
    if (!r)
        return;
    pthread_mutex_lock(&r->lock);
    r->stopping = true;
    pthread_cond_signal(&r->changed);
    pthread_mutex_unlock(&r->lock);
    pthread_join(r->thread, NULL);
    db_release(r->db);
    free(r);
}
