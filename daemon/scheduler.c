#include "daemon/scheduler.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "api/common/clock.h"
#include "api/common/log.h"
#include "daemon/recorder.h"

enum {
    MAX_IN_MEMORY = 4, /* the running run and those set aside; one more would start again */
    MAX_BACKLOG = 3,   /* ended runs that wait for the recorder, with their memory */
    MAX_ATTEMPTS = 5,
};

static const double SLICE_S = 0.02;
static const double IDLE_S = 1; /* between looks at the queue, should a look fail */

struct scheduler {
    api *api;
    job_settings settings;
    launcher_list launchers; /* a copy, since a reload replaces the configuration */
    recorder *recorder;
    pthread_t thread;
    _Atomic double busy_since_s;

    /* The worker's own. The last of the stack is the most urgent, and the only one that runs. */
    db *db;
    recording *stack[MAX_IN_MEMORY];
    int depth;
    bool top_is_running; /* as the store has it */
    double report_at_s;

    pthread_mutex_t lock;
    pthread_cond_t woken;
    atomic_bool stale, stopping;
};

void scheduler_wake(scheduler *s)
{
    pthread_mutex_lock(&s->lock);
    s->stale = true;
    pthread_cond_signal(&s->woken);
    pthread_mutex_unlock(&s->lock);
}

static void rest(scheduler *s, double for_s)
{
    s->busy_since_s = NAN;
    double until_s = clock_steady_s() + for_s;
    pthread_mutex_lock(&s->lock);
    while (!s->stale && clock_wait(&s->woken, &s->lock, until_s))
        continue;
    s->stale = true;
    pthread_mutex_unlock(&s->lock);
}

static void finish(scheduler *s, int place, run_ending ending)
{
    recorder_finish(s->recorder, s->stack[place], ending);
    if (place == --s->depth)
        s->top_is_running = false;
    for (; place < s->depth; place++)
        s->stack[place] = s->stack[place + 1];
    s->stale = true;
}

static void drop_stopped_runs(scheduler *s)
{
    for (int place = s->depth - 1; place >= 0; place--) {
        db_run run;
        tsu_status status = db_run_read(s->db, s->stack[place]->job.run.id, &run, NULL);
        if (status == TSU_NOT_FOUND || (status == TSU_OK && !run_is_active(run.state)))
            finish(s, place, ENDING_DROPPED);
    }
}

/* The first of the queue, passing over those that only wait to have their ending stored. */
static bool find_most_urgent(scheduler *s, db_run *out)
{
    db_run_list queue;
    bool found = false;
    db_runs_active(s->db, MAX_BACKLOG + MAX_IN_MEMORY + 1, &queue, NULL);
    for (size_t i = 0; i < queue.count && !found; i++) {
        found = !recorder_is_finishing(s->recorder, queue.items[i].id);
        *out = queue.items[i];
    }
    free(queue.items);
    return found;
}

static bool comes_before(const db_run *a, const db_run *b)
{
    return a->rank == b->rank ? a->id < b->id : a->rank < b->rank;
}

/* Says in the store that `run` is running, in place of the one that is. This is committed before
 * any work is done on it, so a run that kills the process has its attempts counted. */
static bool switch_to(scheduler *s, const db_run *run)
{
    tsu_error err;
    const db_run *yielding = s->top_is_running ? &s->stack[s->depth - 1]->job.run : NULL;
    tsu_status status = db_begin(s->db, DB_WRITE_RELAXED, &err);
    if (status == TSU_OK && yielding)
        status = db_run_set_aside(s->db, yielding->id, &err);
    if (status == TSU_OK)
        status = db_run_start(s->db, run->id, solver_isa_name(SOLVER_ISA_BEST), &err);
    if (db_end(s->db, status, &err) != TSU_OK)
        return false;
    if (yielding)
        log_info("run %" PRId64 " steps aside for run %" PRId64, yielding->id, run->id);
    return s->top_is_running = true;
}

static void begin_run(scheduler *s, const db_run *run)
{
    recording *item = calloc(1, sizeof *item);
    if (!item || !switch_to(s, run)) {
        free(item);
        return;
    }
    if (s->depth == MAX_IN_MEMORY)
        finish(s, 0, ENDING_REQUEUED);
    item->job = (job){.run = *run, .event = event_empty()};
    s->stack[s->depth++] = item;
    s->report_at_s = 0; /* travel times go out before the first step */
    if (job_prepare(&item->job, s->db, s->api->catalog, s->settings, &item->failure) != TSU_OK)
        finish(s, s->depth - 1, ENDING_FAILED);
}

static void choose_run(scheduler *s)
{
    drop_stopped_runs(s);
    if (recorder_backlog(s->recorder) >= MAX_BACKLOG) {
        if (s->top_is_running)
            s->stale = true; /* look again after the next slice */
        return;
    }
    const db_run *top = s->depth ? &s->stack[s->depth - 1]->job.run : NULL;
    db_run first;
    if (find_most_urgent(s, &first) && (!top || comes_before(&first, top)))
        begin_run(s, &first);
    else if (top && !s->top_is_running)
        switch_to(s, top);
}

/* Often at first and then once a second, but so that snapshots take at most 3 % of the time. */
static double report_interval_s(double run_s, double cost_s)
{
    return fmax(fmin(0.15 + run_s / 4, 1), cost_s / 0.03);
}

static void run_slice(scheduler *s)
{
    recording *item = s->stack[s->depth - 1];
    if (clock_steady_s() >= s->report_at_s) {
        double cost_s = recorder_report(s->recorder, item);
        double run_s = forecast_summarise(item->job.forecast).wall_s;
        s->report_at_s = clock_steady_s() + report_interval_s(run_s, cost_s);
    }
    const int edition = forecast_outlook_edition(item->job.forecast);
    if (forecast_advance(item->job.forecast, SLICE_S, &item->failure) != TSU_OK)
        finish(s, s->depth - 1, ENDING_FAILED);
    else if (forecast_done(item->job.forecast))
        finish(s, s->depth - 1, ENDING_DONE);
    else if (forecast_outlook_edition(item->job.forecast) != edition)
        s->report_at_s = 0; /* new ranges go out at once */
}

static void *work(void *context)
{
    scheduler *s = context;
    while (!s->stopping) {
        s->busy_since_s = clock_steady_s();
        if (atomic_exchange(&s->stale, false))
            choose_run(s);
        if (s->top_is_running)
            run_slice(s);
        else
            rest(s, recorder_backlog(s->recorder) ? SLICE_S : IDLE_S);
    }
    while (s->depth)
        finish(s, s->depth - 1, ENDING_REQUEUED);
    return NULL;
}

double scheduler_silence_s(scheduler *s)
{
    double now_s = clock_steady_s();
    return now_s - fmin(now_s, fmin(s->busy_since_s, recorder_busy_since_s(s->recorder)));
}

static tsu_status recover_run(db *d, const db_run *run, tsu_error *err)
{
    if (run->attempts < MAX_ATTEMPTS) {
        log_warning("run %" PRId64 " was interrupted, and will start again", run->id);
        return db_run_requeue(d, run->id, false, err);
    }
    tsu_error reason;
    tsu_error_set(&reason,
                  "the daemon died %d times during this run, so it will not be tried again; look "
                  "in the log for the cause, such as a lack of memory, then revise the event",
                  run->attempts);
    log_error("run %" PRId64 " failed: %s", run->id, reason.message);
    return db_run_end(d, run->id, RUN_FAILED, reason.message, err);
}

/* On a full disk this fails, but stored results should be served all the same, and the worker will
 * take up an interrupted run as it finds it. */
static void recover(db *d)
{
    tsu_error err;
    db_run_list active = {0};
    tsu_status status = db_begin(d, DB_WRITE_RELAXED, &err);
    if (status == TSU_OK)
        status = db_runs_active(d, INT32_MAX, &active, &err);
    for (size_t i = 0; status == TSU_OK && i < active.count; i++)
        if (!isnan(active.items[i].started_s))
            status = recover_run(d, &active.items[i], &err);
    free(active.items);
    if (db_end(d, status, &err) != TSU_OK)
        log_error("cannot requeue interrupted runs: %s", err.message);
}

static void release(scheduler *s)
{
    recorder_stop(s->recorder);
    db_release(s->db);
    free(s);
}

tsu_status scheduler_start(api *a, job_settings settings, scheduler **out, tsu_error *err)
{
    *out = NULL;
    scheduler *s = malloc(sizeof *s);
    if (!s)
        return tsu_no_memory(err);
    *s = (scheduler){.api = a,
                     .settings = settings,
                     .launchers = *settings.launchers,
                     .busy_since_s = NAN,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .woken = PTHREAD_COND_INITIALIZER,
                     .stale = true};
    s->settings.launchers = &s->launchers;
    tsu_status status = db_acquire(a->store, &s->db, err);
    if (status == TSU_OK) {
        recover(s->db);
        status = recorder_start(a, &s->recorder, err);
    }
    if (status == TSU_OK && pthread_create(&s->thread, NULL, work, s))
        status = tsu_fail(err, TSU_NO_MEMORY, "cannot start a thread");
    if (status == TSU_OK)
        *out = s;
    else
        release(s);
    return status;
}

void scheduler_stop(scheduler *s)
{
    if (!s)
        return;
    s->stopping = true;
    scheduler_wake(s);
    pthread_join(s->thread, NULL);
    release(s);
}
