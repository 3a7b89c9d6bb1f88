/* Moves a patch's bed. The water on it keeps its depth and velocity, so the surface moves too. */
#ifndef SOLVER_ENGINE_KERNEL_LIFT_H
#define SOLVER_ENGINE_KERNEL_LIFT_H

#include "solver/engine/kernel/sweep.h"

/* The rise of g (eta^2 - z^2) / 2 over a square metre, the second term only on land. */
POINTWISE vreal energy_gained(quad from, quad to)
{
    const vreal was = vpositive(from.d), land = vpositive(to.d);
    return (0.5f * GRAVITY) * ((to.a - from.a) * ((to.a + from.a) - (land + was)) +
                               ((to.a - from.a) - (land - was)) * (land + was));
}

POINTWISE void settle_peaks(const sweep *p, int slot, bed_block *bed, vreal old_z, water w)
{
    const unsigned lane = lane_at(slot);
    float *peak = p->peaks[(unsigned)slot / BLOCK].height + lane;
    store(bed->height + lane, vmax(load(peak), load(bed->height + lane)));
    store(bed->depth + lane, vmax(load(peak) - old_z, load(bed->depth + lane)));
    store(peak, vselect(vabove(w.H, p->flood_m), w.eta, vsplat(-INFINITY)));
}

/* Returns the energy that this gives the water. */
POINTWISE vreal lift_cells(const sweep *p, int slot, tally *extreme)
{
    bed_block *bed = &p->s->beds[p->shape->first_block + slot / BLOCK];
    const unsigned lane = lane_at(slot);
    vreal lift_m = {0};
    for (int i = 0; i < LANES; i++)
        lift_m[i] = p->s->target_m[bed->mover[lane + i]];
    const vreal rise_m = lift_m - load(bed->lift_m + lane);
    store(bed->lift_m + lane, lift_m);

    const quad old = load_records(p->cells + slot),
               now = {old.a + rise_m, old.b, old.c, old.d + rise_m};
    store_records(p->cells + slot, now);
    settle_peaks(p, slot, bed, old.d, cell_water(now));
    float *rest = p->peaks[(unsigned)slot / BLOCK].rest + lane;
    store(rest, load(rest) + rise_m);
    tally_add(extreme, cell_water(now), vsplat(0.0f));

    const vmask moved = vabove(vabs(rise_m), 0.0f) & vabove(vabs(lift_m), quiet_height_m(p->s));
    if (vany(moved & (vless(now.d, now.a) | vbelow(now.d, 0.0f))))
        p->state->awake = true;
    return energy_gained(old, now) / (load(block_at(p, slot)->per_area + lane) + TINY);
}

static inline void lift_patch(const sweep *p)
{
    tally extreme = tally_start();
    vreal energy = {0};
    FOR_VECTORS (slot, p->shape->blocks)
        energy += lift_cells(p, slot, &extreme);
    for (int lane = 0; lane < LANES; lane++)
        p->state->energy_in += (double)energy[lane];
    const extremes found = tally_result(&extreme);
    p->state->water.swell = found.swell;
    p->state->water.finite &= found.finite;
}

#endif
