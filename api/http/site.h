/* What a server serves. The server knows it by these functions alone, and calls them from any of
 * its threads. */
#ifndef API_HTTP_SITE_H
#define API_HTTP_SITE_H

#include "api/http/target.h"

typedef struct {
    void *context;
    const http_route *const *tables; /* NULL ends them */

    /* A request is served throughout under the policy that was in force when it came. */
    const http_policy *(*hold_policy)(void *context);
    void (*release_policy)(const http_policy *policy); /* accepts NULL */

    /* Changes whenever the answer of a cached route may, and is 0 while none can be kept. */
    uint64_t (*generation)(void *context);

    /* If a target is another name for the GET routes of some other path, rewrites it to that path,
     * and lists in `alias` what the name said. */
    void (*unfold)(target *t, http_pair alias[HTTP_MAX_ALIAS]);

    /* Calls a route's handler, with whatever that needs in request->context. */
    tsu_status (*serve)(void *context, const http_route *route, http_request *request,
                        http_response *response, tsu_error *err);
} http_site;

#endif
