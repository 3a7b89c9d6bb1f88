#include "api/http/server.h"

#include <gnutls/gnutls.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "api/common/clock.h"
#include "api/common/log.h"
#include "api/common/metrics.h"
#include "api/http/access.h"
#include "api/http/body.h"
#include "api/http/crowd.h"
#include "api/http/reply.h"
#include "api/http/router.h"

enum {
    STACK_SIZE = 1 << 20,
    SPARE_DESCRIPTORS = 200, /* for the store, the feeds and meshes */
    STATUS_CODES = 600,
    MAX_SENDING_BYTES = 512 << 20, /* of answers that clients have yet to read */
};

struct server {
    http_site site;
    struct MHD_Daemon *daemon;
    router router;
    access_meter meter;
    body_budget bodies;
    atomic_size_t sending_bytes;
    crowd crowd;
    _Atomic uint64_t answers[STATUS_CODES];
};

static void note_connection(void *context, struct MHD_Connection *connection, void **member,
                            enum MHD_ConnectionNotificationCode what)
{
    server *s = context;
    if (what == MHD_CONNECTION_NOTIFY_STARTED)
        *member = crowd_join(
            &s->crowd,
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd);
    else
        crowd_leave(&s->crowd, *member);
}

static void set_serving(server *s, const exchange *x, bool serving)
{
    const union MHD_ConnectionInfo *member =
        MHD_get_connection_info(x->request.connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT);
    crowd_serve(&s->crowd, member->socket_context, serving);
}

/* libmicrohttpd calls this first, with the target still undecoded. */
static void *begin_exchange(void *context, const char *address, struct MHD_Connection *connection)
{
    server *s = context;
    size_t size = strlen(address) + 1;
    exchange *x = calloc(1, sizeof *x + size);
    if (!x)
        return NULL;
    memcpy(x->address, address, size);
    x->began_s = clock_steady_s();
    x->site = &s->site;
    x->request = (http_request){.body = "", .author = x->author, .connection = connection};
    x->response.status = MHD_HTTP_OK;
    return x;
}

static tsu_status read_headers(server *s, exchange *x)
{
    const union MHD_ConnectionInfo *peer =
        MHD_get_connection_info(x->request.connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    x->peer = endpoint_describe(peer->client_addr);
    snprintf(x->author, sizeof x->author, "%s", x->peer.host);
    x->request.policy = s->site.hold_policy(s->site.context);
    x->request.content_type = exchange_header(x, MHD_HTTP_HEADER_CONTENT_TYPE);

    tsu_status status = target_parse(x->address, &x->target, &x->err);
    if (status != TSU_OK)
        return status;
    router_find(x);
    status = access_check(&s->meter, x);
    if (status == TSU_OK)
        status = router_check(x);
    return status == TSU_OK ? body_check_length(x) : status;
}

/* Every write is logged, whatever came of it, and so is every failure of our own. */
static void log_exchange(const exchange *x)
{
    bool our_fault = x->status != TSU_OK && x->response.status >= 500;
    if (!our_fault && (exchange_reads(x) || !strcmp(x->method, "OPTIONS")))
        return;
    bool named = strcmp(x->author, x->peer.host);
    log_write(our_fault ? LOG_LEVEL_ERROR : LOG_LEVEL_INFO, "%.16s %.*s by %s%s%s: %d %s",
              x->method, exchange_path_length(x), x->address, named ? x->author : "",
              named ? " at " : "", x->peer.host, x->response.status,
              x->status == TSU_OK ? x->response.location : x->err.message);
}

/* Slow readers must not be able to pile up large products in memory. */
static tsu_status check_sending(server *s, exchange *x)
{
    bool large = x->route && (x->route->flags & ROUTE_HEAVY) && exchange_reads(x);
    if (large && s->sending_bytes > MAX_SENDING_BYTES)
        return exchange_refuse(x, MHD_HTTP_TOO_MANY_REQUESTS,
                               "too many large products are being sent; try again shortly");
    return TSU_OK;
}

static enum MHD_Result answer(server *s, exchange *x)
{
    body_free(&s->bodies, x);
    enum MHD_Result queued = reply_send(x);
    s->sending_bytes += x->payload ? x->payload->response.size : 0;
    log_exchange(x);
    s->answers[x->response.status % STATUS_CODES]++;
    set_serving(s, x, x->response.stream);
    s->site.release_policy(x->request.policy); /* a slow reader must not hold old settings */
    x->request.policy = NULL;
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
        x->answered_early = body_is_unwanted(x);
        return x->answered_early ? answer(s, x) : MHD_YES;
    }
    if (*part_size) {
        size_t size = *part_size;
        *part_size = 0;
        return body_append(&s->bodies, x, part, size) ? MHD_YES : MHD_NO;
    }
    set_serving(s, x, true);
    if (x->status == TSU_OK)
        x->status = check_sending(s, x);
    if (x->status == TSU_OK)
        x->status = router_run(&s->router, x);
    return answer(s, x);
}

static void end_exchange(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode how)
{
    (void)connection;
    server *s = context;
    exchange *x = *state;
    if (!x)
        return;
    if (x->response.stream)
        set_serving(s, x, false);
    if (x->answered_early && how == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        body_discard_rest(x);
    s->site.release_policy(x->request.policy);
    body_free(&s->bodies, x);
    s->sending_bytes -= x->payload ? x->payload->response.size : 0;
    payload_release(x->payload);
    free(x->response.body);
    free(x);
    *state = NULL;
}

void server_measure(void *context, FILE *out)
{
    server *s = context;
    metric_describe(out, "tsunamid_http_responses_total", "counter", "Responses, by status.");
    for (int code = 0; code < STATUS_CODES; code++)
        if (s->answers[code] || code == MHD_HTTP_SERVICE_UNAVAILABLE)
            fprintf(out, "tsunamid_http_responses_total{code=\"%d\"} %" PRIu64 "\n", code,
                    (uint64_t)s->answers[code]);
    uint64_t evictions;
    metric_write(out, "tsunamid_http_connections", "gauge", "Open connections.",
                 crowd_count(&s->crowd, &evictions));
    metric_write(out, "tsunamid_http_evictions_total", "counter",
                 "Idle or slow connections that were closed to make room.", (double)evictions);
}

tsu_status server_check_identity(const char *certificate, const char *key, tsu_error *err)
{
    gnutls_certificate_credentials_t credentials;
    if (gnutls_certificate_allocate_credentials(&credentials) < 0)
        return tsu_no_memory(err);
    gnutls_datum_t chain = {(unsigned char *)certificate, (unsigned)strlen(certificate)};
    gnutls_datum_t secret = {(unsigned char *)key, (unsigned)strlen(key)};
    int code =
        gnutls_certificate_set_x509_key_mem(credentials, &chain, &secret, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(credentials);
    if (code < 0)
        return tsu_fail(err, TSU_INVALID,
                        "give a certificate and its unencrypted key, both in PEM form (%s)",
                        gnutls_strerror(code));
    return TSU_OK;
}

/* The most connections there may be, counting streams and those that have been evicted but are not
 * yet gone. Takes all the descriptors that the process is allowed, and keeps within them. */
static unsigned connection_ceiling(const http_limits *limits)
{
    rlim_t wanted = 2 * (rlim_t)limits->connections + (rlim_t)limits->streams + SPARE_DESCRIPTORS;
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files))
        return (unsigned)wanted;
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
    rlim_t usable = files.rlim_max > 2 * (rlim_t)SPARE_DESCRIPTORS
                        ? files.rlim_max - SPARE_DESCRIPTORS
                        : files.rlim_max / 2;
    return (unsigned)(wanted < usable ? wanted : usable);
}

static struct MHD_Daemon *start_daemon(server *s, const server_setup *setup,
                                       const http_limits *limits)
{
    unsigned ceiling = connection_ceiling(limits);
    s->crowd.limit = (int)fmin(limits->connections, 0.75 * ceiling);
    struct MHD_OptionItem tls[] = {
        {setup->key ? MHD_OPTION_HTTPS_MEM_KEY : MHD_OPTION_END, 0, (void *)setup->key},
        {MHD_OPTION_HTTPS_MEM_CERT, 0, (void *)setup->certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL},
    };
    unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC |
                     (setup->key ? MHD_USE_TLS : 0);
    // clang-format off
    return MHD_start_daemon(flags, 0, NULL, NULL, advance_exchange, s,
        MHD_OPTION_LISTEN_SOCKET, setup->socket,
        MHD_OPTION_NOTIFY_CONNECTION, note_connection, s,
        MHD_OPTION_URI_LOG_CALLBACK, begin_exchange, s,
        MHD_OPTION_NOTIFY_COMPLETED, end_exchange, s,
        MHD_OPTION_CONNECTION_LIMIT, ceiling,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)limits->idle_s,
        MHD_OPTION_THREAD_STACK_SIZE, (size_t)STACK_SIZE,
        MHD_OPTION_ARRAY, tls,
        MHD_OPTION_END);
    // clang-format on
}

tsu_status server_start(const http_site *site, const server_setup *setup, server **out,
                        tsu_error *err)
{
    server *s = *out = calloc(1, sizeof *s);
    if (!s) {
        close(setup->socket);
        return tsu_no_memory(err);
    }
    s->site = *site;
    router_init(&s->router);
    pthread_mutex_init(&s->meter.lock, NULL);
    pthread_mutex_init(&s->crowd.lock, NULL);

    const http_policy *policy = site->hold_policy(site->context);
    s->daemon = start_daemon(s, setup, &policy->limits);
    site->release_policy(policy);
    if (s->daemon)
        return TSU_OK;
    server_stop(s);
    *out = NULL;
    return tsu_fail(err, TSU_IO, "cannot start the HTTP server");
}

void server_stop(server *s)
{
    if (!s)
        return;
    if (s->daemon)
        MHD_stop_daemon(s->daemon);
    router_clear(&s->router);
    free(s);
}
