/* The log of changes to events and runs, which the store writes by itself and keeps short. */
#ifndef DB_NOTICES_H
#define DB_NOTICES_H

#include <stddef.h>

#include "db/db.h"

typedef struct {
    int64_t id; /* each is one more than the last */
    char kind[16];
    char data[640]; /* JSON, on one line */
    bool graded;    /* it has its level */
} db_notice;

/* The ids that are kept. With none, *oldest is 1 and *newest 0. */
tsu_status db_notices_span(db *d, int64_t *oldest, int64_t *newest, tsu_error *err);

/* Fills in up to `limit` of those that follow `after`. */
tsu_status db_notices_read(db *d, int64_t after, size_t limit, db_notice *out, size_t *count,
                           tsu_error *err);

/* Stores its data, to which the level has been added. */
tsu_status db_notice_grade(db *d, const db_notice *n, tsu_error *err);

#endif
