/* The one way in for events, whether posted or read from a feed. Each function runs inside the
 * caller's DB_WRITE transaction, whose commit wakes the scheduler. */
#ifndef API_DESK_INTAKE_H
#define API_DESK_INTAKE_H

#include "api/desk/desk.h"

typedef struct {
    const desk *desk;
    int64_t message; /* the stored message that it came in, or 0 */

    /* Store it with this assessment and run nothing. Only then may the event be incomplete. */
    const assessment *hold;
    /* It comes when the waves have long passed, so the runs that stand go on standing. */
    bool late;
    /* The same content again is a repeat even after a withdrawal, as a client's retry must be. */
    bool stay_withdrawn;
    /* Its correction is the desk's own. Any other revision takes on the one that stands. */
    bool corrects;
} intake;

typedef struct {
    db_revision revision; /* the event's newest */
    bool changed;         /* false for a repeat, which stores nothing */
    bool queue_full;      /* why it failed, if it did with TSU_TOO_LARGE */
} intake_result;

/* Stores the next revision of the event that has e->id as its id or alias, or a new event; queues
 * its runs and supersedes older ones, unless it is trivial. Reinstates a withdrawn event. Gives e
 * the event's own id, and a time if it has none. Refuses an actual event from the future. */
tsu_status intake_event(const intake *in, event *e, intake_result *out, tsu_error *err);

/* Withdraws an event and stops its runs. A second withdrawal is a repeat. */
tsu_status intake_withdraw(const intake *in, int64_t event_key, const char *reason,
                           intake_result *out, tsu_error *err);

/* Stops a run that has not ended. Cancelling twice is harmless. */
tsu_status intake_cancel_run(const desk *d, int64_t id, tsu_error *err);

/* Refuses an origin time that is still to come. */
tsu_status intake_check_time(const desk *d, double origin_s, tsu_error *err);

#endif
