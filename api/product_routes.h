/* The routes that serve a run's products, and those that serve the dashboard. */
#ifndef API_PRODUCT_ROUTES_H
#define API_PRODUCT_ROUTES_H

#include "api/http.h"

extern const http_route product_routes[];
extern const http_route web_routes[];

#endif
