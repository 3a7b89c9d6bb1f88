/* Keeps one event for each earthquake, as agencies report, revise and delete it.
 *
 * The store holds each agency's latest account. One account leads: the event has its origin and
 * magnitude. The mechanism and the slip model are the latest from anywhere, and stay until
 * something contradicts them. These functions begin and end their own transactions. */
#ifndef API_FEEDS_FOLLOW_H
#define API_FEEDS_FOLLOW_H

#include "api/feeds/delivery.h"
#include "api/feeds/feed_report.h"

/* Takes in a message's reports. One that is refused gets a problem, and the rest go on; a failure
 * is the store's. keys[i] becomes the event of report i, or 0 if it has none. */
tsu_status follow_message(delivery *d, feed_report_list *reports, int64_t *keys, tsu_error *err);

/* Makes the delivery's file an event's source: a finite-fault model, a grid of uplift, or a message
 * with one moment tensor. A file that a feed offers again is a repeat, whatever came between. */
tsu_status follow_source(delivery *d, int64_t key, bool from_feed, tsu_error *err);

#endif
