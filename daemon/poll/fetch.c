#include "daemon/poll/fetch.h"

#include <curl/curl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_REDIRECTS = 3 };

struct fetcher {
    CURLM *multi;
    uv_timer_t timer;
};

struct fetch {
    fetcher *owner;
    CURL *easy;
    struct curl_slist *headers;
    fetch_request request;
    fetch_response response;
    size_t capacity;
    bool too_large;
    int redirects;
    char detail[CURL_ERROR_SIZE];
    fetch_callback *done;
    void *context;
};

typedef struct {
    uv_poll_t poll;
    curl_socket_t socket;
    fetcher *owner;
} watched_socket;

static bool same_part(CURLU *a, CURLU *b, CURLUPart part)
{
    char *of_a = NULL, *of_b = NULL;
    bool same = curl_url_get(a, part, &of_a, CURLU_DEFAULT_PORT) == CURLUE_OK &&
                curl_url_get(b, part, &of_b, CURLU_DEFAULT_PORT) == CURLUE_OK &&
                strcasecmp(of_a, of_b) == 0;
    curl_free(of_a);
    curl_free(of_b);
    return same;
}

bool fetch_same_origin(const char *base, const char *link, char resolved[FETCH_URL_SIZE])
{
    CURLU *from = curl_url(), *to = NULL;
    char *whole = NULL;
    bool same =
        from && curl_url_set(from, CURLUPART_URL, base, 0) == CURLUE_OK &&
        (to = curl_url_dup(from)) && curl_url_set(to, CURLUPART_URL, link, 0) == CURLUE_OK &&
        same_part(from, to, CURLUPART_SCHEME) && same_part(from, to, CURLUPART_HOST) &&
        same_part(from, to, CURLUPART_PORT) &&
        curl_url_get(to, CURLUPART_URL, &whole, 0) == CURLUE_OK && strlen(whole) < FETCH_URL_SIZE;
    if (same)
        snprintf(resolved, FETCH_URL_SIZE, "%s", whole);
    curl_free(whole);
    curl_url_cleanup(from);
    curl_url_cleanup(to);
    return same;
}

static size_t receive(char *data, size_t one, size_t size, void *context)
{
    (void)one;
    fetch *t = context;
    fetch_response *r = &t->response;
    t->too_large = size > t->request.max_size - r->size;
    if (t->too_large)
        return 0;
    if (r->size + size >= t->capacity) {
        char *body = realloc(r->body, 2 * (r->size + size) + 1);
        if (!body)
            return 0;
        r->body = body;
        t->capacity = 2 * (r->size + size) + 1;
    }
    memcpy(r->body + r->size, data, size);
    r->size += size;
    r->body[r->size] = '\0';
    return size;
}

static void copy_header(CURL *easy, const char *name, char to[FETCH_TAG_SIZE])
{
    struct curl_header *header;
    if (curl_easy_header(easy, name, 0, CURLH_HEADER, -1, &header) == CURLHE_OK &&
        strlen(header->value) < FETCH_TAG_SIZE && !strpbrk(header->value, "\r\n"))
        snprintf(to, FETCH_TAG_SIZE, "%s", header->value);
}

void fetch_cancel(fetch *transfer)
{
    if (!transfer)
        return;
    curl_multi_remove_handle(transfer->owner->multi, transfer->easy);
    curl_easy_cleanup(transfer->easy);
    curl_slist_free_all(transfer->headers);
    free(transfer->response.body);
    free(transfer);
}

/* True if the transfer goes on at another address; otherwise its response says why not. */
static bool redirect(fetch *t, const char *location)
{
    char url[FETCH_URL_SIZE];
    t->response.status = 0;
    if (!fetch_same_origin(t->request.url, location, url)) {
        tsu_error_set(&t->response.error,
                      "redirected to another host or scheme; if it is trusted, configure %.200s",
                      location);
        return false;
    }
    tsu_error_set(&t->response.error, "redirected over %d times", MAX_REDIRECTS);
    t->response.size = 0;
    return t->redirects++ < MAX_REDIRECTS &&
           curl_multi_remove_handle(t->owner->multi, t->easy) == CURLM_OK &&
           curl_easy_setopt(t->easy, CURLOPT_URL, url) == CURLE_OK &&
           curl_multi_add_handle(t->owner->multi, t->easy) == CURLM_OK;
}

static void finish(fetch *t, CURLcode result)
{
    fetch_response *r = &t->response;
    char *location = NULL;
    if (t->too_large) {
        tsu_error_set(&r->error, "the answer is over %.3g MB; ask for less, or raise max_mb",
                      (double)t->request.max_size / (1 << 20));
    } else if (result != CURLE_OK) {
        tsu_error_set(&r->error, "%s", t->detail[0] ? t->detail : curl_easy_strerror(result));
    } else {
        curl_off_t retry_after_s = 0;
        curl_easy_getinfo(t->easy, CURLINFO_RESPONSE_CODE, &r->status);
        curl_easy_getinfo(t->easy, CURLINFO_RETRY_AFTER, &retry_after_s);
        curl_easy_getinfo(t->easy, CURLINFO_REDIRECT_URL, &location);
        r->retry_after_s = (double)retry_after_s;
        r->validators = (fetch_validators){"", ""};
        copy_header(t->easy, "ETag", r->validators.etag);
        copy_header(t->easy, "Last-Modified", r->validators.last_modified);
    }
    if (location && r->status != 304 && redirect(t, location))
        return;

    fetch ended = *t;
    r->body = NULL;
    fetch_cancel(t);
    ended.done(ended.context, &ended.response);
}

static void drive(fetcher *f, curl_socket_t socket, int events)
{
    int remaining;
    curl_multi_socket_action(f->multi, socket, events, &remaining);
    for (CURLMsg *message; (message = curl_multi_info_read(f->multi, &remaining));) {
        char *transfer;
        if (message->msg == CURLMSG_DONE &&
            curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &transfer) == CURLE_OK)
            finish((fetch *)transfer, message->data.result);
    }
}

static void on_timer(uv_timer_t *timer)
{
    drive(timer->data, CURL_SOCKET_TIMEOUT, 0);
}

static int set_timer(CURLM *multi, long timeout_ms, void *context)
{
    (void)multi;
    fetcher *f = context;
    if (timeout_ms < 0)
        return uv_timer_stop(&f->timer);
    return uv_timer_start(&f->timer, on_timer, timeout_ms ? (uint64_t)timeout_ms : 1, 0);
}

static void on_socket(uv_poll_t *poll, int status, int events)
{
    const watched_socket *w = poll->data;
    drive(w->owner, w->socket,
          (status < 0 ? CURL_CSELECT_ERR : 0) | (events & UV_READABLE ? CURL_CSELECT_IN : 0) |
              (events & UV_WRITABLE ? CURL_CSELECT_OUT : 0));
}

static void free_data(uv_handle_t *handle)
{
    free(handle->data);
}

/* A socket that cannot be watched is left to its transfer's time-out: to report it would make
 * libcurl give up every other transfer too. */
static int watch_socket(CURL *easy, curl_socket_t socket, int what, void *context, void *known)
{
    (void)easy;
    fetcher *f = context;
    watched_socket *w = known;
    if (what == CURL_POLL_REMOVE) {
        if (w)
            uv_close((uv_handle_t *)&w->poll, free_data);
        return 0;
    }
    if (!w) {
        w = malloc(sizeof *w);
        if (!w || uv_poll_init_socket(f->timer.loop, &w->poll, socket) != 0) {
            free(w);
            return 0;
        }
        w->poll.data = w;
        w->socket = socket;
        w->owner = f;
        curl_multi_assign(f->multi, socket, w);
    }
    uv_poll_start(&w->poll,
                  (what & CURL_POLL_IN ? UV_READABLE : 0) |
                      (what & CURL_POLL_OUT ? UV_WRITABLE : 0),
                  on_socket);
    return 0;
}

tsu_status fetcher_create(uv_loop_t *loop, fetcher **out, tsu_error *err)
{
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK)
        return tsu_fail(err, TSU_IO, "libcurl cannot start");
    fetcher *f = calloc(1, sizeof *f);
    if (!f || !(f->multi = curl_multi_init())) {
        free(f);
        curl_global_cleanup();
        return tsu_no_memory(err);
    }
    uv_timer_init(loop, &f->timer);
    f->timer.data = f;
    curl_multi_setopt(f->multi, CURLMOPT_SOCKETFUNCTION, watch_socket);
    curl_multi_setopt(f->multi, CURLMOPT_SOCKETDATA, f);
    curl_multi_setopt(f->multi, CURLMOPT_TIMERFUNCTION, set_timer);
    curl_multi_setopt(f->multi, CURLMOPT_TIMERDATA, f);
    *out = f;
    return TSU_OK;
}

void fetcher_close(fetcher *f)
{
    if (!f)
        return;
    curl_multi_cleanup(f->multi);
    curl_global_cleanup();
    uv_close((uv_handle_t *)&f->timer, free_data);
}

static bool add_header(fetch *t, const char *name, const char *value)
{
    if (!*value)
        return true;
    char line[FETCH_TAG_SIZE + 32];
    snprintf(line, sizeof line, "%s: %s", name, value);
    struct curl_slist *longer = curl_slist_append(t->headers, line);
    if (longer)
        t->headers = longer;
    return longer;
}

static bool configure(fetch *t)
{
    const fetch_request *request = &t->request;
    CURL *easy = t->easy;
    /* A date counts in whole seconds and so can hide a change: it is sent only without a tag. */
    bool conditional = request->validators.etag[0]
                           ? add_header(t, "If-None-Match", request->validators.etag)
                           : add_header(t, "If-Modified-Since", request->validators.last_modified);
    return conditional && !curl_easy_setopt(easy, CURLOPT_URL, request->url) &&
           !curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https") &&
           !curl_easy_setopt(easy, CURLOPT_HTTPHEADER, t->headers) &&
           !curl_easy_setopt(easy, CURLOPT_USERAGENT, "tsunamid/" TSUNAMID_VERSION) &&
           !curl_easy_setopt(easy, CURLOPT_ACCEPT_ENCODING, "") &&
           !curl_easy_setopt(easy, CURLOPT_TIMEOUT_MS, (long)(1000 * request->timeout_s)) &&
           !curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L) &&
           /* Otherwise a time-out waits, on the loop's thread, for a name server that hangs. */
           !curl_easy_setopt(easy, CURLOPT_QUICK_EXIT, 1L) &&
           !curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, receive) &&
           !curl_easy_setopt(easy, CURLOPT_WRITEDATA, t) &&
           !curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, t->detail) &&
           !curl_easy_setopt(easy, CURLOPT_PRIVATE, t);
}

tsu_status fetch_start(fetcher *f, const fetch_request *request, fetch_callback *done,
                       void *context, fetch **out, tsu_error *err)
{
    *out = NULL;
    fetch *t = malloc(sizeof *t);
    if (!t)
        return tsu_no_memory(err);
    *t = (fetch){.owner = f,
                 .easy = curl_easy_init(),
                 .request = *request,
                 .done = done,
                 .context = context};
    if (!t->easy || !configure(t) || curl_multi_add_handle(f->multi, t->easy) != CURLM_OK) {
        fetch_cancel(t);
        return tsu_no_memory(err);
    }
    *out = t;
    return TSU_OK;
}
