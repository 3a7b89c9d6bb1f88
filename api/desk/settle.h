/* The one rule by which events follow from reports: there is an event for each group of accounts
 * that stand, and no other. A new earthquake, a revision, a deletion, a deleted duplicate, a
 * restoration, a merger and a split are all cases of it. */
#ifndef API_DESK_SETTLE_H
#define API_DESK_SETTLE_H

#include "api/desk/fact.h"

/* Brings all the events that a stored fact bears on into line, and gives its own, or 0. */
tsu_status settle_around(delivery *d, const fact *news, int64_t *key, tsu_error *err);

#endif
