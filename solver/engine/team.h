/* Threads that work through shifts of jobs, with denormal numbers flushed. */
#ifndef SOLVER_ENGINE_TEAM_H
#define SOLVER_ENGINE_TEAM_H

#include <stdint.h>

typedef struct team team;

/* Calls `lead` on this thread, with the others standing by for team_run. */
void team_muster(int threads, void (*lead)(team *, void *context), void *context);

typedef struct {
    /* Plans a shift, on one thread, once the last is complete. Returns its jobs; 0 to end. */
    int32_t (*next)(void *context);
    void (*perform)(void *context, int32_t job, int thread); /* in any order */
    void *context;
} team_work;

void team_run(team *c, const team_work *work);

/* Threads take jobs from opposite ends, and so tend to meet the same patches in their own caches.
 */
static inline int team_direction(int thread)
{
    return thread % 2 ? -1 : 1;
}

#endif
