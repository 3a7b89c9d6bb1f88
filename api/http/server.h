/* The HTTP server, on threads of its own: one that accepts, and one for each connection. */
#ifndef API_HTTP_SERVER_H
#define API_HTTP_SERVER_H

#include <stdio.h>

#include "api/http/site.h"

typedef struct server server;

typedef struct {
    int socket;                    /* listening; the server closes it, even if it fails to start */
    const char *certificate, *key; /* PEM text that outlives the server, or NULL for plain HTTP */
} server_setup;

/* Refuses a certificate and key that cannot be read or do not belong together. */
tsu_status server_check_identity(const char *certificate, const char *key, tsu_error *err);

/* The site's context must outlive the server. Caller owns *out. */
tsu_status server_start(const http_site *site, const server_setup *setup, server **out,
                        tsu_error *err);

/* Writes a server's metrics. */
void server_measure(void *context, FILE *out);

/* Waits for the handlers that are running, so end any streams first. Accepts NULL. */
void server_stop(server *s);

#endif
