/* Hancock's predictor: the water at a cell's edges half a step ahead, from the cell alone. One
 * flux a step is then second order in time. */
#ifndef SOLVER_SCHEME_HANCOCK_H
#define SOLVER_SCHEME_HANCOCK_H

#include "solver/scheme/forces.h"

/* By Green's formula a gradient is the sum of N_k rise_k / A, or a rise_0 + b rise_1. */
POINTWISE pair gradient_of(const triangle *t, rise r)
{
    pair a = {(t->N[0].x - t->N[2].x) * t->per_area, (t->N[0].y - t->N[2].y) * t->per_area};
    pair b = {(t->N[1].x - t->N[2].x) * t->per_area, (t->N[1].y - t->N[2].y) * t->per_area};
    return (pair){a.x * r.to[0] + b.x * r.to[1], a.y * r.to[0] + b.y * r.to[1]};
}

/* u . grad u */
POINTWISE pair advection(const triangle *t, water w, const slopes *s)
{
    return (pair){dot(velocity(w), gradient_of(t, s->u)), dot(velocity(w), gradient_of(t, s->v))};
}

/* The equations in primitive form:
 *   eta_t = -(u . grad H + H div u)
 *   u_t   = -(u . grad u + g grad eta) + f (v, -u) */
POINTWISE water rate_over(const triangle *t, water w, const slopes *s, bool level_bed)
{
    pair tilt = gradient_of(t, s->eta), carried = advection(t, w, s);
    vreal f = turning_rate(t, w.u);
    vreal rising = -(w.H * (gradient_of(t, s->u).x + gradient_of(t, s->v).y));
    if (!level_bed)
        rising -= dot(velocity(w), gradient_of(t, s->H));
    return (water){rising, f * w.v - (carried.x + GRAVITY * tilt.x),
                   -(f * w.u) - (carried.y + GRAVITY * tilt.y), rising};
}

POINTWISE water rate_of_change(const triangle *t, water w, const slopes *s)
{
    return rate_over(t, w, s, false);
}

/* For a cell that keeps one depth out to its edges. */
POINTWISE water rate_over_level_bed(const triangle *t, water w, const slopes *s)
{
    return rate_over(t, w, s, true);
}

/* A cell that the limiter has left without slopes would step as Euler does, and its crests would
 * grow with the length of the step. So it predicts from its edges instead: by the small waves
 * between it and each neighbour, or a wall where that is dry. */
POINTWISE water rate_without_slopes(const triangle *t, water w, const water around[3])
{
    stream own = {w.eta, w.u, w.v, vsqrt(GRAVITY * vmax(vsplat(DRY_M), w.H))};
    vreal lost = {0};
    pair push = {0};
    FOR_EDGES (k) {
        water other = around[k];
        vreal c = vwhere(is_wet(other), vsqrt(GRAVITY * other.H));
        vreal length2 = dot(t->N[k], t->N[k]), per_length = vrsqrt_rough(length2 + TINY);
        vreal eta = vmin(w.eta + other.H, vmax(w.eta - w.H, other.eta)); /* a cliff is no wave */
        crossing x = small_waves(own, (stream){eta, other.u, other.v, c}, t->N[k],
                                 length2 * per_length, per_length);
        lost += x.mass;
        push = (pair){push.x + x.rise * t->N[k].x, push.y + x.rise * t->N[k].y};
    }
    vreal rising = -lost * t->per_area, pull = -GRAVITY * t->per_area;
    return (water){rising, pull * push.x, pull * push.y, rising};
}

/* Small waves describe a flow up to about half the speed of its waves. */
POINTWISE vreal share_from_edges(water w, vreal per_c, vreal slope_kept)
{
    vreal froude2 = dot(velocity(w), velocity(w)) * per_c * per_c;
    return vwhere(is_wet(w), (1.0f - slope_kept) * fade(froude2, 0.25f, 0.5f));
}

/* Adding a share s of the bulge to all three edges slows waves of number k by 0.19 s A k^2. That
 * serves three ends, and vanishes with the cell's area as the scheme's other errors do.
 *
 * A short step lets short waves run ahead, and a long one does not. `prompt` evens that out, as in
 * Leonard's QUICKEST, so that a forecast hardly depends on its time steps.
 *
 * Real water holds short waves back, by (k H)^2 / 6, which is s = 0.87 H^2 / A. `dispersion`
 * supplies as much of that as stays stable, in the manner of Imamura, Shuto and Goto (1988). Noise
 * still decays with shares a fifth above these bounds.
 *
 * What limits the step is no wave, but a chequerboard: each step multiplies it by 1 - C, at the
 * Courant number C = dt c P / A. With weights that add up to e, the bulge makes that
 * 1 - C (1 - 2 s e). `steady` keeps it where COURANT would, and so lets smooth water take longer
 * steps. It alone serves water that is smooth but too fast to be calm. */
POINTWISE vreal bulge_share(const triangle *t, const fit *f, vreal H, vreal speed, float dt,
                            vreal calm)
{
    vreal courant = dt * speed * t->perimeter_per_area;
    vreal prompt = vpositive(0.2f - 0.13f * courant);
    vreal dispersion = vmin(vsplat(0.18f), 0.87f * H * H * t->per_area);
    vreal evenness = f->bulge[0] + f->bulge[1] + f->bulge[2];
    vreal steady = 0.5f * (courant - (float)COURANT) / (courant * evenness + TINY);
    return vmin(vsplat(MOST_BULGE), vmax(calm * (prompt + dispersion), steady));
}

POINTWISE water bulge_of(const fit *f, const jumps *j, vreal share)
{
    vreal up = share * fitted_bulge(f, j->eta);
    return (water){up, share * fitted_bulge(f, j->u), share * fitted_bulge(f, j->v), up};
}

#endif
