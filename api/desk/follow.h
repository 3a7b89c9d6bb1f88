/* Keeps one event for each earthquake, as agencies report, revise and delete it.
 *
 *     fact.h        every version of every report is stored
 *     account.h     the versions of one report come to an account, each part by its own time
 *     match.h       the accounts that stand fall into groups, one for each earthquake
 *     consensus.h   a group comes to one origin, magnitude and mechanism
 *     settle.h      each group gets an event, and an event without a group is withdrawn
 *
 * The middle three see only which facts there are, so the order of messages does not matter. These
 * functions begin and end their own transactions. */
#ifndef API_DESK_FOLLOW_H
#define API_DESK_FOLLOW_H

#include "api/desk/delivery.h"
#include "api/feeds/feed_report.h"

/* Takes in a message's reports. One that is refused gets a problem, and the rest go on; a failure
 * is the store's. keys[i] becomes the event of report i, or 0 if it has none. */
tsu_status follow_message(delivery *d, feed_report_list *reports, int64_t *keys, tsu_error *err);

/* Makes the delivery's file an event's source: a finite-fault model, a grid of uplift, or a message
 * with one moment tensor. A file that a feed offers again is a repeat, whatever came between. */
tsu_status follow_source(delivery *d, int64_t key, tsu_error *err);

/* The event that an agency's id stands for; 0 if there is none. */
tsu_status follow_find(const desk *d, const char *id, int64_t *key, tsu_error *err);

/* What the desk's author, a feed, has said of the events that are live and not called off. The
 * caller frees out->items. */
tsu_status follow_live_reports(const desk *d, feed_report_list *out, tsu_error *err);

#endif
