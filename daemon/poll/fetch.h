/* HTTP GET on the event loop, by libcurl's multi interface. Only the loop's thread may call. */
#ifndef DAEMON_POLL_FETCH_H
#define DAEMON_POLL_FETCH_H

#include <stdbool.h>
#include <uv.h>

#include "solver/status.h"

enum { FETCH_URL_SIZE = 1280, FETCH_TAG_SIZE = 200 };

/* What lets a server answer 304, "nothing new". Each is empty if it sent none. */
typedef struct {
    char etag[FETCH_TAG_SIZE], last_modified[FETCH_TAG_SIZE];
} fetch_validators;

typedef struct {
    char url[FETCH_URL_SIZE];
    fetch_validators validators;
    double timeout_s;
    size_t max_size; /* after unpacking */
} fetch_request;

typedef struct {
    long status; /* HTTP's; 0 without a whole answer, and then error says why */
    tsu_error error;
    char *body; /* the receiver frees it; may be NULL */
    size_t size;
    fetch_validators validators;
    double retry_after_s; /* or 0 */
} fetch_response;

typedef struct fetcher fetcher;
typedef struct fetch fetch;
typedef void fetch_callback(void *context, const fetch_response *response);

tsu_status fetcher_create(uv_loop_t *loop, fetcher **out, tsu_error *err);

/* Every fetch must have ended. The memory is freed on the loop's next turn. Accepts NULL. */
void fetcher_close(fetcher *f);

/* Calls `done` once, from a later turn of the loop, unless the fetch is cancelled first. Redirects
 * are followed only within the request's own origin. */
tsu_status fetch_start(fetcher *f, const fetch_request *request, fetch_callback *done,
                       void *context, fetch **out, tsu_error *err);
void fetch_cancel(fetch *transfer); /* accepts NULL */

/* Resolves a link against a base. False unless it has the base's scheme, host and port. Any thread
 * may call. */
bool fetch_same_origin(const char *base, const char *link, char resolved[FETCH_URL_SIZE]);

#endif
