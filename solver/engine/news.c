#include "solver/engine/news.h"

#include <string.h>

#include "solver/ranks/sample_log.h"

/* One message, from either end. */
typedef struct {
    const solver *s;
    news kind;
    parcel *parcel;
    int from, to;
    bool packing;
} letter;

#define CARRY(l, value) PARCEL_CARRY((l)->parcel, (l)->packing, value)

static void carry_rim(const letter *l, int32_t index, int32_t r)
{
    const solver *s = l->s;
    const rim_block *rim = &s->layout->rims[r];
    if (l->kind == NEWS_TRACES) {
        parcel_carry(l->parcel, l->packing, &s->traces[r], offsetof(trace_block, inbox));
        return;
    }
    record *cells = patch_cells(s, index);
    record along[BLOCK] = {0};
    for (int lane = 0; l->packing && lane < rim->count; lane++)
        along[lane] = cells[link_slot(rim->cell[lane])];
    parcel_carry(l->parcel, l->packing, along, (size_t)rim->count * sizeof *along);
    for (int lane = 0; !l->packing && !l->parcel->failed && lane < rim->count; lane++)
        cells[link_slot(rim->cell[lane])] = along[lane];
    /* A sender adds to its copy of an inbox, as a single process would to the inbox itself. */
    const patch_state *other = &s->patches[rim->faces];
    if (l->kind == NEWS_STEP && other->awake && other->end > s->patches[index].end)
        CARRY(l, s->traces[rim->twin].inbox);
    if (!l->packing &&
        (l->kind == NEWS_CELLS || !other->awake || other->start > s->patches[index].start))
        memset(s->traces[r].inbox, 0, sizeof s->traces[r].inbox);
}

static void carry_patch(const letter *l, int32_t index)
{
    patch_state *state = &l->s->patches[index];
    if (l->kind == NEWS_SUMS) {
        CARRY(l, state->sums);
        return;
    }
    if (l->kind == NEWS_TRACES) {
        CARRY(l, state->end);
        CARRY(l, state->lean);
    } else {
        CARRY(l, state->awake);
        CARRY(l, state->water);
        CARRY(l, state->energy_in);
    }
    if (l->kind == NEWS_CELLS)
        CARRY(l, state->first_height_m);
    if (l->kind == NEWS_STATE)
        return;
    const solver *s = l->s;
    const patch *shape = &s->layout->patches[index];
    int32_t crossing[PATCH_SLOTS / BLOCK], count = 0;
    FOR_RIMS (r, s->layout, index) {
        const int32_t faces = s->layout->faced_by[r].patch;
        if (faces < 0 || s->patches[faces].owner != l->to ||
            (l->kind == NEWS_TRACES && !s->patches[faces].awake))
            continue;
        crossing[count++] = r;
        /* None of this is in the cache, so all is asked for before any is needed. */
        if (l->kind == NEWS_TRACES)
            prefetch(&s->traces[r], offsetof(trace_block, inbox));
        else
            prefetch(s->layout->rims[r].cell, 2 * (size_t)CACHE_LINE);
    }
    if (count && l->kind != NEWS_TRACES)
        prefetch(patch_cells(s, index), (size_t)shape->rim_cell_blocks * BLOCK * sizeof(record));
    for (int32_t k = 0; k < count; k++)
        carry_rim(l, index, crossing[k]);
}

static void carry(const letter *l, const int32_t *indices, int32_t count)
{
    patch_state *patches = l->s->patches;
    for (int32_t k = 0; k < count; k++)
        if (patches[indices ? indices[k] : k].owner == l->from)
            carry_patch(l, indices ? indices[k] : k);
    /* The rest of the message names the patches that have been stirred. */
    for (int32_t i = 0; l->packing && l->kind != NEWS_TRACES && i < l->s->layout->patch_count; i++)
        if (atomic_load_explicit(&patches[i].stirred, memory_order_relaxed))
            parcel_add(l->parcel, &i, sizeof i);
    for (int32_t i;
         !l->packing && l->parcel->taken < l->parcel->size && parcel_take(l->parcel, &i, sizeof i);)
        atomic_store_explicit(&patches[i].stirred, true, memory_order_relaxed);
}

void news_tell(const solver *s, news kind, const int32_t *indices, int32_t count)
{
    ranks *r = s->setup.ranks;
    if (!r || kind == NEWS_NONE)
        return;
    for (int k = 0; k < r->count; k++)
        if (k != r->own)
            carry(&(letter){s, kind, &r->out[k], r->own, k, true}, indices, count);
    ranks_exchange(r);
    for (int k = 0; k < r->count; k++)
        if (k != r->own)
            carry(&(letter){s, kind, &r->in[k], k, r->own, false}, indices, count);
}

void news_deliver_samples(const solver *s)
{
    ranks *r = s->setup.ranks;
    if (!r)
        return;
    if (!ranks_leads(r))
        sample_log_pack(s->samples, &r->out[0]);
    ranks_exchange(r);
    for (int k = 1; ranks_leads(r) && k < r->count; k++)
        sample_log_play(s->samples, &r->in[k]);
}
