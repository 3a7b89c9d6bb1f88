/* The handlers of CAP messages and bulletins. */
#ifndef API_ALERT_ROUTES_H
#define API_ALERT_ROUTES_H

#include "api/http.h"

http_handler get_run_cap, get_run_bulletin, get_event_bulletin;

#endif
