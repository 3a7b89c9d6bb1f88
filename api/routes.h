/* The tables of the routes that are about events, runs and the daemon itself. */
#ifndef API_ROUTES_H
#define API_ROUTES_H

#include "api/http.h"

extern const http_route event_routes[];
extern const http_route run_routes[];
extern const http_route probe_routes[];

#endif
