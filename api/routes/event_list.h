/* GET /v1/events: one page of the events that pass the query's filters, newest first. */
#ifndef API_ROUTES_EVENT_LIST_H
#define API_ROUTES_EVENT_LIST_H

#include "api/http/http.h"

#define EVENT_LIST_QUERY "limit cursor mode status region min_magnitude since until updated_since"

http_handler event_list;

#endif
