#include "api/http/body.h"

#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/common/clock.h"

enum {
    SMALL_SIZE = 64 << 10,
    LARGEST_AT_ONCE = 4, /* bodies of the greatest size that the budget holds */
    IDLE_TIMES = 10,     /* a whole request may take this many times limits.idle_s */
    LINGER_MS = 500,
    LINGER_S = 5,
};

static size_t size_limit(const exchange *x)
{
    return (size_t)x->request.policy->limits.body_mb << 20;
}

static unsigned long long announced_size(const exchange *x)
{
    const char *length = exchange_header(x, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length ? strtoull(length, NULL, 10) : 0;
}

static tsu_status refuse_size(exchange *x)
{
    return tsu_fail(&x->err, TSU_TOO_LARGE,
                    "the body is larger than %d MB; send less, or raise limits.body_mb",
                    x->request.policy->limits.body_mb);
}

tsu_status body_check_length(exchange *x)
{
    return announced_size(x) > size_limit(x) ? refuse_size(x) : TSU_OK;
}

bool body_is_unwanted(const exchange *x)
{
    return x->status != TSU_OK && (announced_size(x) > SMALL_SIZE ||
                                   exchange_header(x, MHD_HTTP_HEADER_TRANSFER_ENCODING));
}

static size_t charge_for(size_t capacity)
{
    return capacity > SMALL_SIZE ? capacity : 0;
}

static tsu_status make_room(body_budget *budget, exchange *x, size_t size)
{
    size_t limit = size_limit(x),
           capacity = (size + size / 2 < limit ? size + size / 2 : limit) + 1;
    size_t more = charge_for(capacity) - charge_for(x->body_capacity);
    bool affordable =
        atomic_fetch_add(budget, more) + more <= LARGEST_AT_ONCE * (limit + 1) || !more;
    char *body = affordable ? realloc(x->body, capacity) : NULL;
    if (!body) {
        *budget -= more;
        return affordable ? tsu_no_memory(&x->err)
                          : exchange_refuse(x, MHD_HTTP_TOO_MANY_REQUESTS,
                                            "too many large bodies are arriving at once; try "
                                            "again shortly");
    }
    x->request.body = x->body = body;
    x->body_capacity = capacity;
    return TSU_OK;
}

bool body_append(body_budget *budget, exchange *x, const char *part, size_t size)
{
    size_t total = x->body_received += size;
    if (x->status == TSU_OK && total > size_limit(x))
        x->status = refuse_size(x);
    if (x->status == TSU_OK && total >= x->body_capacity)
        x->status = make_room(budget, x, total);
    if (x->status == TSU_OK) {
        memcpy(x->body + total - size, part, size);
        x->body[x->request.body_size = total] = '\0';
    } else {
        body_free(budget, x);
    }
    return total <= 16 * size_limit(x) &&
           clock_steady_s() - x->began_s < IDLE_TIMES * x->request.policy->limits.idle_s;
}

void body_free(body_budget *budget, exchange *x)
{
    *budget -= charge_for(x->body_capacity);
    free(x->body);
    x->body = NULL;
    x->request.body = "";
    x->request.body_size = x->body_capacity = 0;
}

void body_discard_rest(const exchange *x)
{
    struct pollfd peer = {.fd = exchange_socket(x), .events = POLLIN};
    shutdown(peer.fd, SHUT_WR);
    char discarded[SMALL_SIZE];
    double deadline_s = clock_steady_s() + LINGER_S;
    while (clock_steady_s() < deadline_s && poll(&peer, 1, LINGER_MS) > 0 &&
           read(peer.fd, discarded, sizeof discarded) > 0)
        continue;
}
