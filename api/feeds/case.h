/* An event with all that the store knows of it, while a delivery revises it. */
#ifndef API_FEEDS_CASE_H
#define API_FEEDS_CASE_H

#include "api/feeds/delivery.h"
#include "db/feeds.h"

enum { CASE_MAX_ACCOUNTS = 32 };

typedef struct {
    int64_t key; /* 0 for an event that is not stored yet */
    db_revision newest;
    event event; /* as it will be stored */
    db_account accounts[CASE_MAX_ACCOUNTS];
    size_t account_count;
    bool late; /* it was live when it was first stored, and is no longer */
} event_case;

/* Whatever the outcome, close *out. */
tsu_status case_open(const delivery *d, int64_t key, event_case *out, tsu_error *err);
void case_close(event_case *c);

bool case_is_withdrawn(const event_case *c);

/* The account that leads, or NULL. */
const db_account *case_leader(const event_case *c);

/* Stores c->event as the next revision, holding it back if it cannot or should not run.
 * other_kind is what the leading agency calls it, if not an earthquake. */
tsu_status case_store(delivery *d, event_case *c, const char *other_kind, tsu_error *err);

#endif
