/* The socket that the server listens on. */
#ifndef API_HTTP_LISTENER_H
#define API_HTTP_LISTENER_H

#include <stdbool.h>
#include <sys/socket.h>

#include "solver/status.h"

typedef struct {
    struct sockaddr_storage address;
    socklen_t size;
} endpoint;

/* Reads "HOST:PORT" or "[IPv6]:PORT". Port 0 stands for any free one. */
tsu_status endpoint_parse(const char *text, endpoint *out, tsu_error *err);
bool endpoint_is_loopback(const endpoint *at);

typedef struct {
    char host[48], with_port[64];
} endpoint_name;
endpoint_name endpoint_describe(const struct sockaddr *address);

/* Listens, and puts the port that it got into *at. The caller closes *out. */
tsu_status listener_open(endpoint *at, int *out, tsu_error *err);

#endif
