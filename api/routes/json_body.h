/* A request's body as JSON. */
#ifndef API_ROUTES_JSON_BODY_H
#define API_ROUTES_JSON_BODY_H

#include "api/http/http.h"

/* Refuses a body that is past the limits on nesting and on the number of values, before it can use
 * up the memory. Caller owns *out. */
tsu_status json_body_read(const http_request *request, json_t **out, tsu_error *err);

#endif
