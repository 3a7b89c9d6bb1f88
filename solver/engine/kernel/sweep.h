/* One patch as the kernels see it, and the running extremes of its water. */
#ifndef SOLVER_ENGINE_KERNEL_SWEEP_H
#define SOLVER_ENGINE_KERNEL_SWEEP_H

#include "solver/engine/kernel/lanes.h"
#include "solver/scheme/hancock.h"

typedef struct {
    solver *s;
    const patch *shape;
    patch_state *state;
    scratch *space;
    const cell_block *blocks;
    record *cells;
    peak_block *peaks;
    float start_s, dt;
    float ahead_s; /* how far the predictor looks: half of dt for Hancock's scheme, else 0 */
    float arrival_m, flood_m;
} sweep;

POINTWISE sweep sweep_of(solver *s, int32_t index, scratch *space)
{
    const patch *shape = &s->layout->patches[index];
    patch_state *state = &s->patches[index];
    float dt = (float)(s->stage.tick_s * (state->end - state->start));
    return (sweep){.s = s,
                   .shape = shape,
                   .state = state,
                   .space = space,
                   .blocks = s->layout->blocks + shape->first_block,
                   .cells = patch_cells(s, index),
                   .peaks = s->peaks + shape->first_block,
                   .start_s = (float)(s->stage.origin_s + s->stage.tick_s * state->start),
                   .dt = dt,
                   .ahead_s = s->setup.scheme.time == TIME_HANCOCK ? 0.5f * dt : 0.0f,
                   .arrival_m = (float)s->setup.arrival_threshold_m,
                   .flood_m = (float)s->setup.flood_threshold_m};
}

POINTWISE const cell_block *block_at(const sweep *p, int slot)
{
    return &p->blocks[(unsigned)slot / BLOCK];
}

POINTWISE unsigned lane_at(int slot)
{
    return LANES == BLOCK ? 0 : (unsigned)slot % BLOCK;
}

POINTWISE const edge_link *cells_around(const sweep *p, int slot, int k)
{
    return block_at(p, slot)->around[k] + lane_at(slot);
}

POINTWISE const edge_link *edges_across(const sweep *p, int slot, int k)
{
    return block_at(p, slot)->across[k] + lane_at(slot);
}

POINTWISE triangle triangle_at(const sweep *p, int slot)
{
    const cell_block *b = block_at(p, slot);
    unsigned lane = lane_at(slot);
    triangle t;
    FOR_EDGES (k)
        t.N[k] = (pair){load(b->normal_x[k] + lane), load(b->normal_y[k] + lane)};
    t.per_area = load(b->per_area + lane);
    t.perimeter_per_area = load(b->perimeter_per_area + lane);
    t.sin_latitude = load_fixed(b->sin_latitude + lane, SINE_ONE);
    return t;
}

POINTWISE int first_ghost(const sweep *p)
{
    return BLOCK * p->shape->blocks;
}

typedef struct {
    vreal sweep_rate, height, speed2, shallowest, deepest;
    vreal sum; /* not finite if anything in it was not, which a maximum could hide */
} tally;

POINTWISE tally tally_start(void)
{
    return (tally){.shallowest = vsplat(INFINITY)};
}

POINTWISE void tally_add(tally *t, water w, vreal sweep_rate)
{
    vreal speed2 = dot(velocity(w), velocity(w));
    t->sweep_rate = vmax(t->sweep_rate, sweep_rate);
    t->height = vmax(t->height, vabs(w.eta));
    t->speed2 = vmax(t->speed2, speed2);
    t->shallowest = vmin(t->shallowest, w.H);
    t->deepest = vmax(t->deepest, w.H);
    t->sum += w.eta + speed2;
}

POINTWISE extremes tally_result(const tally *t)
{
    bool finite = !vany(~vbelow(vabs(t->sum), INFINITY));
    return (extremes){vlargest(t->sweep_rate),   vlargest(t->height),  sqrtf(vlargest(t->speed2)),
                      -vlargest(-t->shallowest), vlargest(t->deepest), finite};
}

#endif
