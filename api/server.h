/* The HTTP server, on threads of its own: one that accepts, and one for each connection. */
#ifndef API_SERVER_H
#define API_SERVER_H

#include "api/api.h"

typedef struct server server;

typedef struct {
    int socket;                    /* listening; the server closes it, even if it fails to start */
    const char *certificate, *key; /* PEM text that outlives the server, or NULL for plain HTTP */
} server_setup;

/* Refuses a certificate and key that cannot be read or do not belong together. */
tsu_status server_check_identity(const char *certificate, const char *key, tsu_error *err);

/* The api must outlive the server. Caller owns *out. */
tsu_status server_start(api *a, const server_setup *setup, server **out, tsu_error *err);

/* Ends the streams, and waits for the handlers that are running. Accepts NULL. */
void server_stop(server *s);

#endif
