/* Agencies' messages, and what each agency last said of an event. */
#ifndef DB_FEEDS_H
#define DB_FEEDS_H

#include <stddef.h>

#include "db/db.h"

enum { DB_WORD_SIZE = 40 };

/* One agency's account of an event, under all the ids that it has listed together. */
typedef struct {
    int64_t key;       /* 0 until it is stored */
    int64_t event_key; /* 0 for the deletion of an event that was never stored */
    char agency[DB_WORD_SIZE];
    double version_s;
    bool deleted;
    bool leads; /* the event has this account's origin and magnitude */
    double time_s, latitude, longitude, depth_km, magnitude;
    char magnitude_type[DB_WORD_SIZE], other_kind[DB_WORD_SIZE];
    int64_t mechanism; /* a digest of the last that it gave, or 0 */
} db_account;

/* out->key is 0 if no account has the id. */
tsu_status db_account_find(db *d, const char *id, db_account *out, tsu_error *err);

/* Fills in up to `limit` accounts of an event, the leading one first. */
tsu_status db_accounts_of(db *d, int64_t event_key, size_t limit, db_account *out, size_t *count,
                          tsu_error *err);

/* Adds or replaces an account and sets its key. If it leads, the event's others cease to. */
tsu_status db_account_save(db *d, db_account *account, tsu_error *err);

/* Gives an account an id. Another that had the id is merged into it. */
tsu_status db_account_claim(db *d, int64_t account_key, const char *id, tsu_error *err);

/* Hands one event's accounts and aliases to another. */
tsu_status db_accounts_move(db *d, int64_t from_event_key, int64_t to_event_key, tsu_error *err);

typedef struct {
    int64_t key;
    double time_s, latitude, longitude;
    bool actual, withdrawn;
} db_nearby_event;

/* Fills in up to `limit` earthquakes that began between two times, and are actual or were reported
 * by an agency. */
tsu_status db_events_between(db *d, double from_s, double to_s, size_t limit, db_nearby_event *out,
                             size_t *count, tsu_error *err);

/* Records a digest for an event, and says whether it was there already. */
tsu_status db_seen_add(db *d, int64_t event_key, int64_t digest, bool *seen, tsu_error *err);

/* A message lasts as long as a revision names it. */
tsu_status db_message_add(db *d, const char *format, const void *body, size_t size, int64_t *id,
                          tsu_error *err);

/* The caller frees *body. */
tsu_status db_message_read(db *d, int64_t id, char format[DB_WORD_SIZE], char **body, size_t *size,
                           tsu_error *err);

/* A step inside a transaction that can be undone alone, as db_end undoes the whole. */
tsu_status db_step_begin(db *d, tsu_error *err);
tsu_status db_step_end(db *d, tsu_status status, tsu_error *err);

#endif
