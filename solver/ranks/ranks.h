/* The processes that share a run. The library knows no MPI: a program embeds this struct as its
 * first member, and supplies the two functions. They are called from any thread, one at a time. */
#ifndef SOLVER_RANKS_RANKS_H
#define SOLVER_RANKS_RANKS_H

#include <stdint.h>

#include "solver/ranks/parcel.h"

typedef struct ranks ranks;
struct ranks {
    int own, count;   /* rank 0 leads: the results end up there */
    parcel *out, *in; /* one of each for every rank; a rank's own are not sent */

    /* Sends each `out` to its rank, and extends each `in` by what that rank has sent. */
    void (*exchange)(ranks *self);

    /* Ends every rank, for a failure that the others cannot know of. It does not return. */
    void (*abandon)(ranks *self, const char *reason);

    uint64_t messages, bytes; /* that this rank has sent */

    /* The library's own, for the functions below. */
    bool (*pastime)(void *context); /* false if it found nothing to do */
    void *pastime_context;
    double idle_s; /* in exchanges so far, less the pastimes */
};

void ranks_set_pastime(ranks *r, bool (*pastime)(void *context), void *context); /* accepts NULL */

/* Does a little work that the exchange does not touch, if there is any. `exchange` may call this
 * over and over while it waits. */
void ranks_pass_time(ranks *r);

/* A clock that stands while the rank waits for others. It accepts NULL. */
double ranks_busy_s(const ranks *r);

/* Every rank must call these three, in the same order. The first leaves `out` empty. */
void ranks_exchange(ranks *r);
void ranks_broadcast(ranks *r, int from, void *bytes, size_t size); /* accepts NULL */
void ranks_share(ranks *r, double own, double *of_each);

static inline bool ranks_leads(const ranks *r) /* a process on its own leads too */
{
    return !r || r->own == 0;
}

#endif
