/* What a feed's list and its watches both do with an answer. */
#ifndef DAEMON_POLL_ANSWER_H
#define DAEMON_POLL_ANSWER_H

#include "api/desk/delivery.h"
#include "daemon/poll/feed.h"

/* Follows the reports. Fails if all are rejected, or one found the queue full. */
tsu_status answer_store(feed *f, delivery *d, feed_report_list *reports, tsu_error *err);

/* TSU_IO, with what went wrong or what the server said. */
tsu_status answer_refuse(const fetch_response *response, tsu_error *err);

/* How long to wait after so many failures in a row. */
double answer_back_off_s(const feed *f, int failures, const fetch_response *response);

#endif
