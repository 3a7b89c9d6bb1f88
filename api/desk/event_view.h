/* A stored event, as the routes show it. */
#ifndef API_DESK_EVENT_VIEW_H
#define API_DESK_EVENT_VIEW_H

#include "api/desk/desk.h"

/* One revision, or DB_NEWEST, with its assessment and runs. A brief one, for lists, leaves out
 * bulky fields. Caller owns *out. */
tsu_status event_view_json(const desk *d, int64_t key, int number, bool brief, json_t **out,
                           tsu_error *err);

#endif
