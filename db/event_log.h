/* All that has happened to an event, gathered from the tables that record it. */
#ifndef DB_EVENT_LOG_H
#define DB_EVENT_LOG_H

#include "db/db.h"

/* Calls `add` for all that has happened to an event, oldest first. False from it is a lack of
 * memory. */
typedef struct {
    double time_s;
    const char *author, *action, *detail;
    const char *level; /* that stood when an officer decided; otherwise empty */
    int revision;
} db_log_entry;
tsu_status db_event_log(db *d, int64_t event_key, bool (*add)(void *context, const db_log_entry *),
                        void *context, tsu_error *err);

#endif
