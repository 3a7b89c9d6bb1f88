/* How a report changes an event. Nothing here touches the store. */
#ifndef API_DESK_MERGE_H
#define API_DESK_MERGE_H

#include "api/feeds/finite_fault.h"

/* Gives an event what differs between two states of its reports' consensus, so that an operator's
 * correction stands until the agencies change that value. Drops a mechanism or a slip model that
 * the change contradicts, and says so in a note. */
tsu_status merge_consensus(event *e, const feed_report *before, const feed_report *after,
                           tsu_error *err);

/* Gives an event a report's mechanism and centroid. */
void merge_mechanism(event *e, const feed_report *r);

/* Replaces the notes that earlier reports left with this one's. */
tsu_status merge_notes(event *e, const feed_report *r, tsu_error *err);

/* Makes a slip model the event's source, taking its faults. Refuses one that lies elsewhere. */
tsu_status merge_finite_fault(event *e, finite_fault *model, tsu_error *err);

/* Drops an event's faults or uplift, and their notes. */
void merge_forget_source(event *e);

#endif
