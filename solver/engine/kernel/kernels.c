/* The sweeps over one patch. This file is compiled once for each instruction set, with KERNELS
 * naming the table that it exports. */
#include <string.h>

#include "solver/engine/kernel/full.h"
#include "solver/engine/kernel/lean.h"
#include "solver/engine/kernel/lift.h"
#include "solver/engine/kernel/rim.h"
#include "solver/engine/pace.h"
#include "solver/engine/probes.h"

/* The water at the edges of some blocks, with each cell's rate of change and depth. */
LOOP void reconstruct_blocks(const sweep *shared, int first, int count, bool lean)
{
    const sweep local = *shared, *p = &local;
    const int end = BLOCK * (first + count);
    for (int start = BLOCK * first; start < end; start += LANES * BATCH) {
        profile cells[BATCH];
        if (!lean)
            reconstruct_batch(shared, start, batch_at(start, end), cells);
        for (int i = 0; lean && i < batch_at(start, end); i++)
            cells[i] = reconstruct_lean(p, start + LANES * i);
        for (int i = 0; i < batch_at(start, end); i++) {
            const profile *cell = &cells[i];
            store_edges(p, start + LANES * i, cell);
            store_records(
                p->space->rates + start + LANES * i,
                (quad){cell->rate.eta, cell->rate.u, cell->rate.v, cell->w.H + cell->bulge.H});
        }
    }
}

static void reconstruct_at_probes(const sweep *p, bool lean)
{
    const placed_probe *probes = p->s->probes + p->state->first_probe;
    for (int32_t i = 0; i < p->state->probes; i++)
        if (i == 0 || probes[i].place / BLOCK != probes[i - 1].place / BLOCK)
            reconstruct_blocks(p, probes[i].place / BLOCK - p->shape->first_block, 1, lean);
}

static void begin(solver *s, int32_t index, scratch *space)
{
    sweep p = sweep_of(s, index, space);
    prefetch_for_ghosts(&p);
    pace_choose(s, index, fill_ghosts(&p));
    p = sweep_of(s, index, space);
    if (s->before && s->stage.first)
        memcpy(s->before + patch_first_slot(p.shape), p.cells,
               (size_t)p.first_ghost * sizeof(record));
    reconstruct_blocks(&p, 0, p.shape->rim_cell_blocks, p.state->lean);
    publish_traces(&p);
}

static void finish(solver *s, int32_t index, scratch *space)
{
    sweep p = sweep_of(s, index, space);
    prefetch_for_fluxes(&p);
    const float at_walls = find_rim_fluxes(&p);
    if (p.state->lean)
        reconstruct_at_probes(&p, true);
    p.state->water = p.state->lean ? sweep_lean(&p) : sweep_full(&p);
    if (at_walls > p.state->water.sweep_rate)
        p.state->water.sweep_rate = at_walls;
    if (s->stage.first)
        probes_feed(s, index, space,
                    s->stage.origin_s + s->stage.tick_s * p.state->start + p.ahead_s);
}

static void stir(solver *s, int32_t index, scratch *space)
{
    sweep p = sweep_of(s, index, space);
    if (p.state->awake)
        stir_neighbours(&p);
}

static void lift(solver *s, int32_t index, scratch *space)
{
    sweep p = sweep_of(s, index, space);
    if (p.state->on_moving_bed)
        lift_patch(&p);
}

/* No fluxes have yet told the speeds at the edges, so each is guessed from its two cells. */
static void survey(solver *s, int32_t index, scratch *space)
{
    sweep p = sweep_of(s, index, space);
    fill_ghosts(&p);
    tally extreme = tally_start();
    FOR_VECTORS (slot, p.shape->blocks) {
        quad own = load_records(p.cells + slot);
        triangle t = triangle_at(&p, slot);
        vreal own_speed = wave_speed(cell_water(own)), swept = {0};
        FOR_EDGES (k) {
            quad other = gather(p.cells, cells_around(&p, slot, k));
            swept += vmax(own_speed, spilling_speed(own, other)) * vsqrt(dot(t.N[k], t.N[k]));
        }
        tally_add(&extreme, cell_water(own), swept * t.per_area);
    }
    p.state->water = tally_result(&extreme);
}

static void sample(solver *s, int32_t index, scratch *space)
{
    sweep p = sweep_of(s, index, space);
    if (p.state->probes == 0)
        return;
    p.ahead_s = 0.0f;
    fill_ghosts(&p);
    reconstruct_at_probes(&p, false);
    probes_feed(s, index, space, s->time_s);
}

const kernel_set KERNELS = {survey, stir, lift, begin, finish, sample};
