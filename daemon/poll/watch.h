/* Follows the live events of a feed, for what its list does not show.
 *
 * Where the list links to a detail, as the USGS's summaries do, that is read whenever the list
 * shows a new version, and at a slower pace unprompted; and the slip model whenever the detail
 * names a new one. An FDSN service is asked after an event by its id, once that has left the list
 * or has been given a vague type. Absence proves nothing: only a 409 or the event's own type is a
 * deletion. */
#ifndef DAEMON_POLL_WATCH_H
#define DAEMON_POLL_WATCH_H

#include "api/desk/delivery.h"
#include "daemon/poll/feed.h"

/* Takes up the live events that the store has from this feed. */
tsu_status watch_resume(feed *f, const desk *d, double clock_s, tsu_error *err);

/* Starts or prompts the watch of an event in the list, if it is worth one. */
void watch_listed(feed *f, const feed_report *r, const desk *d, double clock_s);

/* The list holds the same events as before. */
void watch_list_unchanged(feed *f);

/* After the list's last page: prompts the watches of the events that have left it. */
void watch_list_ended(feed *f, double clock_s);

/* Of the watches that are due, the latest earthquake's; else the one due first; else NULL. */
feed_watch *watch_next(feed *f, double clock_s);

void watch_write_request(const feed *f, const feed_watch *w, fetch_request *out);

/* Takes in the answer for f->asked, unless `status` says that the store cannot be reached. */
void watch_take(feed *f, delivery *d, const fetch_response *response, tsu_status status,
                double clock_s, tsu_error *err);

#endif
