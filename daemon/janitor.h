/* Prunes the store every minute and, after a write has failed, finds out when it works again. Only
 * the loop's thread may call. */
#ifndef DAEMON_JANITOR_H
#define DAEMON_JANITOR_H

#include "api/routes/api.h"
#include "daemon/chore.h"
#include "db/upkeep.h"

typedef struct {
    api *api;
    db_retention retention, in_use; /* the second is the chore's copy */
    double due_s;
    uv_timer_t timer;
    chore chore;
} janitor;

void janitor_start(janitor *j, uv_loop_t *loop, api *a);

/* Adopts these limits, and prunes at once. */
void janitor_configure(janitor *j, const db_retention *retention);

void janitor_stop(janitor *j); /* accepts one that is all zeros */

#endif
