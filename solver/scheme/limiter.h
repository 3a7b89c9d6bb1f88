/* Slope limiters. */
#ifndef SOLVER_SCHEME_LIMITER_H
#define SOLVER_SCHEME_LIMITER_H

#include "solver/scheme/gradient.h"
#include "solver/scheme/scheme.h"

POINTWISE rise rise_times(rise r, vreal factor)
{
    return (rise){{r.to[0] * factor, r.to[1] * factor, r.to[2] * factor}};
}

/* Barth and Jespersen (1989): the largest share of a slope that keeps every edge's value between
 * the extremes of the cell and its neighbours. It stops just short of them, so that rounding
 * cannot dip the edge of a dry cell under a still sea. */
POINTWISE vreal barth_jespersen(rise r, const vreal jump[3])
{
    vreal room_up = vpositive(vmax3(jump)), room_down = vpositive(-vmin3(jump));
    vreal up = vmax3(r.to), down = -vmin3(r.to);
    /* min(room_up / up, room_down / down), with one division */
    vreal share = vmin(room_up * down, room_down * up) / (up * down + TINY * TINY);
    return vmin(vsplat(1.0f), 0.999f * share);
}

/* Over a steep bed, the share of the depth's slope that leaves every edge half the cell's depth. */
POINTWISE vreal depth_keeping(rise r, vreal H)
{
    vreal half = 0.5f * H + TINY;
    return half / vmax(half, -vmin3(r.to));
}

POINTWISE vreal largest_size(const vreal x[3])
{
    return vmax(vmax3(x), -vmin3(x));
}

/* 1 where slopes are left alone, and 0 where they are limited in full. `shallowest` is the least
 * depth in the stencil. The auto limiter measures jumps against it: a jump du in velocity carries
 * a wave of height du sqrt(H / g). Limiting smooth water would only wear down its crests. */
POINTWISE vreal smoothness(scheme_limiter limiter, const jumps *j, vreal shallowest)
{
    vmask wet = vabove(shallowest, DRY_M);
    if (limiter != LIMITER_AUTO)
        return vwhere(wet, vsplat(limiter == LIMITER_NONE ? 1.0f : 0.0f));
    vreal slowness = vrsqrt(GRAVITY * shallowest + TINY);
    vreal shear = vmax(largest_size(j->u), largest_size(j->v));
    vreal roughness = slowness * vmax(GRAVITY * slowness * largest_size(j->eta), shear);
    return vwhere(wet, vclamp01((ROUGH_ABOVE - roughness) * (1.0f / (ROUGH_ABOVE - SMOOTH_BELOW))));
}

/* The limited share of a slope, giving way to the share `free` as the water gets smoother. */
POINTWISE rise limit_rise(rise r, const vreal jump[3], vreal smooth, vreal free)
{
    vreal limited = barth_jespersen(r, jump);
    return rise_times(r, limited + smooth * (free - limited));
}

POINTWISE slopes limit(const slopes *s, const jumps *j, vreal H, vreal smooth)
{
    vreal whole = vsplat(1.0f);
    return (slopes){limit_rise(s->eta, j->eta, smooth, whole),
                    limit_rise(s->u, j->u, smooth, whole), limit_rise(s->v, j->v, smooth, whole),
                    limit_rise(s->H, j->H, smooth, depth_keeping(s->H, H))};
}

/* What limit() comes to where all the water is smooth. */
POINTWISE slopes limit_smooth(const slopes *s, vreal H)
{
    return (slopes){s->eta, s->u, s->v, rise_times(s->H, depth_keeping(s->H, H))};
}

#endif
