/* The routes for agencies' messages, source files and the health of the polled feeds. */
#ifndef API_FEED_ROUTES_H
#define API_FEED_ROUTES_H

#include "api/http.h"

extern const http_route feed_routes[];

#endif
