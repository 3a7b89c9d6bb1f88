/* A patch's step starts with lines from many places, and a processor awaits only so many at once.
 * So each sweep lists those of the patch that will follow it, and asks for a few between its sums.
 */
#ifndef SOLVER_ENGINE_KERNEL_AHEAD_H
#define SOLVER_ENGINE_KERNEL_AHEAD_H

#include "solver/engine/kernel/sweep.h"

enum { LINES_AT_A_TIME = 4 /* for a whole block */ };

/* The lean update follows the reconstruction in runs of this many blocks. */
enum { RUN_BLOCKS = 16 };

/* How many blocks ahead of itself that update asks for geometry, and for cells. What lies before
 * must be foreseen. */
POINTWISE int geometry_lead(int reach)
{
    return RUN_BLOCKS + reach + 2;
}

POINTWISE int cell_lead(int reach)
{
    return geometry_lead(reach) + reach;
}

POINTWISE size_t blocks_up_to(const patch *shape, int most)
{
    return (size_t)(shape->blocks < most ? shape->blocks : most);
}

/* What is left to ask for: the rest of one span, and then the others. */
typedef struct {
    span now;
    const span *next;
} foresight;

POINTWISE span span_of(const void *start, size_t count, size_t size)
{
    return (span){start, (const char *)start + count * size};
}

/* Lists them in the workspace. */
static inline foresight foresee_next_patch(const sweep *p)
{
    const solver *s = p->s;
    span *list = p->space->foreseen;
    if (p->space->next_patch >= 0) {
        const patch *next = &s->layout->patches[p->space->next_patch];
        const record *cells = s->cells + patch_first_slot(next);
        const size_t rims = (size_t)next->rims,
                     blocks = blocks_up_to(next, geometry_lead(next->reach));
        *list++ = span_of(s->layout->rims + next->first_rim, rims, sizeof(rim_block));
        for (int32_t r = next->first_rim; r < next->first_rim + next->rims; r++) {
            const rim_target to = s->layout->faced_by[r];
            if (to.patch >= 0 && !s->patches[to.patch].awake)
                continue;
            *list++ = span_of(s->traces + r, 1, sizeof(trace_block));
            if (to.patch >= 0)
                *list++ = span_of(s->traces + to.twin, 1, offsetof(trace_block, inbox[1]));
        }
        *list++ = span_of(cells + (ptrdiff_t)BLOCK * next->blocks, BLOCK * rims, sizeof(record));
        *list++ =
            span_of(cells, BLOCK * blocks_up_to(next, cell_lead(next->reach)), sizeof(record));
        *list++ = span_of(s->layout->blocks + next->first_block, blocks, sizeof(cell_block));
    }
    *list = (span){0};
    return (foresight){p->space->foreseen[0], p->space->foreseen + 1};
}

POINTWISE void prefetch_foreseen(foresight *f)
{
    const size_t bytes = (size_t)CACHE_LINE * LINES_AT_A_TIME * LANES / BLOCK;
    if (!f->now.start)
        return;
    prefetch(f->now.start, bytes);
    if ((size_t)(f->now.end - f->now.start) > bytes)
        f->now.start += bytes;
    else
        f->now = *f->next++;
}

#endif
