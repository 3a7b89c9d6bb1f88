/* Which event, and which of its runs, a command is about. */
#ifndef DAEMON_CTL_CHOICE_H
#define DAEMON_CTL_CHOICE_H

#include "daemon/ctl/client.h"

/* Fetches the event of that id or alias, or the newest for NULL. Unless region is NULL, its "runs"
 * are cut down to the one on that region. Caller owns *out. */
tsu_status choose_event(client *c, const char *id, const char *region, json_t **out,
                        tsu_error *err);

#endif
