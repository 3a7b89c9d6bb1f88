/* Puts a response on the wire. */
#ifndef API_HTTP_REPLY_H
#define API_HTTP_REPLY_H

#include "api/http/exchange.h"

/* Queues x->response or, if the exchange has failed, an RFC 9457 problem document. */
enum MHD_Result reply_send(exchange *x);

#endif
