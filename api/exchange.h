/* One request on its way through the server:
 *
 *     headers arrive   router_find    which route, and are its parameters known?
 *     body arrives     (server.c)     gathered, up to the limit
 *     all is here      router_run     the handler, with its turn at the store
 *                      reply_send     the response or the problem, encoded
 *
 * The first failure skips what is left and goes straight to the reply. */
#ifndef API_EXCHANGE_H
#define API_EXCHANGE_H

#include <microhttpd.h>

#include "api/http.h"
#include "api/target.h"
#include "db/events.h"

typedef struct {
    struct MHD_Connection *connection;
    const char *method; /* NULL until the headers have arrived */
    const http_route *route;
    http_request request;
    char author[DB_AUTHOR_SIZE];

    char *body;
    size_t body_capacity, body_received;
    bool answered_early; /* before its body was read */

    tsu_status status;
    tsu_error err;
    http_response response;
    char allow[64]; /* the methods that the path has */

    target target;
    char address[]; /* the target as it was sent */
} exchange;

static inline const char *exchange_header(const exchange *x, const char *name)
{
    return MHD_lookup_connection_value(x->connection, MHD_HEADER_KIND, name);
}

/* Fails the exchange with an HTTP status that no tsu_status stands for. */
#define exchange_refuse(x, http_status, ...)                                                       \
    ((x)->response.status = (http_status), tsu_fail(&(x)->err, TSU_INVALID, __VA_ARGS__))

#endif
