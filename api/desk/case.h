/* An event with all that the store knows of it, while a delivery revises it. */
#ifndef API_DESK_CASE_H
#define API_DESK_CASE_H

#include "api/desk/delivery.h"
#include "api/feeds/feed_report.h"

typedef struct {
    int64_t key; /* 0 for an event that is not stored yet */
    db_revision newest;
    event event; /* as it will be stored */
    bool late;   /* it was live when it was first stored, and is no longer */
} event_case;

/* Whatever the outcome, close *out. */
tsu_status case_open(const delivery *d, int64_t key, event_case *out, tsu_error *err);
void case_close(event_case *c);

bool case_is_withdrawn(const event_case *c);

/* Stores c->event as the next revision, holding it back if it cannot or should not run.
 * other_kind is what the leading agency calls it, if not an earthquake. */
tsu_status case_store(delivery *d, event_case *c, const char *other_kind, tsu_error *err);

/* Revises an event, or starts one if *key is 0, by what its reports now come to. */
tsu_status case_follow(delivery *d, int64_t *key, const feed_report *consensus, tsu_error *err);

/* Withdraws an event that no report stands for any longer, unless that has been done before. */
tsu_status case_abandon(delivery *d, int64_t key, const char *reason, tsu_error *err);

#endif
