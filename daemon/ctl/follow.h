/* Follows an event on a daemon until its runs have ended. */
#ifndef DAEMON_CTL_FOLLOW_H
#define DAEMON_CTL_FOLLOW_H

#include "daemon/ctl/client.h"

/* Shows progress, and replaces *event with its last state. A revision that comes meanwhile is
 * followed in its turn, and a daemon that restarts is waited for. */
tsu_status follow_event(client *c, json_t **event, tsu_error *err);

#endif
