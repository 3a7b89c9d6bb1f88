/* Numerical fluxes across one metre of an edge, from L to R, in the edge's own frame. */
#ifndef SOLVER_SCHEME_FLUX_H
#define SOLVER_SCHEME_FLUX_H

#include "solver/scheme/scheme.h"
#include "solver/scheme/smooth.h"

/* The two sides of an edge, standing on one bed. */
typedef struct {
    water L, R;
    vreal step; /* H_R - H_L, taken from the surfaces so that no digits are lost */
    vreal push; /* g (H_R^2 - H_L^2) / 2 */
} riemann_problem;

/* How far the depth at an edge may exceed that of its shallower side, as a share of it. */
#define EDGE_DEEPENING 0.5f

/* Hydrostatic reconstruction (Audusse et al. 2004) raises the edge's bed to the higher side, which
 * keeps still water still and dry land dry. Under deep water that would make every rough bed
 * shallow and every wave late, so the bed sinks towards the mean as far as the depth allows. */
POINTWISE riemann_problem on_one_bed(water L, water R)
{
    vreal zL = L.eta - L.H, zR = R.eta - R.H;
    vreal z = vmax(0.5f * (zL + zR), vmax(zL, zR) - EDGE_DEEPENING * vpositive(vmin(L.H, R.H)));
    L.eta = vmax(z, L.eta);
    R.eta = vmax(z, R.eta);
    L.H = L.eta - z;
    R.H = R.eta - z;
    vreal step = R.eta - L.eta;
    return (riemann_problem){L, R, step, (0.5f * GRAVITY) * (L.H + R.H) * step};
}

/* Harten, Lax and van Leer (1983):
 *   F = (sR FL - sL FR + sL sR (wR - wL)) / (sR - sL),
 * with the speeds of two rarefactions, or of the shoreline where one side is dry. With `contact`
 * it is HLLC (Toro 2001): the velocity along the edge is that of the side the water comes from. */
POINTWISE flux hll(const riemann_problem *p, bool contact)
{
    water L = p->L, R = p->R;
    vreal cL = vsqrt(GRAVITY * L.H), cR = vsqrt(GRAVITY * R.H);
    vreal u_star = 0.5f * (L.u + R.u) + (cL - cR);
    vreal c_star = 0.5f * (cL + cR) - 0.25f * (R.u - L.u);
    vreal sL = vselect(is_wet(L), vmin(L.u - cL, u_star - c_star), R.u - 2.0f * cR);
    vreal sR = vselect(is_wet(R), vmax(R.u + cR, u_star + c_star), L.u + 2.0f * cL);
    sL = vmin(vsplat(0.0f), sL);
    sR = vpositive(sR);

    vmask wet = is_wet(L) | is_wet(R);
    vreal per_fan = vwhere(wet, 1.0f / (sR - sL + TINY));
    vreal left = sR * per_fan, right = -sL * per_fan, spread = sL * left;
    vreal qL = L.H * L.u, qR = R.H * R.u;
    vreal mass = left * qL + right * qR + spread * p->step;
    vreal across = left * qL * L.u + right * (qR * R.u + p->push) + spread * (qR - qL);
    vreal along = contact ? mass * vselect(vabove(mass, 0.0f), L.v, R.v)
                          : left * qL * L.v + right * qR * R.v + spread * (R.H * R.v - L.H * L.v);
    return (flux){mass, {across, along}, vwhere(wet, vmax(sR, -sL))};
}

POINTWISE vreal sign_of(vreal x)
{
    return vwhere(vabove(x, 0.0f), vsplat(1.0f)) - vwhere(vbelow(x, 0.0f), vsplat(1.0f));
}

/* The characteristic flux of Ghidaglia, Kumbaro and Le Coq (1996):
 *   F = (FL + FR) / 2 - sign(A) (FR - FL) / 2,
 * with A the Jacobian at the mean state. Its eigenvectors are (1, u -+ c, v) and (0, 0, 1).
 * A linearisation holds neither beside dry land nor across a sonic point, where it would keep an
 * expansion shock: HLL takes over there. */
POINTWISE flux fvcf(const riemann_problem *p)
{
    water L = p->L, R = p->R;
    vreal qL = L.H * L.u, qR = R.H * R.u, sum = L.H + R.H + TINY;
    vreal u = (qL + qR) / sum, v = (L.H * L.v + R.H * R.v) / sum, c = vsqrt(0.5f * GRAVITY * sum);
    vreal d_mass = qR - qL, d_across = qR * R.u - qL * L.u + p->push, d_along = qR * R.v - qL * L.v;
    /* The share of each wave in FR - FL, counted if the wave runs towards L. */
    vreal slow = 0.25f * (1.0f - sign_of(u - c)) * ((u + c) * d_mass - d_across) / c;
    vreal fast = 0.25f * (1.0f - sign_of(u + c)) * (d_across - (u - c) * d_mass) / c;
    vreal shear = 0.5f * (1.0f - sign_of(u)) * (d_along - v * d_mass);

    flux robust = hll(p, false);
    flux linear = {
        qL + slow + fast,
        {qL * L.u + slow * (u - c) + fast * (u + c), qL * L.v + (slow + fast) * v + shear},
        robust.speed};
    vreal cL = vsqrt(GRAVITY * L.H), cR = vsqrt(GRAVITY * R.H);
    vmask sonic = (vless(L.u, cL) & vless(cR, R.u)) | (vless(L.u, -cL) & vless(-cR, R.u));
    vmask shore = vless(vmin(L.H, R.H), 0.25f * vmax(L.H, R.H) + DRY_M);
    return flux_select(sonic | shore, robust, linear);
}

POINTWISE flux riemann_flux(scheme_flux kind, const riemann_problem *p)
{
    return kind == FLUX_FVCF ? fvcf(p) : hll(p, kind == FLUX_HLLC);
}

/* A flux in the edge's frame, and how much less momentum R counts across it than L does. */
typedef struct {
    flux f;
    vreal push;
} exchange;

/* What the discharge form needs to know of one side. */
typedef struct {
    stream s;
    vreal H, per_c2;
    vreal slow; /* 1 for slow water, 0 for fast water and dry land */
} side;

POINTWISE side side_of(water w)
{
    vreal H = vmax(vsplat(DRY_M), w.H), per_c = vrsqrt(GRAVITY * H), per_c2 = per_c * per_c;
    vreal slow = vwhere(is_wet(w), slowness(dot(velocity(w), velocity(w)) * per_c2));
    return (side){{w.eta, w.u, w.v, GRAVITY * H * per_c}, H, per_c2, slow};
}

/* Also gives the share that it deserves: 1 where both its waves are small and both sides slow. */
POINTWISE exchange smooth_exchange(scheme_flux kind, const side *L, const side *R, vreal *share)
{
    vreal one = vsplat(1.0f);
    crossing x = small_waves(L->s, R->s, (pair){one, vsplat(0.0f)}, one, one);
    vreal along = x.mass * x.carried.y;
    if (kind == FLUX_HLL) /* which smears shear */
        along -= 0.5f * vmin(L->H * L->s.c, R->H * R->s.c) * (R->s.v - L->s.v);
    vreal rise_R = x.rise - (R->s.eta - L->s.eta), pressure = pressure_of(x.rise, L->H);
    vreal waves = GRAVITY * vmax(L->per_c2, R->per_c2) * vmax(vabs(x.rise), vabs(rise_R));
    *share = vmin(L->slow, R->slow) * fade(waves, SMOOTH_BELOW, ROUGH_ABOVE);
    flux f = {x.mass, {x.mass * x.carried.x + pressure, along}, L->s.c};
    return (exchange){f, pressure - pressure_of(rise_R, R->H)};
}

/* Hydrostatic reconstruction hides the foot of a step, and so lets a current run into a cliff
 * unopposed. Slow water gets the pressure c H u of a wall back, by the square of the share that is
 * hidden: all of it at a cliff, and nothing to speak of on a beach. */
POINTWISE vreal cliff_pressure(const side *own, vreal open_H)
{
    vreal hidden = vpositive(1.0f - open_H * GRAVITY * own->per_c2);
    return own->slow * hidden * hidden * own->s.c * own->H * own->s.u;
}

/* The flux is found in stages, so that a sweep can take many edges through each in turn. */
typedef struct {
    water L, R;
    side left, right;
    exchange smooth;
    vreal share; /* that the smooth exchange deserves */
} edge_problem;

POINTWISE void pose_edge(scheme choice, water L, water R, edge_problem *e)
{
    e->L = L;
    e->R = R;
    if (choice.limiter == LIMITER_AUTO) {
        e->left = side_of(L);
        e->right = side_of(R);
    }
}

POINTWISE void try_smoothly(scheme choice, edge_problem *e)
{
    if (choice.limiter == LIMITER_AUTO)
        e->smooth = smooth_exchange(choice.flux, &e->left, &e->right, &e->share);
}

/* The scheme's flux. With the auto limiter it passes into discharge form as the water allows. */
POINTWISE exchange solve_edge(scheme choice, const edge_problem *e)
{
    const water L = e->L, R = e->R;
    if (choice.limiter != LIMITER_AUTO) {
        riemann_problem p = on_one_bed(L, R);
        return (exchange){riemann_flux(choice.flux, &p), p.push};
    }
    const exchange a = e->smooth;
    const vreal share = e->share;
    if (!vany(vbelow(share, 1.0f)))
        return a;

    riemann_problem p = on_one_bed(L, R);
    flux b = {0};
    if (vany(vbelow(share, 1.0f) & (is_wet(p.L) | is_wet(p.R))))
        b = riemann_flux(choice.flux, &p);
    vreal cliff = cliff_pressure(&e->left, p.L.H), rest = 1.0f - share;
    vreal push = p.push + cliff + cliff_pressure(&e->right, p.R.H);
    pair momentum = {share * a.f.momentum.x + rest * (b.momentum.x + cliff),
                     share * a.f.momentum.y + rest * b.momentum.y};
    return (exchange){
        {share * a.f.mass + rest * b.mass, momentum, share * a.f.speed + rest * b.speed},
        share * a.push + rest * push};
}

POINTWISE exchange exchange_between(scheme choice, water L, water R)
{
    edge_problem e = {0};
    pose_edge(choice, L, R, &e);
    try_smoothly(choice, &e);
    return solve_edge(choice, &e);
}

/* Holds the flow out of L to most_out and the flow out of R to most_in. The water that is held
 * back keeps its momentum. */
POINTWISE flux ration(flux f, water L, water R, vreal most_out, vreal most_in)
{
    vreal held = vpositive(f.mass - most_out), refused = vpositive(-f.mass - most_in);
    pair momentum = {f.momentum.x - held * L.u + refused * R.u,
                     f.momentum.y - held * L.v + refused * R.v};
    return (flux){vmax(-most_in, vmin(most_out, f.mass)), momentum, f.speed};
}

#endif
