/* An agency's account of an earthquake: what all its versions of one report come to. It depends on
 * which facts there are, and not on the order in which they came. */
#ifndef API_DESK_ACCOUNT_H
#define API_DESK_ACCOUNT_H

#include "api/desk/fact.h"

/* When a value was first given. A version that does not date its parts shows only that it was at
 * some time after the last that differed. */
typedef struct {
    double earliest_s, latest_s;
} time_span;

typedef struct {
    feed_report said;   /* its ids are those of the moment */
    const fact *latest; /* of its facts */
    time_span magnitude_since, mechanism_since;
    feed_origin mechanism_origin; /* the hypocentre that the mechanism came with */

    size_t group; /* set by match_accounts */
} account;

/* Sorts the facts, and gives each its account. A fact belongs with the later one that lists its
 * name, as when the USGS takes over from a warning centre. `out` has room for one for each fact. */
size_t accounts_gather(fact *facts, size_t count, account *out);

#endif
