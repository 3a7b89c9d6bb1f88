#include "solver/engine/early.h"

/* Whether a patch has just finished on another rank, whose news of it is still to come. */
static bool is_awaited(const lull *l, int32_t index)
{
    return index >= 0 && l->s->patches[index].awake && l->s->patches[index].end == l->now &&
           !holds_patch(l->s, index);
}

/* Whether it is already certain how a patch will stand when the next steps begin. */
static bool is_settled(const lull *l, int32_t index)
{
    const patch_state *p = &l->s->patches[index];
    if (p->awake)
        return p->end > l->now || (holds_patch(l->s, index) && !has_run_dry(l->s, p));
    FOR_RIMS (r, l->s->layout, index)
        if (is_awaited(l, l->s->layout->faced_by[r].patch))
            return false;
    return !atomic_load_explicit(&p->stirred, memory_order_relaxed);
}

static bool may_begin(const lull *l, int32_t index)
{
    if (!holds_patch(l->s, index) || !is_settled(l, index))
        return false;
    int32_t last = -1;
    FOR_RIMS (r, l->s->layout, index) {
        const int32_t faces = l->s->layout->faced_by[r].patch;
        if (faces >= 0 && faces != last && !is_settled(l, faces))
            return false;
        last = faces;
    }
    return true;
}

static bool begin_one(lull *l)
{
    solver *s = l->s;
    for (int32_t k = 0; l->to_begin == 0 && k < l->finished; k++)
        if (holds_patch(s, s->at_work[k]))
            s->patches[s->at_work[k]].start = l->now;
    while (l->to_begin < l->finished) {
        const int32_t index = s->at_work[l->to_begin++];
        if (may_begin(l, index)) {
            s->kernels->begin(s, index, &s->spaces[0]);
            s->patches[index].begun_early = true;
            return true;
        }
    }
    return false;
}

/* A step that is open only to steps that last as long has all that it needs to finish, and nobody
 * will look at its cells before it is due. */
static bool may_finish(const lull *l, int32_t index)
{
    const solver *s = l->s;
    const patch_state *p = &s->patches[index];
    if (!p->awake || p->end <= l->now || p->finished_early || !holds_patch(s, index))
        return false;
    FOR_RIMS (r, s->layout, index) {
        const int32_t faces = s->layout->faced_by[r].patch;
        if (faces >= 0 && opens_to(p, &s->patches[faces]) && s->patches[faces].end < p->end)
            return false;
    }
    return true;
}

/* Moves the search on to the next patch that may finish, and returns it or -1. */
static int32_t next_to_finish(lull *l)
{
    for (; l->to_finish < l->s->layout->patch_count; l->to_finish++)
        if (may_finish(l, l->to_finish))
            return l->to_finish;
    return -1;
}

static bool finish_one(lull *l)
{
    solver *s = l->s;
    const int32_t index = next_to_finish(l);
    if (index < 0)
        return false;
    patch_state *p = &s->patches[index];
    const extremes present = p->water;
    p->finished_early = true;
    s->spaces[0].next_patch = next_to_finish(l);
    s->kernels->finish(s, index, &s->spaces[0]);
    p->water_to_come = p->water;
    p->water = present;
    return true;
}

bool early_work(void *context)
{
    return begin_one(context) || finish_one(context);
}

void begin_in_turn(solver *s, int32_t index, scratch *space)
{
    if (!s->patches[index].begun_early)
        s->kernels->begin(s, index, space);
    s->patches[index].begun_early = false;
}

void finish_in_turn(solver *s, int32_t index, scratch *space)
{
    patch_state *p = &s->patches[index];
    if (p->finished_early)
        p->water = p->water_to_come;
    else
        s->kernels->finish(s, index, space);
    p->finished_early = false;
    s->kernels->stir(s, index, space);
}
