/* Linear reconstruction inside a triangle. A gradient is held as what it is needed for: the rise
 * from the centroid to the midpoint of each edge. The three rises add up to 0. */
#ifndef SOLVER_SCHEME_GRADIENT_H
#define SOLVER_SCHEME_GRADIENT_H

#include "solver/scheme/water.h"

typedef struct {
    vreal to[3];
} rise;

typedef struct {
    rise eta, u, v, H;
} slopes;

/* Each neighbour's value less the cell's own. */
typedef struct {
    vreal eta[3], u[3], v[3], H[3];
} jumps;

POINTWISE jumps jumps_to(water w, const water around[3])
{
    jumps j;
    FOR_EDGES (k) {
        j.eta[k] = around[k].eta - w.eta;
        j.u[k] = around[k].u - w.u;
        j.v[k] = around[k].v - w.v;
        j.H[k] = around[k].H - w.H;
    }
    return j;
}

/* A dry neighbour has no velocity to tell, and one that stands above the water has no surface:
 * its height would tilt the sea against every cliff. Both count as a wall does, with no jump. */
POINTWISE jumps jumps_to_wet(water w, const water around[3])
{
    jumps j = jumps_to(w, around);
    FOR_EDGES (k) {
        vmask wet = is_wet(around[k]);
        j.eta[k] = vwhere(wet | ~is_wet(w) | vbelow(j.eta[k], 0.0f), j.eta[k]);
        j.u[k] = vwhere(wet, j.u[k]);
        j.v[k] = vwhere(wet, j.v[k]);
    }
    return j;
}

/* The plane that fits three neighbours best is linear in their jumps; the weights, for the rises
 * to edges 0 and 1, depend on the mesh alone. */
typedef struct {
    vreal to[2][3];
} fit;

POINTWISE rise fitted_rise(const fit *f, const vreal jump[3])
{
    vreal a = f->to[0][0] * jump[0] + f->to[0][1] * jump[1] + f->to[0][2] * jump[2];
    vreal b = f->to[1][0] * jump[0] + f->to[1][1] * jump[1] + f->to[1][2] * jump[2];
    return (rise){{a, b, -a - b}};
}

POINTWISE slopes least_squares(const fit *f, const jumps *j)
{
    return (slopes){fitted_rise(f, j->eta), fitted_rise(f, j->u), fitted_rise(f, j->v),
                    fitted_rise(f, j->H)};
}

/* On a triangle, Green-Gauss with edge values (w_a + w_b) / 2 gives the plane through the three
 * nodes. Edge 0 joins a and b, and edge 1 joins b and c. */
POINTWISE rise nodal_rise(vreal a, vreal b, vreal c)
{
    vreal first = ((a - c) + (b - c)) * (1.0f / 6.0f), second = ((b - a) + (c - a)) * (1.0f / 6.0f);
    return (rise){{first, second, -first - second}};
}

POINTWISE slopes green_gauss(const water node[3])
{
    return (slopes){nodal_rise(node[0].eta, node[1].eta, node[2].eta),
                    nodal_rise(node[0].u, node[1].u, node[2].u),
                    nodal_rise(node[0].v, node[1].v, node[2].v),
                    nodal_rise(node[0].H, node[1].H, node[2].H)};
}

POINTWISE water water_at_edge(water w, const slopes *s, int k)
{
    return (water){w.eta + s->eta.to[k], w.u + s->u.to[k], w.v + s->v.to[k], w.H + s->H.to[k]};
}

#endif
