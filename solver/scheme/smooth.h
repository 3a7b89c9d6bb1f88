/* Smooth, slow water, which is nearly all of an ocean, is treated in discharge form.
 *
 * Over a rough bed the velocity is as rough as the bed, and the discharge q = H u is what stays
 * smooth. Reconstructing the velocity there wears waves down and, on an irregular mesh, feeds
 * eddies that grow without bound. So each cell takes its bed as level and reconstructs q, and its
 * edges solve the Riemann problem of small waves at a step, exactly. */
#ifndef SOLVER_SCHEME_SMOOTH_H
#define SOLVER_SCHEME_SMOOTH_H

#include "solver/scheme/gradient.h"

/* 1 below `low`, 0 above `high`, and a straight line between. */
POINTWISE vreal fade(vreal x, float low, float high)
{
    return vclamp01((high - x) * (1.0f / (high - low)));
}

POINTWISE vreal slowness(vreal froude2)
{
    return fade(froude2, SLOW_BELOW * SLOW_BELOW, FAST_ABOVE * FAST_ABOVE);
}

POINTWISE vreal largest_size(const vreal x[3])
{
    return vmax(vmax3(x), -vmin3(x));
}

/* How small the jumps are beside a depth H, given 1 / sqrt(g H). A jump du in velocity carries a
 * wave of height du sqrt(H / g). */
POINTWISE vreal smoothness(const jumps *j, vreal per_c)
{
    vreal shear = vmax(largest_size(j->u), largest_size(j->v));
    vreal roughness = per_c * vmax(GRAVITY * per_c * largest_size(j->eta), shear);
    return fade(roughness, SMOOTH_BELOW, ROUGH_ABOVE);
}

/* 1 for a wet cell that is both smooth and slow, by its own depth. */
POINTWISE vreal calmness(water w, const jumps *j, vreal per_c)
{
    return vwhere(is_wet(w),
                  smoothness(j, per_c) * slowness(dot(velocity(w), velocity(w)) * per_c * per_c));
}

/* Moves the neighbours onto the cell's own bed, keeping their surface and discharge: wholly where
 * `share` is 1. Over a level bed nothing changes. */
POINTWISE jumps onto_own_bed(jumps j, const water around[3], vreal per_H, vreal share)
{
    FOR_EDGES (k) {
        vreal deeper = share * (j.H[k] - j.eta[k]), faster = deeper * per_H;
        j.u[k] += faster * around[k].u;
        j.v[k] += faster * around[k].v;
        j.H[k] -= deeper;
    }
    return j;
}

/* The same for a cell that keeps one depth out to its edges, as it may if its waves are far lower
 * than it is deep: the velocities are then just the discharges over that depth. */
POINTWISE jumps onto_own_depth(water w, const water around[3], vreal per_H)
{
    jumps j;
    FOR_EDGES (k) {
        vreal deeper = around[k].H * per_H;
        j.eta[k] = around[k].eta - w.eta;
        j.u[k] = deeper * around[k].u - w.u;
        j.v[k] = deeper * around[k].v - w.v;
        j.H[k] = vsplat(0.0f);
    }
    return j;
}

/* One side of an edge, with the speed of its waves in place of its depth: q = c^2 u / g. */
typedef struct {
    vreal eta, u, v, c;
} stream;

typedef struct {
    vreal mass;
    pair carried; /* the velocity that goes with it */
    vreal rise;   /* of the surface at the edge, above L's */
} crossing;

/* One wave runs into each side, and surface and discharge are continuous between them:
 *   q*   = (cR qL + cL qR - cL cR [eta]) / (cL + cR)
 *   eta* = etaL + (cR [eta] - [q]) / (cL + cR)
 * Over a level bed this is HLLC, and FVCF, at small Froude number. It needs no frame, and gives
 * what crosses the whole of an edge whose normal times length is N. */
POINTWISE crossing small_waves(stream L, stream R, pair N, vreal length, vreal per_length)
{
    /* The height of the wave that each side's current carries, times g and the edge's length. */
    vreal aL = L.c * (L.u * N.x + L.v * N.y), aR = R.c * (R.u * N.x + R.v * N.y);
    vreal weight = R.c / (L.c + R.c), step = R.eta - L.eta;
    vreal mass = (L.c * weight) * ((1.0f / GRAVITY) * (aL + aR) - length * step);
    vreal lift = (1.0f / GRAVITY) * (aL - weight * (aL + aR));
    vmask leaving = vabove(mass, 0.0f);
    pair carried = {vselect(leaving, L.u, R.u), vselect(leaving, L.v, R.v)};
    return (crossing){mass, carried, weight * step + per_length * lift};
}

/* The same problem for water that is also slow, where each side need tell the other only of the
 * wave that it sends: its speed c, and twice its height, eta + c u.n / g. */
typedef struct {
    vreal height, c;
} wave;

POINTWISE wave wave_leaving(vreal eta, vreal c, vreal speed_outwards)
{
    return (wave){eta + (1.0f / GRAVITY) * c * speed_outwards, c};
}

/* How far the surface at an edge falls below the height of L's wave, times the edge's length. The
 * volume that crosses is L's c times this. */
POINTWISE vreal waves_meet(wave L, wave R, vreal per_length)
{
    return R.c * (L.height - R.height) / ((L.c + R.c) * per_length);
}

/* g ((H + up)^2 - H^2) / 2 */
POINTWISE vreal pressure_of(vreal up, vreal H)
{
    return up * (GRAVITY * H + (0.5f * GRAVITY) * up);
}

#endif
