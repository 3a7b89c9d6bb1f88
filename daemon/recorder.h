/* The thread that stores what the workers find, so that no solver ever waits for the disk. */
#ifndef DAEMON_RECORDER_H
#define DAEMON_RECORDER_H

#include "api/routes/api.h"
#include "daemon/job.h"

typedef struct recorder recorder;

typedef enum {
    ENDING_NONE,
    ENDING_DONE,
    ENDING_FAILED,
    ENDING_DROPPED,  /* it was cancelled or superseded, and the store already says so */
    ENDING_REQUEUED, /* it will start again */
} run_ending;

/* A job, with what the recorder has yet to store of it. */
typedef struct recording {
    job job;
    tsu_error failure;

    /* The recorder's own. */
    struct recording *next;
    bool waiting, has_snapshot, source_is_stored;
    snapshot snapshot;
    run_ending ending;
} recording;

/* Call before the server starts. */
tsu_status recorder_start(api *a, recorder **out, tsu_error *err);

/* Stores what is waiting first. Accepts NULL. */
void recorder_stop(recorder *r);

/* Takes a snapshot of the job and stores it soon, unless a later one overtakes it. Returns how long
 * a snapshot has lately taken to make and store. */
double recorder_report(recorder *r, recording *item);

/* Takes the recording, which is from malloc, stores its ending and frees it. */
void recorder_finish(recorder *r, recording *item, run_ending ending);

/* Whether a run's ending is still to be stored, and how many are. */
bool recorder_is_finishing(recorder *r, int64_t run);
int recorder_backlog(recorder *r);

/* When the write that is under way began, by clock_steady_s; NaN if there is none. */
double recorder_busy_since_s(recorder *r);

#endif
