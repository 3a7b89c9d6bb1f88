/* Maxima and arrivals, recorded while the new state is still in registers. */
#ifndef SOLVER_ENGINE_KERNEL_PEAKS_H
#define SOLVER_ENGINE_KERNEL_PEAKS_H

#include "solver/engine/kernel/sweep.h"

/* The wave has arrived when the surface leaves its place of rest by more than the threshold. The
 * moment is interpolated within the step, so that it hardly depends on the step's length. */
POINTWISE void record_arrivals(const sweep *p, int slot, vreal old_eta, vreal eta, vreal threshold)
{
    float *rest = p->peaks[(unsigned)slot / BLOCK].rest + lane_at(slot);
    vreal moved = vabs(eta - load(rest));
    vmask arrived = vless(threshold, moved);
    if (__builtin_expect(!vany(arrived), 1))
        return;
    vreal share = vclamp01((moved - threshold) / (moved - vabs(old_eta - load(rest))));
    float *arrival_s = p->s->arrival_s + (size_t)BLOCK * (size_t)p->shape->first_block + slot;
    float step_s = p->dt / (float)p->s->stages.stage[0].length;
    float end_s = p->s->before ? (float)p->s->time_s + step_s : p->start_s + step_s;
    store(arrival_s, vselect(arrived, end_s - share * step_s, load(arrival_s)));
    store(rest, vselect(arrived, vsplat(NAN), load(rest)));
}

POINTWISE void raise_peak(float *peak, vreal value)
{
    store(peak, vmax(value, load(peak)));
}

POINTWISE void record_deep_peaks(const sweep *p, int slot, vreal old_eta, water w)
{
    peak_block *peaks = &p->peaks[(unsigned)slot / BLOCK];
    raise_peak(peaks->height + lane_at(slot), w.eta);
    raise_peak(peaks->speed2 + lane_at(slot), dot(velocity(w), velocity(w)));
    record_arrivals(p, slot, old_eta, w.eta, vsplat(p->arrival_m));
}

/* Water counts once it is deep enough to be a flood, and on land that is also its arrival. */
POINTWISE void record_peaks(const sweep *p, int slot, vreal old_eta, water w, vreal z)
{
    peak_block *peaks = &p->peaks[(unsigned)slot / BLOCK];
    vmask counts = vabove(w.H, p->flood_m);
    vreal never = vsplat(-INFINITY);
    raise_peak(peaks->height + lane_at(slot), vselect(counts, w.eta, never));
    raise_peak(peaks->speed2 + lane_at(slot),
               vselect(counts, dot(velocity(w), velocity(w)), never));
    vmask sea = vabove(load(peaks->rest + lane_at(slot)) - z, DRY_M);
    record_arrivals(p, slot, old_eta, w.eta,
                    vselect(sea, vsplat(p->arrival_m), vsplat(p->flood_m)));
}

#endif
