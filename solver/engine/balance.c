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
    double *load; /* of each rank */
    move moves[MOST_MOVES];
    int move_count;
} plan;

static double cost_of(const solver *s, int32_t index)
{
    const patch *shape = &s->layout->patches[index];
    double cost = shape->cells * (s->patches[index].lean ? 1.0 : FULL_CELL_WORK);
    for (int32_t r = shape->first_rim; r < shape->first_rim + shape->rims; r++) {
        const int32_t faces = s->layout->faced_by[r].patch;
        cost += BLOCK * (faces < 0 || s->patches[faces].awake ? RIM_EDGE_WORK : 1.0);
    }
    return cost;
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
    const patch *shape = &s->layout->patches[index];
    const patch_state *own = &s->patches[index];
    int32_t saved = 0;
    for (int32_t r = shape->first_rim; r < shape->first_rim + shape->rims; r++) {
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
            cost_of(s, i) > 0.7 * (p->load[from] - p->load[to]))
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
    p->load[state->owner] -= cost_of(p->s, index);
    p->load[to] += cost_of(p->s, index);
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
        if (s->patches[i].owner != to || pace_of(&s->patches[i]) != pace || has_moved(p, i) ||
            fabs(excess - 2.0 * cost_of(s, i)) > allowed)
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
                p->load[s->patches[i].owner] += cost_of(s, i);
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

void balance_work(solver *s)
{
    ranks *r = s->setup.ranks;
    if (!r)
        return;
    plan p = {.s = s, .load = calloc((size_t)r->count, sizeof *p.load)};
    if (p.load)
        plan_moves(&p);
    else
        r->abandon(r, "out of memory");
    free(p.load);
    if (p.move_count == 0)
        return;
    carry_moves(&p, true);
    ranks_exchange(r);
    carry_moves(&p, false);
    news_tell(s, NEWS_CELLS, NULL, s->layout->patch_count);
}
