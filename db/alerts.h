/* The CAP messages that have been served. They are only ever added. */
#ifndef DB_ALERTS_H
#define DB_ALERTS_H

#include "db/db.h"
#include "scenarios/text/file.h"

enum { DB_IDENTIFIER_SIZE = 320, DB_SENDER_SIZE = 128 };

typedef struct {
    int64_t key, event_key, run;
    int cancels;       /* the revision that called the event off; 0 unless it is a Cancel */
    int64_t substance; /* a digest of what a receiver would act on */
    char identifier[DB_IDENTIFIER_SIZE];
    char sender[DB_SENDER_SIZE]; /* empty if only the identifier and the time are known */
    double sent_s;
    bool is_draft;
} db_alert;

/* The caller frees items. */
typedef struct {
    db_alert *items;
    size_t count, capacity;
} db_alert_list;

/* Sets its key. */
tsu_status db_alert_add(db *d, db_alert *a, const file_bytes *body, tsu_error *err);

/* Oldest first. */
tsu_status db_alerts_of_event(db *d, int64_t event_key, db_alert_list *out, tsu_error *err);

/* The caller frees out->data. */
tsu_status db_alert_body(db *d, int64_t key, file_bytes *out, tsu_error *err);

#endif
