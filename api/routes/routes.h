/* The tables of routes, and what their handlers are given.
 *
 * A handler reads its request, makes one call to the desk or to a product, and replies. A GET runs
 * inside one read transaction, so all that it reads agrees. Any other handler begins its own, and
 * one that it leaves open is rolled back. */
#ifndef API_ROUTES_ROUTES_H
#define API_ROUTES_ROUTES_H

#include "api/desk/decide.h"
#include "api/desk/standing.h"
#include "api/routes/api.h"

extern const http_route event_routes[], feed_routes[], observation_routes[], run_routes[],
    product_routes[], alert_routes[], duty_routes[], tile_routes[], probe_routes[], web_routes[];

enum { ROUTE_OWN_TRANSACTION = ROUTE_SITE_FLAG }; /* a GET that may have to write */

api *route_api(const http_request *request);
const desk *route_desk(const http_request *request); /* with no `db` under ROUTE_NO_STORE */

/* The event that {event} names in the route's pattern, by its id or an alias. */
tsu_status route_event(const http_request *request, int64_t *key, tsu_error *err);

/* The run that {run} names or, under /v1/events/{event}/best, the one that suits a purpose. */
tsu_status route_run(const http_request *request, standing_purpose purpose, int64_t *id,
                     tsu_error *err);

/* Opens that run with these parts. Whatever the outcome, *out can be closed. */
tsu_status route_open_run(const http_request *request, unsigned parts, run_view *out,
                          tsu_error *err);

void route_name_download(const report *r, const char *product, http_response *response);

/* Makes a decision on that event, and answers, in one transaction. */
tsu_status route_decide(const http_request *request, decision wanted, http_handler *answer,
                        http_response *response, tsu_error *err);

#endif
