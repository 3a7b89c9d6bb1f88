#include "api/routes/stream.h"

#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/clock.h"
#include "api/common/digest.h"
#include "api/desk/notices.h"
#include "api/routes/routes.h"

enum { BATCH = 24, MESSAGE_SIZE = sizeof(db_notice) + 64 };

static const double HEARTBEAT_S = 15; /* so that both ends, and any proxy, know it is alive */
static const double LOOK_S = 2;       /* between looks at whether the client has gone */

typedef struct {
    http_stream stream;
    api *api;
    digest tokens;    /* those in force when it opened: if they change, its right may have gone */
    int64_t last;     /* the notice that was sent last */
    uint64_t changes; /* of the hub, when the store last had nothing more */
    char text[BATCH * MESSAGE_SIZE];
    size_t size, sent;
} subscriber;

void stream_hub_wake(stream_hub *hub)
{
    pthread_mutex_lock(&hub->lock);
    hub->changes++;
    pthread_cond_broadcast(&hub->changed);
    pthread_mutex_unlock(&hub->lock);
}

void stream_hub_close(stream_hub *hub)
{
    pthread_mutex_lock(&hub->lock);
    hub->closing = true;
    pthread_mutex_unlock(&hub->lock);
    stream_hub_wake(hub);
}

static int add_to_count(stream_hub *hub, int more)
{
    pthread_mutex_lock(&hub->lock);
    int count = hub->count += more;
    pthread_mutex_unlock(&hub->lock);
    return count;
}

int stream_hub_count(stream_hub *hub)
{
    return add_to_count(hub, 0);
}

static void add_message(subscriber *s, int64_t id, const char *kind, const char *data)
{
    s->size += (size_t)snprintf(s->text + s->size, MESSAGE_SIZE,
                                "id: %" PRId64 "\nevent: %s\ndata: %s\n\n", id, kind, data);
    s->last = id;
}

static digest digest_of_tokens(const http_policy *policy)
{
    return digest_of(policy->token_count ? (const void *)policy->tokens : "",
                     policy->token_count * sizeof *policy->tokens);
}

static bool tokens_have_changed(const subscriber *s)
{
    const api_settings *settings = api_hold_settings(s->api);
    bool changed = strcmp(digest_of_tokens(&settings->http).hex, s->tokens.hex);
    api_settings_release(settings);
    return changed;
}

/* False if the stream cannot go on without a gap. The client then connects again, and is told. */
static bool add_notices(subscriber *s)
{
    db_notice notices[BATCH];
    size_t count = 0;
    const api_settings *settings = api_hold_settings(s->api);
    desk d = api_desk(s->api, settings, "stream");
    pthread_mutex_lock(&s->api->streams.reading);
    const bool whole = db_acquire(s->api->store, &d.db, NULL) == TSU_OK &&

                       notices_read(&d, s->last, BATCH, notices, &count, NULL) == TSU_OK &&
                       (count == 0 || notices[0].id == s->last + 1);
    for (size_t i = 0; whole && i < count; i++)
        add_message(s, notices[i].id, notices[i].kind, notices[i].data);
    db_release(d.db);
    pthread_mutex_unlock(&s->api->streams.reading);
    api_settings_release(settings);
    return whole;
}

static bool client_has_gone(const subscriber *s)
{
    struct pollfd client = {.fd = s->stream.socket, .events = POLLRDHUP};
    return poll(&client, 1, 0) > 0;
}

/* Waits until there is something to send. False if the stream should end. */
static bool refill(subscriber *s)
{
    stream_hub *hub = &s->api->streams;
    s->size = s->sent = 0;
    for (double heartbeat_s = clock_steady_s() + HEARTBEAT_S; clock_steady_s() < heartbeat_s;) {
        pthread_mutex_lock(&hub->lock);
        if (hub->changes == s->changes && !hub->closing)
            clock_wait(&hub->changed, &hub->lock, clock_steady_s() + LOOK_S);
        uint64_t changes = hub->changes;
        bool closing = hub->closing;
        pthread_mutex_unlock(&hub->lock);

        if (closing || client_has_gone(s))
            return false;
        if (changes != s->changes && (tokens_have_changed(s) || !add_notices(s)))
            return false;
        if (s->size)
            return true;
        s->changes = changes;
    }
    s->size = (size_t)snprintf(s->text, MESSAGE_SIZE, ": alive\n\n");
    return true;
}

static size_t read_text(http_stream *stream, char *to, size_t room)
{
    subscriber *s = (subscriber *)stream;
    if (s->sent == s->size && !refill(s))
        return 0;
    size_t size = s->size - s->sent < room ? s->size - s->sent : room;
    memcpy(to, s->text + s->sent, size);
    s->sent += size;
    return size;
}

static void unsubscribe(http_stream *stream)
{
    subscriber *s = (subscriber *)stream;
    add_to_count(&s->api->streams, -1);
    free(s);
}

/* A new client is told where the log stands. One that comes back is given what it missed or, if
 * that is no longer known, told to read everything afresh. */
static tsu_status greet(const http_request *request, subscriber *s, tsu_error *err)
{
    int64_t oldest, newest;
    tsu_status status = db_notices_span(route_desk(request)->db, &oldest, &newest, err);
    const char *resume = http_header(request, "Last-Event-ID");
    if (!resume || !*resume)
        resume = http_query(request, "last_event_id");
    char *end = NULL;
    s->last = resume ? strtoll(resume, &end, 10) : 0;
    s->size = (size_t)snprintf(s->text, MESSAGE_SIZE, "retry: 2000\n\n");
    if (!resume)
        add_message(s, newest, "hello", "{\"version\":\"" TSUNAMID_VERSION "\"}");
    else if (end == resume || *end || s->last < oldest - 1 || s->last > newest)
        add_message(s, newest, "reset", "{\"reason\":\"changes were missed; read /v1/events\"}");
    return status;
}

tsu_status stream_open(const http_request *request, http_response *response, tsu_error *err)
{
    subscriber *s = malloc(sizeof *s);
    if (!s)
        return tsu_no_memory(err);
    *s = (subscriber){.stream = {.read = read_text, .close = unsubscribe},
                      .api = route_api(request),
                      .tokens = digest_of_tokens(request->policy),
                      .changes = UINT64_MAX};
    int limit = request->policy->limits.streams;
    bool full = add_to_count(&s->api->streams, 1) > limit;
    tsu_status status = full ? tsu_fail(err, TSU_TOO_LARGE,
                                        "%d streams are open already; poll instead, or raise "
                                        "limits.streams",
                                        limit)
                             : greet(request, s, err);
    if (status != TSU_OK) {
        response->status = full ? 429 : 503;
        unsubscribe(&s->stream);
        return status;
    }
    response->content_type = "text/event-stream";
    response->stream = &s->stream;
    return TSU_OK;
}
