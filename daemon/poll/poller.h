/* Polls the configured feeds on the event loop, and shows their health in /readyz and /metrics.
 * Only the loop's thread may call. */
#ifndef DAEMON_POLL_POLLER_H
#define DAEMON_POLL_POLLER_H

#include <uv.h>

#include "api/routes/api.h"
#include "daemon/poll/settings.h"

typedef struct poller poller;

/* Call before the server starts. With no feed configured, it sends nothing. */
tsu_status poller_start(uv_loop_t *loop, api *a, const feed_settings *feeds, poller **out,
                        tsu_error *err);

/* Adopts these feeds, or none for NULL. One that is unchanged carries on undisturbed. */
void poller_reload(poller *p, const feed_settings *feeds);

/* Call after the server has stopped, with the loop not running. Turns the loop until answers that
 * are being stored have done with the api. Accepts NULL. */
void poller_stop(poller *p);

#endif
