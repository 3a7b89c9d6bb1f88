/* Slope limiters. */
#ifndef SOLVER_SCHEME_LIMITER_H
#define SOLVER_SCHEME_LIMITER_H

#include "solver/scheme/scheme.h"
#include "solver/scheme/smooth.h"

POINTWISE rise rise_times(rise r, vreal factor)
{
    return (rise){{r.to[0] * factor, r.to[1] * factor, r.to[2] * factor}};
}

/* How far a cell's neighbours reach above and below its value. */
typedef struct {
    vreal up, down;
} room;

POINTWISE room room_in(const vreal jump[3])
{
    return (room){vpositive(vmax3(jump)), vpositive(-vmin3(jump))};
}

/* A surface may dip only part of the way towards water that lies below the cell's bed. Otherwise
 * the edge of a cliff would come down to the sea, and the cell would lift every wave to its top. */
POINTWISE vreal deepest_dip(vreal drop, vreal H)
{
    return vmin(drop, H + 0.7f * (drop - H));
}

POINTWISE room room_for_surface(const vreal jump[3], vreal H)
{
    room r = room_in(jump);
    return (room){r.up, deepest_dip(r.down, H)};
}

/* That must hold for each such water at its own edge. Otherwise a dike would tilt as far as the
 * polder behind it allows, and let the sea in. This is the share of the slope that keeps it. */
POINTWISE vreal share_above_water(rise surface, const jumps *j, vreal H)
{
    vreal share = vsplat(1.0f);
    FOR_EDGES (k) {
        vreal dip = deepest_dip(-j->eta[k], H);
        vmask under =
            vless(H, -j->eta[k]) & vabove(H + j->H[k], DRY_M) & vless(dip, -surface.to[k]);
        if (vany(under))
            share = vselect(under, vmin(share, dip / -surface.to[k]), share);
    }
    return share;
}

/* Barth and Jespersen (1989): the largest share of a slope that keeps every edge's value between
 * the extremes of the cell and its neighbours. */
POINTWISE vreal barth_jespersen(rise r, room allowed)
{
    vreal up = vmax3(r.to), down = -vmin3(r.to);
    /* min(allowed.up / up, allowed.down / down), with one division */
    return vmin(allowed.up * down, allowed.down * up) / (up * down + TINY * TINY);
}

/* Over a steep bed, the share of the depth's slope that leaves every edge half the cell's depth. */
POINTWISE vreal depth_keeping(rise r, vreal H)
{
    vreal half = 0.5f * H + TINY;
    return half / vmax(half, -vmin3(r.to));
}

/* 1 where slopes are left alone, and 0 where they are limited in full; `shallowest` is the least
 * depth in the stencil. Limiting smooth water would only wear down its crests. */
POINTWISE vreal freedom(scheme_limiter limiter, const jumps *j, vreal shallowest)
{
    vreal wet = vsplat(limiter == LIMITER_NONE ? 1.0f : 0.0f);
    if (limiter == LIMITER_AUTO)
        wet = smoothness(j, vrsqrt(GRAVITY * shallowest + TINY));
    return vwhere(vabove(shallowest, DRY_M), wet);
}

/* Calm water takes dry land for a wall that its slopes cannot see, and in a bay of a few cells
 * Hancock's predictor would then ring ever louder. Such cells go without slopes. */
POINTWISE vreal share_beside_shore(vreal calm, vreal shallowest)
{
    return vselect(vabove(shallowest, DRY_M), vsplat(1.0f), 1.0f - calm);
}

/* The limited share of a slope, but at most `most`, giving way with freedom to the share `whole`.
 */
POINTWISE vreal share_kept(rise r, room allowed, vreal most, vreal free, vreal whole)
{
    vreal limited = vmin(most, barth_jespersen(r, allowed));
    return limited + free * (whole - limited);
}

/* Limits the slopes in place, and returns the share that the surface has kept of its own. */
POINTWISE vreal limit(slopes *s, const jumps *j, vreal H, vreal free, vreal most)
{
    vreal whole = vsplat(1.0f);
    vreal kept = share_kept(s->eta, room_for_surface(j->eta, H), most, free, whole);
    s->eta = rise_times(s->eta, kept);
    s->u = rise_times(s->u, share_kept(s->u, room_in(j->u), most, free, whole));
    s->v = rise_times(s->v, share_kept(s->v, room_in(j->v), most, free, whole));
    s->H = rise_times(s->H, share_kept(s->H, room_in(j->H), most, free, depth_keeping(s->H, H)));
    return kept;
}

#endif
