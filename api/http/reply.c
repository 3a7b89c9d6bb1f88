#include "api/http/reply.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/values.h"

enum { STREAM_BLOCK_SIZE = 16 << 10, STREAM_TIMEOUT_S = 60 };

static int http_status_of(tsu_status status)
{
    switch (status) {
    case TSU_UNREADABLE:
        return MHD_HTTP_BAD_REQUEST;
    case TSU_INVALID:
        return MHD_HTTP_UNPROCESSABLE_CONTENT;
    case TSU_TOO_LARGE:
        return MHD_HTTP_CONTENT_TOO_LARGE;
    case TSU_NOT_FOUND:
        return MHD_HTTP_NOT_FOUND;
    case TSU_CONFLICT:
        return MHD_HTTP_CONFLICT;
    default:
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    }
}

/* Without memory the status goes out alone. */
static void describe_problem(exchange *x)
{
    int status = x->response.status >= 400 ? x->response.status : http_status_of(x->status);
    free(x->response.body);
    x->response = (http_response){.status = status};
    json_t *problem = json_pack("{s:s, s:s, s:i, s:o}", "type", "about:blank", "title",
                                MHD_get_reason_phrase_for((unsigned)status), "status", status,
                                "detail", text_or_null(x->err.message));
    if (http_reply_json(&x->response, problem, NULL) == TSU_OK)
        x->response.content_type = "application/problem+json";
}

static void add_header(struct MHD_Response *out, const char *name, const char *value)
{
    if (value && *value)
        MHD_add_response_header(out, name, value);
}

static void add_filename(struct MHD_Response *out, const http_response *response)
{
    char plain[sizeof response->filename], value[sizeof plain + 32];
    memcpy(plain, response->filename, sizeof plain);
    for (char *at = plain; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("-.", *at))
            *at = '_';
    snprintf(value, sizeof value, "inline; filename=\"%s\"", plain);
    add_header(out, MHD_HTTP_HEADER_CONTENT_DISPOSITION, *plain ? value : NULL);
}

static void add_cors(struct MHD_Response *out, const exchange *x)
{
    add_header(out, "Access-Control-Allow-Origin", x->allowed_origin);
    add_header(out, "Access-Control-Expose-Headers",
               "ETag, Location, Retry-After, Content-Disposition");
    if (strcmp(x->method, "OPTIONS"))
        return;
    add_header(out, "Access-Control-Allow-Methods", x->allow);
    add_header(out, "Access-Control-Allow-Headers",
               "Authorization, Content-Type, Cache-Control, If-None-Match, Last-Event-ID");
    add_header(out, "Access-Control-Max-Age", "600");
}

/* Adds the headers that do not depend on how the body is sent, and queues the response. */
static enum MHD_Result send_with_headers(exchange *x, const http_response *response,
                                         struct MHD_Response *out)
{
    int status = x->response.status;
    add_header(out, MHD_HTTP_HEADER_CONTENT_TYPE, response->content_type);
    add_header(out, MHD_HTTP_HEADER_LOCATION, response->location);
    add_header(out, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache"); /* keep it, but ask before use */
    add_header(out, MHD_HTTP_HEADER_VARY, "Accept-Encoding, Origin");
    add_header(out, MHD_HTTP_HEADER_X_CONTENT_TYPE_OPTIONS, "nosniff");
    add_header(out, "Content-Security-Policy",
               "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'");
    add_filename(out, response);
    if (x->allowed_origin)
        add_cors(out, x);
    if (!x->route)
        add_header(out, MHD_HTTP_HEADER_ALLOW, x->allow);
    if (status == MHD_HTTP_UNAUTHORIZED)
        add_header(out, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer realm=\"tsunamid\"");
    if (status == MHD_HTTP_TOO_MANY_REQUESTS || status == MHD_HTTP_SERVICE_UNAVAILABLE)
        add_header(out, MHD_HTTP_HEADER_RETRY_AFTER, "5");
    enum MHD_Result queued = MHD_queue_response(x->request.connection, (unsigned)status, out);
    MHD_destroy_response(out);
    return queued;
}

static bool client_has(const exchange *x, const payload *p)
{
    const char *tags = exchange_header(x, MHD_HTTP_HEADER_IF_NONE_MATCH);
    return tags && (!strcmp(tags, "*") || strstr(tags, p->etag + strlen("W/")));
}

static bool client_takes_gzip(const exchange *x)
{
    const char *codings = exchange_header(x, MHD_HTTP_HEADER_ACCEPT_ENCODING);
    const char *rest = codings ? strcasestr(codings, "gzip") : NULL;
    if (!rest)
        return false;
    rest += strlen("gzip");
    rest += strspn(rest, " ;");
    return strncasecmp(rest, "q=", 2) || strtod(rest + 2, NULL) > 0;
}

static void release_payload(void *p)
{
    payload_release(p);
}

static enum MHD_Result send_payload(exchange *x, payload *p)
{
    bool tagged = p->etag[0] && exchange_reads(x);
    x->response.status = tagged && client_has(x, p) ? MHD_HTTP_NOT_MODIFIED : p->response.status;
    size_t size = p->response.size;
    const char *gzip = client_takes_gzip(x) ? payload_gzip(p, &size) : NULL;
    /* libmicrohttpd itself leaves out the body of a 304, and of the answer to HEAD. */
    struct MHD_Response *out = MHD_create_response_from_buffer_with_free_callback_cls(
        size, (void *)(gzip ? gzip : p->response.body), release_payload, p);
    if (!out)
        return MHD_NO;
    payload_hold(p);
    add_header(out, MHD_HTTP_HEADER_ETAG, tagged ? p->etag : NULL);
    add_header(out, MHD_HTTP_HEADER_CONTENT_ENCODING, gzip ? "gzip" : NULL);
    return send_with_headers(x, &p->response, out);
}

static ssize_t read_stream(void *context, uint64_t position, char *to, size_t room)
{
    (void)position;
    http_stream *stream = context;
    size_t size = stream->read(stream, to, room);
    if (size == HTTP_STREAM_BROKEN)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    return size ? (ssize_t)size : MHD_CONTENT_READER_END_OF_STREAM;
}

static void close_stream(void *context)
{
    http_stream *stream = context;
    stream->close(stream);
}

static enum MHD_Result send_stream(exchange *x, http_stream *stream)
{
    struct MHD_Response *out = MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, STREAM_BLOCK_SIZE, read_stream, stream, close_stream);
    if (!out) {
        close_stream(stream);
        return MHD_NO;
    }
    stream->socket = exchange_socket(x);
    MHD_set_connection_option(x->request.connection, MHD_CONNECTION_OPTION_TIMEOUT,
                              STREAM_TIMEOUT_S);
    add_header(out, "X-Accel-Buffering", "no"); /* or nginx would hold events back */
    return send_with_headers(x, &x->response, out);
}

enum MHD_Result reply_send(exchange *x)
{
    if (x->status != TSU_OK)
        describe_problem(x);
    if (x->response.stream)
        return send_stream(x, x->response.stream);
    if (!x->payload && !(x->payload = payload_create(&x->response)))
        return MHD_NO;
    return send_payload(x, x->payload);
}
