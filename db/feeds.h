/* Agencies' messages and source files, as they came. */
#ifndef DB_FEEDS_H
#define DB_FEEDS_H

#include <stddef.h>

#include "db/db.h"

enum { DB_WORD_SIZE = 40 };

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
