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
    int reach, first_ghost;
    float start_s, dt;
    float ahead_s; /* how far the predictor looks: half of dt for Hancock's scheme, else 0 */
    float arrival_m, flood_m, manning;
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
                   .reach = shape->reach,
                   .first_ghost = BLOCK * shape->blocks,
                   .start_s = (float)(s->stage.origin_s + s->stage.tick_s * state->start),
                   .dt = dt,
                   .ahead_s = s->setup.scheme.time == TIME_HANCOCK ? 0.5f * dt : 0.0f,
                   .manning = (float)s->setup.manning,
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
    t.perimeter_per_area = load_uppers(b->perimeter_per_area + lane);
    t.smooth_perimeter_per_area = load_uppers(b->smooth_perimeter_per_area + lane);
    t.sin_latitude = load_fixed(b->sin_latitude + lane, SINE_ONE);
    return t;
}

/* Each loop is a function of its own, small enough for the processor's cache of decoded
 * instructions, and works on a copy of the sweep that its stores cannot alias. */
#define LOOP static __attribute__((noinline))

/* A long chain of dependent operations leaves the processor idle. So the work on a cell is cut into
 * stages, and each stage is done for this many vectors before the next begins. */
enum { BATCH = 64 / LANES };

POINTWISE int batch_at(int slot, int end)
{
    return (end - slot) / LANES < BATCH ? (end - slot) / LANES : BATCH;
}

enum { BLOCKS_AHEAD = 8 };

/* A processor awaits only so many lines from memory, so the sweeps ask for them a few at a time,
 * between their sums. These ask for a vector's share of an array, some blocks ahead of a slot. */
POINTWISE void prefetch_geometry(const sweep *p, int slot, int ahead, size_t first, size_t quarters)
{
    const size_t bytes = quarters * sizeof(cell_block) / 4 * LANES / BLOCK;
    prefetch((const char *)(block_at(p, slot) + ahead) + first * sizeof(cell_block) / 4 +
                 bytes * (lane_at(slot) / LANES),
             bytes);
}

POINTWISE void prefetch_cells(const sweep *p, int slot, int ahead)
{
    prefetch(p->cells + slot + (ptrdiff_t)BLOCK * ahead, LANES * sizeof(record));
}

POINTWISE void prefetch_peaks(const sweep *p, int slot)
{
    const size_t bytes = sizeof(peak_block) * LANES / BLOCK;
    prefetch((const char *)p->peaks + bytes * ((unsigned)slot / LANES), bytes);
}

typedef struct {
    vreal sweep_rate, swell2, speed2, shallowest, deepest;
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
    vreal per_H = vinverse_rough(vmax(vsplat(DRY_M), w.H)), height = w.eta * per_H;
    t->swell2 = vmax(t->swell2, vmax(height * height, speed2 * per_H * (1.0f / GRAVITY)));
    t->speed2 = vmax(t->speed2, speed2);
    t->shallowest = vmin(t->shallowest, w.H);
    t->deepest = vmax(t->deepest, w.H);
    t->sum += w.eta + speed2;
}

POINTWISE extremes tally_result(const tally *t)
{
    bool finite = !vany(~vbelow(vabs(t->sum), INFINITY));
    return (extremes){vlargest(t->sweep_rate),    sqrtf(vlargest(t->swell2)),
                      sqrtf(vlargest(t->speed2)), -vlargest(-t->shallowest),
                      vlargest(t->deepest),       finite};
}

#endif
