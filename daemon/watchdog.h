/* Tells systemd that the daemon is alive, for as long as the loop turns and the scheduler's threads
 * get on with their work. A stuck one also shows in /readyz. */
#ifndef DAEMON_WATCHDOG_H
#define DAEMON_WATCHDOG_H

#include <uv.h>

#include "daemon/scheduler.h"

typedef struct {
    scheduler *scheduler;
    double stuck_s; /* the longest that one step of work may take */
    bool has_warned;
    uv_timer_t timer;
} watchdog;

/* Call before the server starts. It stops when the loop's handles are closed. */
void watchdog_start(watchdog *w, uv_loop_t *loop, api *a, scheduler *s, double stuck_s);

#endif
