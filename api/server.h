/* The HTTP server, on threads of its own: one that accepts, and one for each connection. */
#ifndef API_SERVER_H
#define API_SERVER_H

#include "api/api.h"

typedef struct server server;

typedef struct {
    int socket; /* listening; the server closes it, even if it fails to start */
} server_setup;

/* The api must outlive the server. Caller owns *out. */
tsu_status server_start(api *a, const server_setup *setup, server **out, tsu_error *err);

/* Waits for the handlers that are running. Accepts NULL. */
void server_stop(server *s);

#endif
