#include "api/http/listener.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

tsu_status endpoint_parse(const char *text, endpoint *out, tsu_error *err)
{
    const char *colon = strrchr(text, ':'), *port = colon ? colon + 1 : "";
    if (!*port || colon == text || port[strspn(port, "0123456789")] ||
        strtol(port, NULL, 10) > UINT16_MAX)
        return tsu_fail(err, TSU_INVALID,
                        "'%s' is not an address to listen on; give HOST:PORT, such as "
                        "127.0.0.1:8642",
                        text);
    char host[256];
    int brackets = text[0] == '[' && colon[-1] == ']';
    snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * brackets, text + brackets);

    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int code = getaddrinfo(strcmp(host, "localhost") ? host : "127.0.0.1", port, &hints, &found);
    if (code)
        return tsu_fail(err, TSU_INVALID,
                        "cannot listen on '%s': %s; give one of this machine's addresses", host,
                        gai_strerror(code));
    *out = (endpoint){.size = found->ai_addrlen};
    memcpy(&out->address, found->ai_addr, found->ai_addrlen);
    freeaddrinfo(found);
    return TSU_OK;
}

bool endpoint_is_loopback(const endpoint *at)
{
    if (at->address.ss_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)&at->address)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)&at->address)->sin_addr.s_addr) >> 24 ==
           IN_LOOPBACKNET;
}

endpoint_name endpoint_describe(const struct sockaddr *address)
{
    endpoint_name name = {"unknown", ""};
    char port[8] = "0";
    bool v6 = address->sa_family == AF_INET6;
    getnameinfo(address, v6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in), name.host,
                sizeof name.host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(name.with_port, sizeof name.with_port, v6 ? "[%s]:%s" : "%s:%s", name.host, port);
    return name;
}

tsu_status listener_open(endpoint *at, int *out, tsu_error *err)
{
    struct sockaddr *address = (struct sockaddr *)&at->address;
    int fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0), on = 1;
    if (fd >= 0 && !setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) &&
        !bind(fd, address, at->size) && !listen(fd, SOMAXCONN) &&
        !getsockname(fd, address, &at->size)) {
        *out = fd;
        return TSU_OK;
    }
    int failure = errno;
    if (fd >= 0)
        close(fd);
    return tsu_fail(err, TSU_IO, "cannot listen on %s: %s; %s",
                    endpoint_describe(address).with_port, strerror(failure),
                    failure == EADDRINUSE ? "stop what is there, or give another --listen"
                                          : "give another --listen");
}
