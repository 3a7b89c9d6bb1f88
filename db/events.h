/* Events and their revisions. */
#ifndef DB_EVENTS_H
#define DB_EVENTS_H

#include "db/db.h"
#include "scenarios/event/event.h"

enum { DB_AUTHOR_SIZE = 96, DB_REASON_SIZE = 512 };

/* What the daemon made of a revision. */
typedef enum {
    ASSESSED_FORECAST,
    ASSESSED_BELOW_THRESHOLD,
    ASSESSED_NOT_COVERED,
    ASSESSED_INCOMPLETE,
    ASSESSED_WITHDRAWN,
    ASSESSED_COUNT
} assessment_status;

extern const char *const ASSESSMENT_NAMES[ASSESSED_COUNT]; /* "forecast", "below_threshold"... */

typedef struct {
    assessment_status status;
    char reason[DB_REASON_SIZE];
} assessment;

typedef struct {
    int64_t event_key; /* the event's place in the store */
    char event_id[EVENT_ID_SIZE];
    int number;        /* from 1 */
    int runs_revision; /* whose runs stand for it: its own number, unless it started none */
    assessment assessment;
    double received_s;
    char author[DB_AUTHOR_SIZE];
    int64_t message; /* the stored message that made it, or 0 */
} db_revision;

enum { DB_NEWEST = 0 };

/* The event with this id or alias; *key is 0 if there is none. */
tsu_status db_event_find(db *d, const char *id, int64_t *key, tsu_error *err);

/* The same, but TSU_NOT_FOUND if there is none. */
tsu_status db_event_require(db *d, const char *id, int64_t *key, tsu_error *err);

/* Reads one revision, or DB_NEWEST. TSU_NOT_FOUND if there is no such revision. */
tsu_status db_revision_read(db *d, int64_t key, int number, db_revision *out, tsu_error *err);

/* A revision's content, as event_to_json gave it. A brief one lacks bulky fields, and says how
 * many entries each had in "omitted". Caller owns *out. */
tsu_status db_revision_document(db *d, int64_t key, int number, bool brief, json_t **out,
                                tsu_error *err);

/* The same as an event. One that was assessed as incomplete comes back as far as it goes, though it
 * would not validate. Whatever the outcome, *out can be cleared. */
tsu_status db_revision_event(db *d, int64_t key, int number, event *out, tsu_error *err);

/* Stores e as revision r->number. If r->event_key is 0 this creates the event and sets the key. */
tsu_status db_revision_add(db *d, db_revision *r, const event *e, tsu_error *err);

/* The first revision from this number on that called the event off, by withdrawing it or finding
 * it below the thresholds; 0 if there is none. */
tsu_status db_revision_next_off(db *d, int64_t key, int from, int *number, tsu_error *err);

/* Points an alias at an event, or at none for 0. Does nothing if it is some event's own id. */
tsu_status db_alias_set(db *d, int64_t key, const char *alias, tsu_error *err);

/* Appends an event's aliases to a JSON array, oldest first. */
tsu_status db_aliases(db *d, int64_t key, json_t *array, tsu_error *err);

/* A place in the list of events, which runs from the latest origin time to the earliest. */
typedef struct {
    double origin_s;
    int64_t key;
} db_event_place;

/* NULL and NaN do not filter. */
typedef struct {
    const char *mode, *status, *region;
    double min_magnitude, since_s, until_s, updated_since_s;
    db_event_place after; /* a key of 0 starts at the top */
} db_event_filter;

/* Fills in up to `limit` places. */
tsu_status db_events_list(db *d, const db_event_filter *filter, size_t limit, db_event_place *out,
                          size_t *count, tsu_error *err);

#endif
