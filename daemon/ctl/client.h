/* How commands talk to a daemon. */
#ifndef DAEMON_CTL_CLIENT_H
#define DAEMON_CTL_CLIENT_H

#include <jansson.h>

#include "daemon/options.h"

typedef struct client client;

/* What is NULL comes from TSUNAMID_URL (else http://127.0.0.1:8642) and TSUNAMID_TOKEN. */
typedef struct {
    const char *url, *token_file, *ca_file;
} client_options;

/* The rows of an option table that fill a client_options. */
// clang-format off
#define CLIENT_OPTIONS(o)                                                                          \
    {.name = "url", .value = "URL", .text = &(o).url,                                              \
     .help = "the daemon (default: $TSUNAMID_URL or http://127.0.0.1:8642)"},                      \
    {.name = "token-file", .value = "FILE", .text = &(o).token_file,                               \
     .help = "a file that holds the bearer token (default: $TSUNAMID_TOKEN)"},                     \
    {.name = "ca-file", .value = "FILE", .text = &(o).ca_file,                                     \
     .help = "the certificate to trust for an https daemon"}
// clang-format on

tsu_status client_create(const client_options *options, client **out, tsu_error *err);
void client_destroy(client *c); /* accepts NULL */

typedef struct {
    long status;
    char *body; /* the caller frees it; a zero byte follows it */
    size_t size;
} client_reply;

/* path begins with a slash; body may be NULL. A reply of 400 or more fails with the problem's
 * detail, as TSU_NOT_FOUND for 404 and TSU_CONFLICT for 409, and leaves nothing to free. */
tsu_status client_request(client *c, const char *method, const char *path, const char *body,
                          size_t size, client_reply *out, tsu_error *err);

/* The same, for a reply in JSON. Caller owns *out. */
tsu_status client_json(client *c, const char *method, const char *path, const char *body,
                       size_t size, json_t **out, tsu_error *err);

/* Text made fit for one segment of a path or one value of a query. */
typedef struct {
    char text[1024];
} client_escaped;
client_escaped client_escape(const char *text);

#endif
