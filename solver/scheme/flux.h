/* Numerical fluxes across one metre of an edge, from L to R, in the edge's own frame. */
#ifndef SOLVER_SCHEME_FLUX_H
#define SOLVER_SCHEME_FLUX_H

#include "solver/scheme/scheme.h"
#include "solver/scheme/water.h"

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

/* What HLLC comes to in deep, slow water, where sR = -sL = c. It needs no frame, and gives the
 * flux through the whole of an edge whose normal times length is N:
 *   mass     = H mean(u) . N - c |N| [eta] / 2
 *   momentum = mass u_upwind + (g H [eta] - c H [u . n]) N / 2
 * Only the damping depends on c, so a rough root will do. */
POINTWISE flux deep_flux(water L, water R, pair N)
{
    vreal half_H = vmin(0.25f * (L.H + R.H), (0.5f + 0.5f * EDGE_DEEPENING) * vmin(L.H, R.H));
    vreal c2 = (2.0f * GRAVITY) * half_H, swept2 = c2 * dot(N, N);
    vreal per_swept = vrsqrt_rough(swept2), swept = swept2 * per_swept; /* c |N| */
    vreal UL = dot(velocity(L), N), UR = dot(velocity(R), N), half_step = 0.5f * (R.eta - L.eta);
    vreal mass = half_H * (UL + UR) - swept * half_step;
    vreal push = c2 * (half_step - half_H * per_swept * (UR - UL));
    vmask leaving = vabove(mass, 0.0f);
    pair momentum = {mass * vselect(leaving, L.u, R.u) + push * N.x,
                     mass * vselect(leaving, L.v, R.v) + push * N.y};
    return (flux){mass, momentum, swept};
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
