/* Runs, and the queue that they form.
 *
 *     queued --> running --> done           a restart or a more urgent run puts running back to
 * queued |          +------> failed
 *        +----------+------> cancelled      by request, or with the event's withdrawal
 *     any of the first three --> superseded by a revision that changes the forecast
 *
 * A run that was done stays `complete` when it is superseded, and keeps its results. */
#ifndef DB_RUNS_H
#define DB_RUNS_H

#include "db/db.h"
#include "scenarios/event/event.h"
#include "scenarios/forecast/results.h"

typedef enum {
    RUN_QUEUED,
    RUN_RUNNING,
    RUN_DONE,
    RUN_FAILED,
    RUN_CANCELLED,
    RUN_SUPERSEDED,
    RUN_STATE_COUNT
} run_state;

extern const char *const RUN_STATE_NAMES[RUN_STATE_COUNT]; /* "queued", "running"... */

static inline bool run_is_active(run_state state)
{
    return state == RUN_QUEUED || state == RUN_RUNNING;
}

enum { DB_CHECKSUM_SIZE = 65 };

/* A text that does not exist is empty, and a time NaN. */
typedef struct {
    int64_t id, event_key;
    char event_id[EVENT_ID_SIZE];
    int revision;
    event_mode mode; /* this and the origin time are the revision's */
    double origin_s;
    char region[REGION_NAME_SIZE];
    char mesh[DB_CHECKSUM_SIZE]; /* SHA-256 of the mesh file */
    char datum[REGION_NAME_SIZE];
    run_state state;
    char error[sizeof(tsu_error)];
    int64_t rank;    /* the lowest goes first */
    int attempts;    /* starts that have not ended in an orderly way, this one included */
    bool complete;   /* it reached its end, and all its results were stored */
    bool has_fields; /* from then until retention prunes them */
    double queued_s, started_s, ended_s;
    char version[32], isa[16]; /* of the program that ran it */
    forecast_summary summary;
} db_run;

/* The caller frees items. */
typedef struct {
    db_run *items;
    size_t count;
} db_run_list;

/* Queues a run from its event, revision, mode, origin time, region, mesh, datum, rank, duration and
 * cells. Sets its id. */
tsu_status db_run_add(db *d, db_run *run, tsu_error *err);

/* TSU_NOT_FOUND if there is none. */
tsu_status db_run_read(db *d, int64_t id, db_run *out, tsu_error *err);

/* The runs of one revision of an event, or of all its revisions for 0, oldest first. */
tsu_status db_runs_of_event(db *d, int64_t key, int revision, db_run_list *out, tsu_error *err);

/* The first runs that are queued or running, in the order in which they should be served. */
tsu_status db_runs_active(db *d, size_t limit, db_run_list *out, tsu_error *err);
tsu_status db_runs_count_active(db *d, int64_t *queued, int64_t *running, tsu_error *err);

/* The next five change only a run that is still active, and are TSU_CONFLICT for any other. */
tsu_status db_run_start(db *d, int64_t id, const char *isa, tsu_error *err);
tsu_status db_run_set_aside(db *d, int64_t id, tsu_error *err); /* queued, keeping its progress */
tsu_status db_run_progress(db *d, int64_t id, const forecast_summary *summary, tsu_error *err);
tsu_status db_run_end(db *d, int64_t id, run_state state, const char *error, tsu_error *err);

/* Back to the queue without its partial results. An orderly stop does not count as an attempt. */
tsu_status db_run_requeue(db *d, int64_t id, bool orderly, tsu_error *err);

tsu_status db_runs_supersede(db *d, int64_t event_key, tsu_error *err);
tsu_status db_runs_cancel(db *d, int64_t event_key, tsu_error *err);

#endif
