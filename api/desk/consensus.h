/* What the accounts of one earthquake come to. Nothing here touches the store. */
#ifndef API_DESK_CONSENSUS_H
#define API_DESK_CONSENSUS_H

#include "api/desk/account.h"

/* Agencies differ by less than this about one earthquake, so more is another solution. */
#define CONTRADICTING_MAGNITUDE 0.35

/* One account leads, and gives its name, origin and magnitude: of those with the best kind of
 * magnitude, the one that gave its value last. The mechanism is the latest from anywhere that the
 * origin does not contradict. */
feed_report consensus_of(const account *accounts, size_t count, size_t group);

/* Whether a later magnitude takes the place of one that is held. */
bool consensus_prefers(double offered, const char *offered_type, double held,
                       const char *held_type);

/* Whether a hypocentre is too far from an earlier one for what was solved with that to stand. */
bool consensus_contradicts(const feed_origin *now, const feed_origin *earlier,
                           double centroid_depth_km);

#endif
