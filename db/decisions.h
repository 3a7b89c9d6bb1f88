/* Officers' decisions, and the bulletins that have been numbered. Both are only ever added. */
#ifndef DB_DECISIONS_H
#define DB_DECISIONS_H

#include <jansson.h>

#include "db/events.h"

typedef enum {
    DECIDE_ACKNOWLEDGE,
    DECIDE_SET_LEVEL,
    DECIDE_ISSUE,
    DECIDE_END,
    DECIDE_WITHDRAW,
    DECIDE_COUNT
} db_action;
extern const char *const DECISION_NAMES[DECIDE_COUNT];

/* Everything is borrowed. */
typedef struct {
    int64_t event_key;
    double time_s;
    db_action action;
    const char *author, *reason, *area, *level, *detail;
    int revision;
    event_mode mode;
    json_t *ranks;
} db_decision;

tsu_status db_decision_add(db *d, const db_decision *x, tsu_error *err);

/* Calls `take` for each of an event's decisions in a mode, oldest first. False from it is a lack of
 * memory. */
tsu_status db_decisions_read(db *d, int64_t event_key, event_mode mode,
                             bool (*take)(void *context, const db_decision *), void *context,
                             tsu_error *err);

/* Its number is 0 if there is none. */
typedef struct {
    int number;
    int64_t substance, alert;
    double written_s, magnitude;
    char issued_by[DB_AUTHOR_SIZE]; /* empty for a draft */
    json_t *ranks, *texts;
} db_bulletin;

void db_bulletin_clear(db_bulletin *b);
tsu_status db_bulletin_add(db *d, int64_t event_key, const db_bulletin *b, tsu_error *err);

/* The newest whose number is at most this; with `issued`, the newest such that was issued. Whatever
 * the outcome, clear *out. */
tsu_status db_bulletin_find(db *d, int64_t event_key, int at_most, bool issued, db_bulletin *out,
                            tsu_error *err);

#endif
