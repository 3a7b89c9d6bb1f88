/* The open connections. When there are too many, the one that has kept the daemon waiting longest
 * is closed to make room, so idle and slow clients can never lock a newcomer out. Any thread may
 * call. */
#ifndef API_HTTP_CROWD_H
#define API_HTTP_CROWD_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct crowd_member crowd_member;

typedef struct {
    pthread_mutex_t lock;
    int limit, count;
    uint64_t evictions;
    crowd_member *first, *last; /* those that may be evicted, from the longest waiting */
} crowd;

/* NULL without memory. The socket must stay open until the member has left. */
crowd_member *crowd_join(crowd *c, int socket);

/* These accept NULL. A member that is being served is not evicted; once it is no longer, it goes to
 * the back of the line. */
void crowd_serve(crowd *c, crowd_member *member, bool serving);
void crowd_leave(crowd *c, crowd_member *member);

int crowd_count(crowd *c, uint64_t *evictions);

#endif
