/* Fluxes out through one metre of the mesh's border, in the edge's own frame. They follow from the
 * characteristic that leaves the mesh (Ghidaglia and Pascal 2005). */
#ifndef SOLVER_SCHEME_BOUNDARY_H
#define SOLVER_SCHEME_BOUNDARY_H

#include "solver/scheme/flux.h"

/* No water passes, and the pressure is g H^2 / 2 + c H u. */
POINTWISE flux wall_flux(water w)
{
    vreal H = vwhere(is_wet(w), w.H), c = vsqrt(GRAVITY * H), none = vsplat(0.0f);
    return (flux){none, {c * H * w.u, none}, vabs(w.u) + c};
}

/* The Riemann problem against a sea that stands at a level and is at rest across the edge. It
 * sends nothing in, so at level 0 a wave that meets the edge squarely leaves without an echo. */
POINTWISE flux sea_flux(water w, float level)
{
    water sea = {vsplat(level), vsplat(0.0f), w.v, level - (w.eta - w.H)};
    riemann_problem p = on_one_bed(w, sea);
    return hll(&p, true);
}

/* There is no sea beyond a dry cell, even one that lies below still water. */
POINTWISE flux open_flux(water w)
{
    return flux_select(is_wet(w), sea_flux(w, 0.0f), (flux){0});
}

/* The generating boundary holds the depth at H0, and the velocity follows:
 *   u0 = (H c u + g (H^2 - H0^2) / 2) / (H0 c).
 * That supposes slow flow and no great step; elsewhere the level acts as an open sea does. */
POINTWISE flux level_flux(water w, float level)
{
    vreal H0 = w.H + (level - w.eta), c = vsqrt(GRAVITY * vpositive(w.H));
    vreal push = (0.5f * GRAVITY) * (w.H + H0) * (level - w.eta);
    vreal mass = w.H * w.u - push / (c + TINY), u0 = mass / (H0 + TINY);
    flux held = {mass, {mass * u0 + push, mass * w.v}, vabs(u0) + c};
    vmask gentle = is_wet(w) & vless(vabs(level - w.eta), 0.5f * w.H) & vless(vabs(u0), c);
    return flux_select(gentle, held, sea_flux(w, level));
}

#endif
