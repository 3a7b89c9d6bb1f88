/* Follows a USGS event from a feed's list to its detail, its slip model and its deletion. */
#ifndef DAEMON_POLL_WATCH_H
#define DAEMON_POLL_WATCH_H

#include "api/feeds/delivery.h"
#include "daemon/poll/feed.h"

/* Starts or prompts the watch of an event in the list, if it is worth one. */
void watch_listed(feed *f, const feed_report *r, const feed_thresholds *thresholds, double clock_s);

/* Of the watches that are due, the latest earthquake's; else the one due first; else NULL. */
feed_watch *watch_next(feed *f, double clock_s);

/* Takes in the answer for f->asked, unless `status` says that the store cannot be reached. */
void watch_take(feed *f, delivery *d, const fetch_response *response, tsu_status status,
                double clock_s, tsu_error *err);

#endif
