/* What a route sees of HTTP: a request that has arrived whole, and a response to fill in.
 *
 * Each connection has its own thread, so a handler may block, and many run at once. Before a
 * handler runs, the server has checked the caller's right, the size of the body and the names in
 * the query. Afterwards it adds ETag, gzip and CORS, and turns a failure into a problem document:
 *
 *   TSU_UNREADABLE 400   TSU_NOT_FOUND 404   TSU_CONFLICT 409   TSU_TOO_LARGE 413
 *   TSU_INVALID 422      TSU_IO and TSU_NO_MEMORY 503
 *
 * A handler that fails with response->status already at 400 or more keeps that status. */
#ifndef API_HTTP_HTTP_H
#define API_HTTP_HTTP_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/http/policy.h"

enum { HTTP_MAX_SEGMENTS = 12, HTTP_MAX_PARAMETERS = 24, HTTP_MAX_ALIAS = 3 };

typedef struct {
    const char *name, *value;
} http_pair;

/* Everything here lasts until the handler returns. Path and query are decoded, valid UTF-8. */
typedef struct {
    void *context;             /* the site's */
    const http_policy *policy; /* as it stood when the request came */
    const char *author;        /* the token's name, or the caller's address */
    http_role role;            /* the highest, where there are no tokens */

    const char *body; /* never NULL; a zero byte follows it */
    size_t body_size;
    const char *content_type; /* or NULL */

    http_pair path[HTTP_MAX_SEGMENTS], query[HTTP_MAX_PARAMETERS]; /* a NULL name ends each */
    http_pair alias[HTTP_MAX_ALIAS];                               /* see http_site */
    struct MHD_Connection *connection;
} http_request;

#define HTTP_STREAM_BROKEN SIZE_MAX

/* A body that is made as it is sent. A source embeds this struct as its first member. */
typedef struct http_stream {
    /* Waits until there is something, and returns how much it wrote; 0 at the end, and
     * HTTP_STREAM_BROKEN to let the client know that it has only a part. */
    size_t (*read)(struct http_stream *self, char *to, size_t room);
    void (*close)(struct http_stream *self);
    int socket; /* set by the server, to tell whether the client is still there */
} http_stream;

typedef struct {
    int status;               /* starts at 200 */
    const char *content_type; /* a literal */
    char *body;               /* from malloc; the server frees it */
    size_t size;
    http_stream *stream; /* in place of a body; only a handler that succeeds may set it */
    char location[512];
    char filename[128]; /* to save it as; the server replaces characters that are not plain */
    bool settled;       /* no later write to the store can change it, so it may be kept longer */
} http_response;

typedef tsu_status http_handler(const http_request *request, http_response *response,
                                tsu_error *err);

enum {
    ROUTE_CACHED = 1,     /* depends only on the address, the store and the settings */
    ROUTE_HEAVY = 2,      /* takes much time or memory, so only a few run at once */
    ROUTE_PUBLIC = 4,     /* needs no token; otherwise GET needs `read` and the rest `submit` */
    ROUTE_NO_STORE = 8,   /* reads nothing stored, so it never waits its turn */
    ROUTE_SITE_FLAG = 16, /* this and higher bits are the site's own */
};

/* A GET route also answers HEAD. */
typedef struct {
    const char *method; /* NULL ends a table */
    /* "/maps/{map}/{z}/{x}/{y}.png". A last segment of "{name...}" takes all the rest. */
    const char *pattern;
    http_handler *handle;
    unsigned flags;
    const char *query; /* the parameters that it accepts, separated by spaces, or NULL */
} http_route;

/* True for GET and HEAD. */
bool http_method_reads(const char *method);

/* A header of the request, or NULL. */
const char *http_header(const http_request *request, const char *name);

/* The value of {name} in the route's pattern. */
const char *http_path(const http_request *request, const char *name);

/* The same as a number that counts from 1, or 0 if it is anything else. */
int64_t http_path_number(const http_request *request, const char *name);

/* What the alias that the request came by says of a name, or NULL. */
const char *http_alias(const http_request *request, const char *name);

/* A parameter of the query, or NULL. */
const char *http_query(const http_request *request, const char *name);

/* These leave *out alone if the parameter is absent, and refuse it outside low..high. */
tsu_status http_query_number(const http_request *request, const char *name, double low, double high,
                             double *out, tsu_error *err);
tsu_status http_query_integer(const http_request *request, const char *name, int64_t low,
                              int64_t high, int64_t *out, tsu_error *err);

/* Takes a body from malloc. A NULL body is reported as a lack of memory. */
tsu_status http_reply(http_response *response, const char *content_type, void *body, size_t size,
                      tsu_error *err);
tsu_status http_reply_copy(http_response *response, const char *content_type, const void *body,
                           size_t size, tsu_error *err);

/* Takes the reference to value, and reports NULL as a lack of memory. */
tsu_status http_reply_json(http_response *response, json_t *value, tsu_error *err);

#endif
