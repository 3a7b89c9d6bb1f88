/* One message or source file on its way into the store. */
#ifndef API_DESK_DELIVERY_H
#define API_DESK_DELIVERY_H

#include "api/desk/intake.h"
#include "api/feeds/document.h"

typedef struct {
    const desk *desk;
    bool polled;      /* it is a server's answer of this moment, not a message of any age */
    const void *data; /* as it came; NULL if there is nothing to keep */
    size_t size;
    document_format format;

    int64_t message; /* its number in the store, from the first revision that it makes */
    size_t revisions;
    bool queue_full; /* why a revision was refused, if one was */
} delivery;

/* These run inside the caller's transaction, and keep the message with the revision. */

/* Stores an event's next revision, or its first, and sets *key. hold and late are as in intake.h.
 */
tsu_status delivery_revise(delivery *d, event *e, const assessment *hold, bool late, int64_t *key,
                           tsu_error *err);
tsu_status delivery_withdraw(delivery *d, int64_t key, const char *reason, tsu_error *err);

#endif
