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

/* A dry neighbour has no velocity to tell. One that stands above the water, dry or with a mere
 * film on it, has no surface either: its height would tilt the sea against every cliff. These
 * count as a wall does, with no jump. */
POINTWISE jumps jumps_to_wet(water w, const water around[3])
{
    jumps j = jumps_to(w, around);
    vreal film = vwhere(is_wet(w), 0.1f * w.H);
    FOR_EDGES (k) {
        vmask level = ~(vless(around[k].H, j.eta[k]) & vless(around[k].H, film));
        vmask flows = level & is_wet(around[k]);
        j.eta[k] = vwhere(level, j.eta[k]);
        j.u[k] = vwhere(flows, j.u[k]);
        j.v[k] = vwhere(flows, j.v[k]);
    }
    return j;
}

/* The plane that fits three neighbours best is linear in their jumps; the weights, for the rises
 * to edges 0 and 1, depend on the mesh alone. */
typedef struct {
    vreal to[2][3];
    vreal bulge[3];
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

/* How far the neighbours stand above the cell, once any plane is taken out. On an even mesh it is
 * 0.19 A times the Laplacian, A being the cell's area. */
POINTWISE vreal fitted_bulge(const fit *f, const vreal jump[3])
{
    return f->bulge[0] * jump[0] + f->bulge[1] * jump[1] + f->bulge[2] * jump[2];
}

/* On a triangle, Green-Gauss with edge values (w_a + w_b) / 2 gives the plane through the three
 * nodes. Edge 0 joins a and b, and edge 1 joins b and c. */
POINTWISE rise nodal_rise(const vreal node[3])
{
    vreal a = node[0], b = node[1], c = node[2];
    vreal first = (a + b - 2.0f * c) * (1.0f / 6.0f), second = (b + c - 2.0f * a) * (1.0f / 6.0f);
    return (rise){{first, second, -first - second}};
}

POINTWISE slopes green_gauss(const jumps *to_nodes)
{
    return (slopes){nodal_rise(to_nodes->eta), nodal_rise(to_nodes->u), nodal_rise(to_nodes->v),
                    nodal_rise(to_nodes->H)};
}

POINTWISE water water_at_edge(water w, const slopes *s, int k)
{
    return (water){w.eta + s->eta.to[k], w.u + s->u.to[k], w.v + s->v.to[k], w.H + s->H.to[k]};
}

#endif
