/* A stored event, as the routes show it. */
#ifndef API_EVENT_VIEW_H
#define API_EVENT_VIEW_H

#include "api/http.h"
#include "db/events.h"

/* The event that {event} names in the route's pattern, by its id or an alias. */
tsu_status event_view_find(const http_request *request, int64_t *key, tsu_error *err);

/* One revision, or DB_NEWEST, with its assessment and runs. A brief one, for lists, leaves out
 * bulky fields. Caller owns *out. */
tsu_status event_view_json(const http_request *request, int64_t key, int number, bool brief,
                           json_t **out, tsu_error *err);

#endif
