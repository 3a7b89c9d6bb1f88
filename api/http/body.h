/* A request's body: gathered within the limits, or refused without being kept. */
#ifndef API_HTTP_BODY_H
#define API_HTTP_BODY_H

#include "api/http/exchange.h"

/* The memory that all large bodies hold between them. Small ones, such as any plain event, do not
 * count, so large uploads cannot shut them out. */
typedef atomic_size_t body_budget;

/* Refuses a body whose announced length is past the limit. */
tsu_status body_check_length(exchange *x);

/* Whether a request that has failed should be answered without waiting for its body. */
bool body_is_unwanted(const exchange *x);

/* Keeps a part, unless the exchange has failed or now does. False if the client has sent so much,
 * or been so slow, that the connection should be closed. */
bool body_append(body_budget *budget, exchange *x, const char *part, size_t size);

void body_free(body_budget *budget, exchange *x);

/* Closing on a client that is still sending would reset the connection and could destroy the
 * refusal before it is read (RFC 9112, section 9.6). This reads on for a moment, and discards. */
void body_discard_rest(const exchange *x);

#endif
