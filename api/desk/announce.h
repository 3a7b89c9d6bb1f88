/* Decides who is told what. Messages wait in the store for the daemon to deliver them. */
#ifndef API_DESK_ANNOUNCE_H
#define API_DESK_ANNOUNCE_H

#include "api/desk/desk.h"

enum { AUDIENCE_NAME_SIZE = 48, AUDIENCE_LIST_SIZE = 1024 };

/* What one receiver wants to hear of. */
typedef struct {
    char name[AUDIENCE_NAME_SIZE];
    bool modes[EVENT_TEST + 1];
    int least_rank;
    char areas[AUDIENCE_LIST_SIZE]; /* ids, parted by commas or spaces; empty for all */
} audience;

/* Considers one event that may have changed, in a transaction of its own. *found is whether there
 * was one. */
tsu_status announce_next_event(const desk *d, const audience *audiences, size_t count, bool *found,
                               tsu_error *err);

/* Tells everyone that one of the daemon's checks has failed, or passes again. */
tsu_status announce_health(const desk *d, const audience *audiences, size_t count,
                           const char *check, bool ok, const char *detail, tsu_error *err);

/* Such a message, with an id of its own; NULL when out of memory. */
json_t *announce_health_json(double now_s, const char *check, bool ok, const char *detail);

#endif
