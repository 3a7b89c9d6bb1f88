#include "solver/engine/balance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/engine/grouping.h"
#include "solver/engine/news.h"

enum { MOST_MOVES = 256, MOST_PIECES = 6 };

/* Ranks whose work differs by less than this share are left as they are. */
static const double TOLERANCE = 0.06;

/* A block of cells is as large as two of rim. A move must repay that within this many plans. */
enum { PAYBACK = 8 };

/* A rank's speed is judged by about this much of its past. One that has done little is taken to be
 * like the rest, as if it had done a further share of the mean work at the mean speed. */
static const double MEMORY_S = 0.05, PRIOR_SHARE = 0.1;

typedef struct {
    void *start;
    size_t bytes;
} piece;

#define PIECE(array, first, end)                                                                   \
    (piece)                                                                                        \
    {                                                                                              \
        (array) + (first), ((end) - (first)) * sizeof *(array)                                     \
    }

/* All that a rank holds of the patches from `first` to `last`, between common steps. */
static int list_pieces(const solver *s, int32_t first, int32_t last, piece out[MOST_PIECES])
{
    const patch *a = &s->layout->patches[first], *b = &s->layout->patches[last];
    const size_t block = (size_t)a->first_block, end = (size_t)b->first_block + (size_t)b->blocks;
    int count = 0;
    out[count++] = PIECE(s->cells, patch_first_slot(a),
                         patch_first_slot(b) + BLOCK * (size_t)(b->blocks + b->rims));
    out[count++] = PIECE(s->peaks, block, end);
    out[count++] = PIECE(s->arrival_s, BLOCK * block, BLOCK * end);
    if (s->beds)
        out[count++] = PIECE(s->beds, block, end);
    if (s->measured.blocks) {
        out[count++] = PIECE(s->measured.blocks, block, end);
        out[count++] = PIECE(s->measured.edges, (size_t)a->first_edge_block,
                             (size_t)b->first_edge_block + (size_t)b->edge_blocks);
    }
    return count;
}

/* Meshes number their cells along a space-filling curve, so this says where a patch lies. */
static double mean_cell_number(const solver_layout *l, int32_t index)
{
    const patch *shape = &l->patches[index];
    double sum = 0.0;
    for (int32_t slot = 0; slot < shape->cells; slot++)
        sum += l->cell_at[BLOCK * shape->first_block + slot];
    return sum / shape->cells;
}

void balance_deal(solver *s)
{
    const ranks *r = s->setup.ranks;
    const solver_layout *l = s->layout;
    for (int32_t i = 0; r && i < l->patch_count; i++)
        s->patches[i].owner = (int32_t)(mean_cell_number(l, i) / l->mesh->cell_count * r->count);
    for (int32_t first = 0, last = 0; r && first < l->patch_count; first = ++last) {
        while (last + 1 < l->patch_count && s->patches[last + 1].owner == s->patches[first].owner)
            last++;
        piece pieces[MOST_PIECES];
        for (int k = holds_patch(s, first) ? list_pieces(s, first, last, pieces) : 0; k-- > 0;)
            sparse_claim(pieces[k].start, pieces[k].bytes);
    }
}

typedef struct {
    int32_t patch, from;
} move;

typedef struct {
    solver *s;
    double *load, *slowness; /* of each rank */
    double *cost;            /* of each patch's step, in lean updates */
    move moves[MOST_MOVES];
    int move_count;
} plan;

static double cost_of(const solver *s, int32_t index)
{
    const patch *shape = &s->layout->patches[index];
    double cost = shape->cells * (s->patches[index].lean ? 1.0 : FULL_CELL_WORK);
    FOR_RIMS (r, s->layout, index) {
        const int32_t faces = s->layout->faced_by[r].patch;
        cost += BLOCK * (faces < 0 || s->patches[faces].awake ? RIM_EDGE_WORK : 1.0);
    }
    return cost;
}

static double cost_on(const plan *p, int32_t index, int rank)
{
    return p->cost[index] * p->slowness[rank];
}

/* Machines differ, and a shared one changes its speed from moment to moment. No result depends on
 * who holds a patch, so the plan is free to go by the clock. */
static void weigh(plan *p, double busy_s)
{
    const solver *s = p->s;
    const int count = s->setup.ranks->count;
    double *spent_s = p->slowness, longest_s = 0.0;
    ranks_share(s->setup.ranks, busy_s, spent_s);
    for (int k = 0; k < count; k++)
        longest_s = fmax(longest_s, spent_s[k]);
    const double kept = MEMORY_S / (MEMORY_S + longest_s);
    for (int k = 0; k < count; k++)
        s->efforts[k] =
            (effort){kept * s->efforts[k].work, kept * s->efforts[k].busy_s + spent_s[k]};
    for (int32_t i = 0; i < s->layout->patch_count; i++) {
        p->cost[i] = s->patches[i].steps ? cost_of(s, i) : 0.0;
        s->efforts[s->patches[i].owner].work += p->cost[i] * s->patches[i].steps;
    }
    effort all = {0};
    for (int k = 0; k < count; k++)
        all = (effort){all.work + s->efforts[k].work, all.busy_s + s->efforts[k].busy_s};
    const double prior = PRIOR_SHARE / count;
    for (int k = 0; k < count; k++)
        p->slowness[k] = all.work > 0.0 && all.busy_s > 0.0
                             ? (s->efforts[k].busy_s / all.busy_s + prior) /
                                   (s->efforts[k].work / all.work + prior)
                             : 1.0;
}

/* Patches that take about as many steps work in the same shifts. 0 is for those that took none. */
static int pace_of(const patch_state *p)
{
    return p->steps ? 1 + (int)lround(2.0 * log2(p->steps)) : 0;
}

/* The rim blocks that would no longer be sent if a patch went to another rank; or, below 0, more.
 */
static int32_t traffic_saved(const solver *s, int32_t index, int to)
{
    const patch_state *own = &s->patches[index];
    int32_t saved = 0;
    FOR_RIMS (r, s->layout, index) {
        const int32_t faces = s->layout->faced_by[r].patch;
        const patch_state *other = faces < 0 ? NULL : &s->patches[faces];
        if (other && (other->owner == to || other->owner == own->owner))
            saved += (other->owner == to ? 1 : -1) * (own->steps + other->steps);
    }
    return saved;
}

static bool has_moved(const plan *p, int32_t index)
{
    for (const move *m = p->moves; m < p->moves + p->move_count; m++)
        if (m->patch == index)
            return true;
    return false;
}

/* Of one rank's patches at a pace, that whose move to another would leave the least traffic. */
static int32_t choose_patch(const plan *p, int pace, int from, int to)
{
    const solver *s = p->s;
    int32_t best = -1, most = INT32_MIN;
    for (int32_t i = 0; i < s->layout->patch_count; i++) {
        if (s->patches[i].owner != from || has_moved(p, i) || pace_of(&s->patches[i]) != pace ||
            cost_on(p, i, to) > 0.7 * (p->load[from] - p->load[to]))
            continue;
        const int32_t saved = traffic_saved(s, i, to);
        best = saved > most ? i : best;
        most = saved > most ? saved : most;
    }
    return best;
}

static void hand_over(plan *p, int32_t index, int to)
{
    patch_state *state = &p->s->patches[index];
    p->load[state->owner] -= cost_on(p, index, state->owner);
    p->load[to] += cost_on(p, index, to);
    p->moves[p->move_count++] = (move){index, state->owner};
    state->owner = to;
}

static void take_back(plan *p)
{
    const move last = p->moves[--p->move_count];
    hand_over(p, last.patch, last.from);
    p->move_count--;
}

static bool move_one(plan *p, int pace)
{
    int from = 0, to = 0;
    for (int k = 1; k < p->s->setup.ranks->count; k++) {
        from = p->load[k] > p->load[from] ? k : from;
        to = p->load[k] < p->load[to] ? k : to;
    }
    if (p->move_count == MOST_MOVES || p->load[to] >= (1.0 - TOLERANCE) * p->load[from])
        return false;
    const int32_t index = choose_patch(p, pace, from, to);
    if (index >= 0)
        hand_over(p, index, to);
    return index >= 0;
}

/* The traffic that a move would save, beyond what sending the patch itself is worth. */
static int32_t profit(const solver *s, int32_t index, int to)
{
    return traffic_saved(s, index, to) - s->layout->patches[index].blocks * 2 / PAYBACK;
}

static int closest_rank(const solver *s, int32_t index)
{
    int best = s->patches[index].owner;
    int32_t most = 0;
    for (int k = 0; k < s->setup.ranks->count; k++) {
        const int32_t gain = k == s->patches[index].owner ? 0 : profit(s, index, k);
        best = gain > most ? k : best;
        most = gain > most ? gain : most;
    }
    return best;
}

/* Gives a patch to the rank that holds most of its neighbours, if need be in exchange for another,
 * where that saves traffic and leaves the two no less even. */
static void trade(plan *p, int32_t index, int pace)
{
    const solver *s = p->s;
    const int from = s->patches[index].owner, to = closest_rank(s, index);
    if (to == from || p->move_count + 2 > MOST_MOVES)
        return;
    const double allowed = fmax(fabs(p->load[from] - p->load[to]), TOLERANCE * p->load[from]);
    int32_t best = -1, most = -profit(s, index, to);
    hand_over(p, index, to);
    const double excess = p->load[to] - p->load[from];
    if (excess <= allowed)
        return;
    for (int32_t i = 0; i < s->layout->patch_count; i++) {
        if (s->patches[i].owner != to || pace_of(&s->patches[i]) != pace ||
            fabs(excess - cost_on(p, i, from) - cost_on(p, i, to)) > allowed || has_moved(p, i))
            continue;
        const int32_t gain = profit(s, i, from);
        best = gain > most ? i : best;
        most = gain > most ? gain : most;
    }
    if (best >= 0)
        hand_over(p, best, from);
    else
        take_back(p);
}

/* Ranks meet after every shift, so each shift must be even, and not only their sum. The patches of
 * one pace work beside all that are quicker, and so make up for what those left uneven. */
static void plan_moves(plan *p)
{
    solver *s = p->s;
    int32_t most_steps = 0;
    for (int32_t i = 0; i < s->layout->patch_count; i++)
        most_steps = s->patches[i].steps > most_steps ? s->patches[i].steps : most_steps;
    for (int pace = pace_of(&(patch_state){.steps = most_steps}); pace > 0; pace--) {
        for (int32_t i = 0; i < s->layout->patch_count; i++)
            if (pace_of(&s->patches[i]) == pace)
                p->load[s->patches[i].owner] += cost_on(p, i, s->patches[i].owner);
        while (move_one(p, pace))
            continue;
        for (int32_t i = 0; i < s->layout->patch_count; i++)
            if (pace_of(&s->patches[i]) == pace && !has_moved(p, i))
                trade(p, i, pace);
    }
    for (int32_t i = 0; i < s->layout->patch_count; i++)
        s->patches[i].steps = 0;
}

static void carry_moves(const plan *p, bool packing)
{
    const solver *s = p->s;
    ranks *r = s->setup.ranks;
    for (const move *m = p->moves; m < p->moves + p->move_count; m++) {
        const int to = s->patches[m->patch].owner;
        if (r->own != (packing ? m->from : to))
            continue;
        piece pieces[MOST_PIECES];
        for (int k = list_pieces(s, m->patch, m->patch, pieces); k-- > 0;) {
            if (!packing)
                sparse_populate(pieces[k].start, pieces[k].bytes);
            parcel_carry(packing ? &r->out[to] : &r->in[m->from], packing, pieces[k].start,
                         pieces[k].bytes);
            if (packing)
                sparse_release(pieces[k].start, pieces[k].bytes);
        }
        const patch *shape = &s->layout->patches[m->patch];
        if (!packing)
            memset(s->traces + shape->first_rim, 0, (size_t)shape->rims * sizeof *s->traces);
    }
}

/* The patches that have moved and their neighbours, whose rims may now face another rank. */
static int32_t list_affected(const plan *p, int32_t *out)
{
    const solver_layout *l = p->s->layout;
    int32_t *marked = memset(out, 0, (size_t)l->patch_count * sizeof *out), count = 0;
    for (const move *m = p->moves; m < p->moves + p->move_count; m++) {
        marked[m->patch] = true;
        FOR_RIMS (r, l, m->patch)
            if (l->faced_by[r].patch >= 0)
                marked[l->faced_by[r].patch] = true;
    }
    for (int32_t i = 0; i < l->patch_count; i++)
        if (marked[i])
            out[count++] = i;
    return count;
}

void balance_work(solver *s, double busy_s)
{
    ranks *r = s->setup.ranks;
    if (!r)
        return;
    const size_t count = (size_t)r->count;
    double *room = calloc(2 * count + (size_t)s->layout->patch_count, sizeof *room);
    if (!room) {
        r->abandon(r, "out of memory");
        return;
    }
    plan p = {.s = s, .load = room, .slowness = room + count, .cost = room + 2 * count};
    weigh(&p, busy_s);
    plan_moves(&p);
    free(room);
    if (p.move_count == 0)
        return;
    carry_moves(&p, true);
    ranks_exchange(r);
    carry_moves(&p, false);
    news_tell(s, NEWS_CELLS, s->at_work, list_affected(&p, s->at_work));
}
