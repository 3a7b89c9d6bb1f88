#include "api/server.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/clock.h"
#include "api/listener.h"
#include "api/log.h"
#include "api/reply.h"
#include "api/router.h"

enum { STACK_SIZE = 1 << 20, SMALL_BODY_SIZE = 64 << 10, LINGER_MS = 500, LINGER_S = 5 };

struct server {
    api *api;
    struct MHD_Daemon *daemon;
    router router;
};

/* libmicrohttpd calls this first, with the target still undecoded. */
static void *begin_exchange(void *context, const char *address, struct MHD_Connection *connection)
{
    server *s = context;
    size_t size = strlen(address) + 1;
    exchange *x = calloc(1, sizeof *x + size);
    if (!x)
        return NULL;
    memcpy(x->address, address, size);
    x->connection = connection;
    x->request = (http_request){.api = s->api, .body = "", .author = x->author};
    x->response.status = MHD_HTTP_OK;
    return x;
}

static size_t body_limit(const exchange *x)
{
    return (size_t)x->request.settings->limits.body_mb << 20;
}

static tsu_status refuse_size(exchange *x)
{
    return tsu_fail(&x->err, TSU_TOO_LARGE,
                    "the body is larger than %d MB; send less, or raise limits.body_mb",
                    x->request.settings->limits.body_mb);
}

static unsigned long long announced_size(const exchange *x)
{
    const char *length = exchange_header(x, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length ? strtoull(length, NULL, 10) : 0;
}

static tsu_status read_headers(server *s, exchange *x)
{
    const union MHD_ConnectionInfo *peer =
        MHD_get_connection_info(x->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    snprintf(x->author, sizeof x->author, "%s", endpoint_describe(peer->client_addr).host);
    x->request.settings = api_hold_settings(s->api);
    x->request.content_type = exchange_header(x, MHD_HTTP_HEADER_CONTENT_TYPE);

    tsu_status status = target_parse(x->address, &x->target, &x->err);
    if (status == TSU_OK)
        status = router_find(x);
    if (status == TSU_OK && announced_size(x) > body_limit(x))
        status = refuse_size(x);
    return status;
}

static tsu_status gather(exchange *x, const char *part, size_t part_size)
{
    size_t size = x->request.body_size + part_size;
    if (size > body_limit(x))
        return refuse_size(x);
    if (size >= x->body_capacity) {
        size_t capacity = size + size / 2 + 1;
        char *body = realloc(x->body, capacity);
        if (!body)
            return tsu_no_memory(&x->err);
        x->request.body = x->body = body;
        x->body_capacity = capacity;
    }
    memcpy(x->body + x->request.body_size, part, part_size);
    x->body[x->request.body_size = size] = '\0';
    return TSU_OK;
}

static enum MHD_Result answer(exchange *x)
{
    enum MHD_Result queued = reply_send(x);
    bool reads = !strcmp(x->method, "GET") || !strcmp(x->method, "HEAD");
    if (!reads || (x->status != TSU_OK && x->response.status >= 500))
        log_write(x->response.status >= 500 ? LOG_LEVEL_ERROR : LOG_LEVEL_INFO,
                  "%s %.200s by %s: %d %s", x->method, x->address, x->author, x->response.status,
                  x->status == TSU_OK ? x->response.location : x->err.message);
    api_settings_release(x->request.settings); /* a slow reader must not hold old meshes */
    x->request.settings = NULL;
    return queued;
}

/* Called once with the headers, once for each part of the body, and once at its end. A response
 * can be queued only in the first call and the last. */
static enum MHD_Result advance_exchange(void *context, struct MHD_Connection *connection,
                                        const char *path, const char *method, const char *version,
                                        const char *part, size_t *part_size, void **state)
{
    (void)connection, (void)path, (void)version;
    server *s = context;
    exchange *x = *state;
    if (!x)
        return MHD_NO;
    if (!x->method) {
        x->method = method;
        x->status = read_headers(s, x);
        x->answered_early = x->status != TSU_OK && announced_size(x) > SMALL_BODY_SIZE;
        return x->answered_early ? answer(x) : MHD_YES;
    }
    if (*part_size) {
        if (x->status == TSU_OK)
            x->status = gather(x, part, *part_size);
        x->body_received += *part_size;
        *part_size = 0;
        return x->body_received <= 8 * body_limit(x) ? MHD_YES : MHD_NO;
    }
    if (x->status == TSU_OK)
        x->status = router_run(&s->router, x);
    return answer(x);
}

/* Closing on a client that is still sending would reset the connection and could destroy the
 * refusal before it is read (RFC 9112, section 9.6). So read on for a moment, and discard. */
static void linger(struct MHD_Connection *connection)
{
    struct pollfd peer = {
        .fd = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
        .events = POLLIN};
    shutdown(peer.fd, SHUT_WR);
    char discarded[64 << 10];
    double deadline_s = clock_steady_s() + LINGER_S;
    while (clock_steady_s() < deadline_s && poll(&peer, 1, LINGER_MS) > 0 &&
           read(peer.fd, discarded, sizeof discarded) > 0)
        continue;
}

static void end_exchange(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode how)
{
    (void)context;
    exchange *x = *state;
    if (!x)
        return;
    if (x->answered_early && how == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        linger(connection);
    api_settings_release(x->request.settings);
    free(x->response.body);
    free(x->body);
    free(x);
    *state = NULL;
}

tsu_status server_start(api *a, const server_setup *setup, server **out, tsu_error *err)
{
    server *s = *out = calloc(1, sizeof *s);
    if (!s) {
        close(setup->socket);
        return tsu_no_memory(err);
    }
    s->api = a;
    router_init(&s->router);
    const api_settings *settings = api_hold_settings(a);
    api_limits limits = settings->limits;
    api_settings_release(settings);

    unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC;
    // clang-format off
    s->daemon = MHD_start_daemon(flags, 0, NULL, NULL, advance_exchange, s,
        MHD_OPTION_LISTEN_SOCKET, setup->socket,
        MHD_OPTION_URI_LOG_CALLBACK, begin_exchange, s,
        MHD_OPTION_NOTIFY_COMPLETED, end_exchange, s,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)limits.connections,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)limits.idle_s,
        MHD_OPTION_THREAD_STACK_SIZE, (size_t)STACK_SIZE,
        MHD_OPTION_END);
    // clang-format on
    if (s->daemon)
        return TSU_OK;
    server_stop(s);
    *out = NULL;
    return tsu_fail(err, TSU_IO, "cannot start the HTTP server");
}

void server_stop(server *s)
{
    if (s && s->daemon)
        MHD_stop_daemon(s->daemon);
    free(s);
}
