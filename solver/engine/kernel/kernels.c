/* The sweeps over one patch. This file is compiled once for each instruction set, with KERNELS
 * naming the table that it exports. */
#include <string.h>

#include "solver/engine/kernel/reconstruct.h"
#include "solver/engine/kernel/rim.h"
#include "solver/engine/kernel/update.h"
#include "solver/engine/pace.h"
#include "solver/engine/probes.h"

/* A lean sweep works in runs of this many blocks, and asks for the next run's data meanwhile. */
enum { RUN_BLOCKS = 16, CACHE_LINE = 64 };

POINTWISE void prefetch(const void *start, size_t bytes)
{
#pragma GCC unroll 16
    for (size_t offset = 0; offset < bytes; offset += CACHE_LINE)
        __builtin_prefetch((const char *)start + offset, 0, 2);
}

POINTWISE void prefetch_ahead(const sweep *p, int slot)
{
    int updated = slot / BLOCK + RUN_BLOCKS, rebuilt = updated + p->shape->reach,
        read = rebuilt + p->shape->reach;
    if (lane_at(slot) != 0)
        return;
    if (updated < p->shape->blocks)
        prefetch(&p->peaks[updated], sizeof(peak_block));
    if (rebuilt < p->shape->blocks)
        prefetch(&p->blocks[rebuilt], sizeof(cell_block));
    if (read < p->shape->blocks)
        prefetch(&p->cells[(size_t)BLOCK * (size_t)read], BLOCK * sizeof(record));
}

/* Each loop is a function of its own, small enough for the processor's cache of decoded
 * instructions, and works on a copy of the sweep that its stores cannot alias. */
#define LOOP static __attribute__((noinline))

LOOP void reconstruct_lean_run(const sweep *shared, int first, int end)
{
    const sweep p = *shared;
    for (int slot = first; slot < end; slot += LANES) {
        profile cell = reconstruct_lean(&p, slot);
        store_streams(&p, slot, &cell);
    }
}

LOOP void update_lean_run(const sweep *shared, int first, int end, tally *total)
{
    const sweep p = *shared;
    tally extreme = *total;
    int slot = first, rim_end = BLOCK * p.shape->rim_cell_blocks;
    for (; slot < end && slot < rim_end; slot += LANES) {
        prefetch_ahead(&p, slot);
        update_lean(&p, slot, true, &extreme);
    }
    for (; slot < end; slot += LANES) {
        prefetch_ahead(&p, slot);
        update_lean(&p, slot, false, &extreme);
    }
    *total = extreme;
}

/* One pass, in runs: the update follows the reconstruction at a distance, and never overtakes a
 * cell that the reconstruction has still to read. */
static extremes sweep_lean(const sweep *p)
{
    tally extreme = tally_start();
    int end = BLOCK * p->shape->blocks, reconstructed = 0;
    for (int first = 0; first < end; first += BLOCK * RUN_BLOCKS) {
        int needed = first + BLOCK * (RUN_BLOCKS + p->shape->reach);
        needed = needed < end ? needed : end;
        reconstruct_lean_run(p, reconstructed, needed);
        reconstructed = needed;
        update_lean_run(p, first,
                        first + BLOCK * RUN_BLOCKS < end ? first + BLOCK * RUN_BLOCKS : end,
                        &extreme);
    }
    return tally_result(&extreme);
}

/* The water at the edges of the first blocks, with each cell's rate of change and depth. */
static void reconstruct_blocks(const sweep *shared, int blocks, bool lean, bool with_rates)
{
    const sweep local = *shared, *p = &local;
    FOR_VECTORS (slot, blocks) {

        profile cell = lean ? reconstruct_lean(p, slot) : reconstruct_full(p, slot);
        store_edges(p, slot, &cell);
        if (with_rates)
            store_records(p->space->rates + slot,
                          (quad){cell.rate.eta, cell.rate.u, cell.rate.v, cell.w.H});
    }
}

static extremes sweep_full(const sweep *shared)
{
    const sweep local = *shared, *p = &local;
    reconstruct_blocks(shared, p->shape->blocks, false, false);
    int overdrawn = 0;
    FOR_VECTORS (slot, p->shape->blocks)
        find_losses(p, slot, &overdrawn);
    for (int i = 0; i < overdrawn; i++)
        cut_outflows(p, p->space->overdrawn[i]);
    tally extreme = tally_start();
    FOR_VECTORS (slot, p->shape->blocks)
        update_full(p, slot, &extreme);
    return tally_result(&extreme);
}

static void begin(solver *s, int32_t index, scratch *space)
{
    sweep p = sweep_of(s, index, space);
    extremes ghosts = fill_ghosts(&p);
    pace_choose(s, index, &ghosts);
    p = sweep_of(s, index, space);
    if (s->before && s->stage.first)
        memcpy(s->before + patch_first_slot(p.shape), p.cells,
               (size_t)first_ghost(&p) * sizeof(record));
    reconstruct_blocks(&p, p.shape->rim_cell_blocks, p.state->lean, true);
    publish_traces(&p);
}

static void finish(solver *s, int32_t index, scratch *space)
{
    sweep p = sweep_of(s, index, space);
    find_rim_fluxes(&p);
    p.state->water = p.state->lean ? sweep_lean(&p) : sweep_full(&p);
    if (s->stage.first)
        probes_feed(s, index, space,
                    s->stage.origin_s + s->stage.tick_s * p.state->start + p.ahead_s);
    stir_neighbours(&p);
}

static void stir(solver *s, int32_t index, scratch *space)
{
    sweep p = sweep_of(s, index, space);
    if (p.state->awake)
        stir_neighbours(&p);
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
    reconstruct_blocks(&p, p.shape->blocks, false, false);
    probes_feed(s, index, space, s->time_s);
}

const kernel_set KERNELS = {survey, stir, begin, finish, sample};
