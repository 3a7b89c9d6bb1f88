/* Messages to receivers, which wait here until they have been taken. */
#ifndef DB_DELIVERIES_H
#define DB_DELIVERIES_H

#include <jansson.h>

#include "db/db.h"

/* An event whose level may have changed, actual ones first; 0 if there is none. */
tsu_status db_unannounced_first(db *d, int64_t *event_key, tsu_error *err);
tsu_status db_unannounced_remove(db *d, int64_t event_key, tsu_error *err);

/* event_key is 0 for a message of health. */
tsu_status db_delivery_add(db *d, const char *receiver, int64_t event_key, const json_t *message,
                           double now_s, tsu_error *err);

/* The last message for a receiver about an event, or NULL. Caller owns *out. */
tsu_status db_delivery_last(db *d, const char *receiver, int64_t event_key, json_t **out,
                            tsu_error *err);

/* The oldest message that a receiver has not taken, as it was written, or NULL. The caller frees
 * it. */
tsu_status db_delivery_next(db *d, const char *receiver, int64_t *key, char **out, tsu_error *err);
tsu_status db_delivery_done(db *d, int64_t key, double now_s, tsu_error *err);

#endif
