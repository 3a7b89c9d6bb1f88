/* The sweep for deep, smooth, slow water, which is nearly all of an ocean.
 *
 * No cell can run dry, and neighbours exchange only the waves that they send each other. A current
 * carries momentum by its own side of each edge, not the upwind one. That differs by the square of
 * the cell's size, times a Froude number below SMOOTH_BELOW; volume is conserved as ever. */
#ifndef SOLVER_ENGINE_KERNEL_LEAN_H
#define SOLVER_ENGINE_KERNEL_LEAN_H

#include "solver/engine/kernel/peaks.h"
#include "solver/engine/kernel/reconstruct.h"

/* The update follows the reconstruction in runs of this many blocks. */
enum { RUN_BLOCKS = 16 };

POINTWISE vreal per_length_of(pair N)
{
    return vrsqrt_rough(dot(N, N));
}

/* Leaves a cell's waves in the workspace, and the force on it if each met its like. */
POINTWISE void send_waves(const sweep *p, int slot, bool rim_cells)
{
    prefetch_geometry(p, slot, BLOCKS_AHEAD, 2, 2);
    prefetch_peaks(p, slot);
    const profile cell = reconstruct_lean(p, slot);
    const triangle t = triangle_at(p, slot);
    const water centre = centre_of(p, &cell);
    wave_block *kept = &p->space->wave_blocks[(unsigned)slot / BLOCK];
    /* H hardly changes in half a step, so one step of Newton's finds the new root. */
    const vreal c = cell.c + (centre.H - cell.w.H) * ((0.5f * GRAVITY) / cell.c),
                c_per_g = c * (1.0f / GRAVITY);
    pair push = {0};
    FOR_EDGES (k) {
        water edge = water_at_edge(centre, &cell.s, k);
        vreal flow = dot(velocity(edge), t.N[k]);
        vreal up = cell.s.eta.to[k] + c_per_g * per_length_of(t.N[k]) * flow;
        store(kept->height[k] + lane_at(slot), centre.eta + up);
        store_pairs(p->space->waves + k * PATCH_SLOTS + slot, centre.eta + up, c);
        if (rim_cells) { /* there the flux has all but the cell's own slope */
            up = vselect(on_rim(p, slot, k), cell.s.eta.to[k], up);
            flow = vwhere(~on_rim(p, slot, k), flow);
        }
        push.x += GRAVITY * up * t.N[k].x + flow * edge.u;
        push.y += GRAVITY * up * t.N[k].y + flow * edge.v;
    }
    const vreal turn = turning_rate(&t, cell.w.u);
    store(kept->c + lane_at(slot), c);
    store(kept->force[0] + lane_at(slot), centre.H * (turn * centre.v - push.x * t.per_area));
    store(kept->force[1] + lane_at(slot), centre.H * (-turn * centre.u - push.y * t.per_area));
}

POINTWISE void meet_waves(const sweep *p, int slot, bool rim_cells, tally *extreme)
{
    prefetch_geometry(p, slot, RUN_BLOCKS + p->reach + 2, 0, 2); /* for the next run */
    prefetch_cells(p, slot, RUN_BLOCKS + 2 * p->reach + 2);
    const wave_block *kept = &p->space->wave_blocks[(unsigned)slot / BLOCK];
    const triangle t = triangle_at(p, slot);
    const vreal c = load(kept->c + lane_at(slot));
    flux sum = {0};
    FOR_EDGES (k) {
        pair other = gather_pairs(p->space->waves, edges_across(p, slot, k));
        meeting m = waves_meet((wave){load(kept->height[k] + lane_at(slot)), c},
                               (wave){other.x, other.y}, per_length_of(t.N[k]));
        vreal push = -c * c * m.fall;
        flux f = {m.mass, {push * t.N[k].x, push * t.N[k].y}, {0}};
        if (rim_cells)
            f = flux_select(on_rim(p, slot, k),
                            edge_flux(gather(p->space->fluxes[0], cells_around(p, slot, k))), f);
        sum = k ? flux_sum(sum, f) : f;
    }
    const flux loss = {sum.mass * t.per_area,
                       {sum.momentum.x * t.per_area - load(kept->force[0] + lane_at(slot)),
                        sum.momentum.y * t.per_area - load(kept->force[1] + lane_at(slot))},
                       {0}};
    const quad old = load_records(p->cells + slot);
    const water w = water_less(cell_water(old), loss, p->dt);
    store_records(p->cells + slot, (quad){w.eta, w.u, w.v, old.d});
    record_deep_peaks(p, slot, old.a, w);
    tally_add(extreme, w, (1.0f + SMOOTH_BELOW) * c * t.perimeter_per_area);
}

LOOP void send_run(const sweep *shared, int first, int end)
{
    const sweep p = *shared;
    int slot = first, rim_end = BLOCK * p.shape->rim_cell_blocks;
    for (; slot < end && slot < rim_end; slot += LANES)
        send_waves(&p, slot, true);

    for (; slot < end; slot += LANES)
        send_waves(&p, slot, false);
}

LOOP void meet_run(const sweep *shared, int first, int end, tally *total)
{
    const sweep p = *shared;
    tally extreme = *total;
    int slot = first, rim_end = BLOCK * p.shape->rim_cell_blocks;
    for (; slot < end && slot < rim_end; slot += LANES)
        meet_waves(&p, slot, true, &extreme);

    for (; slot < end; slot += LANES)
        meet_waves(&p, slot, false, &extreme);

    *total = extreme;
}

/* One pass, in runs. The update never overtakes a cell that the reconstruction has still to read.
 */
static inline extremes sweep_lean(const sweep *p)
{
    tally extreme = tally_start();
    const int end = p->first_ghost, run = BLOCK * RUN_BLOCKS;
    for (int first = 0, sent = 0; first < end; first += run) {
        int needed = first + run + BLOCK * p->reach;
        needed = needed < end ? needed : end;
        send_run(p, sent, needed);
        sent = needed;
        meet_run(p, first, first + run < end ? first + run : end, &extreme);
    }
    return tally_result(&extreme);
}

#endif
