/* The sweep for deep, smooth, slow water, which is nearly all of an ocean.
 *
 * No cell can run dry, and neighbours exchange only the waves that they send each other. Volume is
 * conserved as ever. The velocity follows its own equation, in which a current carries itself along
 * by the slopes at the start of the step. That errs by the wave's phase over half a step, in a term
 * that is smaller than the rest by the Froude number, which is below SMOOTH_BELOW. */
#ifndef SOLVER_ENGINE_KERNEL_LEAN_H
#define SOLVER_ENGINE_KERNEL_LEAN_H

#include "solver/engine/kernel/ahead.h"
#include "solver/engine/kernel/peaks.h"
#include "solver/engine/kernel/reconstruct.h"

POINTWISE vreal per_length_of(pair N)
{
    return vrsqrt_rough(dot(N, N));
}

/* Leaves a cell's waves in the workspace, and how its current carries itself along. */
POINTWISE void send_waves(const sweep *p, int slot)
{
    prefetch_geometry(p, slot, BLOCKS_AHEAD, 2, 2);
    prefetch_peaks(p, slot);
    const profile cell = reconstruct_lean(p, slot);
    const triangle t = triangle_at(p, slot);
    const water centre = centre_of(p, &cell);
    wave_block *kept = &p->space->wave_blocks[(unsigned)slot / BLOCK];
    /* H hardly changes in half a step, so one step of Newton's finds the new root. */
    const vreal c = (cell.w.H + centre.H) * ((0.5f * GRAVITY) * cell.per_c);
    FOR_EDGES (k) {
        const water edge = water_at_edge(centre, &cell.s, k);
        const wave out =
            wave_leaving(edge.eta, c, dot(velocity(edge), t.N[k]) * per_length_of(t.N[k]));
        store(kept->height[k] + lane_at(slot), out.height);
        store_pairs(p->space->waves + k * PATCH_SLOTS + slot, out.height, c);
    }
    const pair carried = advection(&t, cell.w, &cell.s);
    store(kept->c + lane_at(slot), c);
    store(kept->carried[0] + lane_at(slot), carried.x);
    store(kept->carried[1] + lane_at(slot), carried.y);
}

/* What crosses the rim is already known, and the cell's own wave then tells the surface there. */
POINTWISE void meet_waves(const sweep *p, int slot, tally *extreme)
{
    prefetch_geometry(p, slot, geometry_lead(p->reach), 0, 2); /* for the next run */
    prefetch_cells(p, slot, cell_lead(p->reach));
    const wave_block *kept = &p->space->wave_blocks[(unsigned)slot / BLOCK];
    const triangle t = triangle_at(p, slot);
    const quad old = load_records(p->cells + slot);
    const vreal c = load(kept->c + lane_at(slot)), per_c = 1.0f / c;
    vreal fall[3], up[3];
    FOR_EDGES (k) {
        const pair met = gather_pairs(p->space->waves, edges_across(p, slot, k));
        const wave own = {load(kept->height[k] + lane_at(slot)), c}, other = {met.x, met.y};
        const vreal per_length = per_length_of(t.N[k]);
        fall[k] = vselect(vabove(other.c, 0.0f), waves_meet(own, other, per_length), met.x * per_c);
        up[k] = (own.height - old.a) - fall[k] * per_length;
    }
    const vreal turn = turning_rate(&t, old.b) * per_c;
    pair push = {0};
    FOR_EDGES (k) {
        const vreal head = up[k] - turn * turned_flow(fall, k);
        push = (pair){push.x + head * t.N[k].x, push.y + head * t.N[k].y};
    }
    const vreal per_area = p->dt * t.per_area, pull = GRAVITY * per_area;
    water w = cell_water(
        (quad){old.a - per_area * c * (fall[0] + fall[1] + fall[2]),
               old.b - (p->dt * load(kept->carried[0] + lane_at(slot)) + pull * push.x),
               old.c - (p->dt * load(kept->carried[1] + lane_at(slot)) + pull * push.y), old.d});
    if (p->state->drags) {
        const vreal speed = vsqrt(dot(velocity(w), velocity(w)));
        const vreal slowed = 1.0f / (1.0f + p->dt * friction_rate(p->manning, speed, w.H));
        w.u *= slowed;
        w.v *= slowed;
    }
    store_records(p->cells + slot, (quad){w.eta, w.u, w.v, old.d});
    record_deep_peaks(p, slot, old.a, w);
    tally_add(extreme, w, c * t.smooth_perimeter_per_area);
}

LOOP void send_run(const sweep *shared, int first, int end)
{
    const sweep p = *shared;
    for (int slot = first; slot < end; slot += LANES)
        send_waves(&p, slot);
}

LOOP void meet_run(const sweep *shared, int first, int end, tally *total, foresight *foreseen)
{
    const sweep p = *shared;
    tally extreme = *total;
    foresight ahead = *foreseen;
    for (int slot = first; slot < end; slot += LANES) {
        prefetch_foreseen(&ahead);
        meet_waves(&p, slot, &extreme);
    }
    *foreseen = ahead;
    *total = extreme;
}

/* One pass, in runs. The update never overtakes a cell that the reconstruction has still to read.
 */
static inline extremes sweep_lean(const sweep *p)
{
    tally extreme = tally_start();
    foresight ahead = foresee_next_patch(p);
    const int end = p->first_ghost, run = BLOCK * RUN_BLOCKS;
    for (int first = 0, sent = 0; first < end; first += run) {
        int needed = first + run + BLOCK * p->reach;
        needed = needed < end ? needed : end;
        send_run(p, sent, needed);
        sent = needed;
        meet_run(p, first, first + run < end ? first + run : end, &extreme, &ahead);
    }
    extremes found = tally_result(&extreme);
    found.sweep_rate *= 1.0f + found.swell; /* for the current */
    return found;
}

#endif
