/* What ranks tell each other of their patches.
 *
 * Every rank keeps the state of every patch, and so draws up the same timetable. It holds the cells
 * of its own patches alone, and copies of what lies along their rims. After each shift it sends one
 * message to each other rank. Without ranks these functions do nothing. */
#ifndef SOLVER_ENGINE_NEWS_H
#define SOLVER_ENGINE_NEWS_H

#include "solver/engine/run.h"

typedef enum {
    NEWS_NONE,
    NEWS_STATE,  /* and each of the next three has this too */
    NEWS_TRACES, /* of a step that has begun */
    NEWS_CELLS,  /* along the rim, between steps */
    NEWS_STEP,   /* those cells and what was left in inboxes, when a step has finished */
    NEWS_SUMS,
} news;

/* Of some patches, or with NULL of the first `count`. */
void news_tell(const solver *s, news kind, const int32_t *indices, int32_t count);

/* Brings the probes' samples to rank 0. */
void news_deliver_samples(const solver *s);

#endif
