/* One request on its way through the server:
 *
 *     headers arrive   router_find    which route is it for?
 *                      access_check   who is calling, and may they?
 *                      router_check   is there such a route, with such parameters?
 *     body arrives     body_append    gathered, within the limits
 *     all is here      router_run     the cache, or else the handler in its turn
 *                      reply_send     the response or the problem, encoded
 *
 * The first failure skips what is left and goes straight to the reply. */
#ifndef API_HTTP_EXCHANGE_H
#define API_HTTP_EXCHANGE_H

#include <microhttpd.h>
#include <string.h>

#include "api/http/listener.h"
#include "api/http/payload.h"
#include "api/http/site.h"

typedef struct {
    const http_site *site;
    const char *method; /* NULL until the headers have arrived */
    double began_s;
    endpoint_name peer;
    char author[TOKEN_NAME_SIZE];
    const char *allowed_origin; /* the page elsewhere that may see the answer, or NULL */

    const http_route *route;
    char allow[64]; /* without a route, the methods that the path does have */
    http_request request;

    char *body;
    size_t body_capacity, body_received;
    bool answered_early; /* before its body was read */

    tsu_status status;
    tsu_error err;
    http_response response;
    payload *payload; /* stands for the response once it is set */

    target target;
    char address[]; /* the target as it was sent */
} exchange;

static inline const char *exchange_header(const exchange *x, const char *name)
{
    return http_header(&x->request, name);
}

static inline bool exchange_reads(const exchange *x)
{
    return http_method_reads(x->method);
}

static inline bool exchange_is_aliased(const exchange *x)
{
    return x->request.alias[0].name;
}

static inline int exchange_socket(const exchange *x)
{
    return MHD_get_connection_info(x->request.connection, MHD_CONNECTION_INFO_CONNECTION_FD)
        ->connect_fd;
}

/* How much of the address to show in a message: never its query, which may hold a token. */
static inline int exchange_path_length(const exchange *x)
{
    size_t length = strcspn(x->address, "?");
    return length < 200 ? (int)length : 200;
}

/* Fails the exchange with an HTTP status that no tsu_status stands for. */
#define exchange_refuse(x, http_status, ...)                                                       \
    ((x)->response.status = (http_status), tsu_fail(&(x)->err, TSU_INVALID, __VA_ARGS__))

#endif
