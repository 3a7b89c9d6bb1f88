/* The values that the physics passes around. The symbols are those of Dutykh, Poncet and Dias
 * (2011): surface eta above still water, depth H, velocity (u, v), and bed z = eta - H. */
#ifndef SOLVER_SCHEME_WATER_H
#define SOLVER_SCHEME_WATER_H

#include "solver/scheme/constants.h"
#include "solver/scheme/vector.h"

typedef struct {
    vreal eta, u, v, H;
} water;

typedef struct {
    vreal x, y;
} pair;

/* What leaves a cell through an edge, each second. Momentum is counted beyond the hydrostatic
 * push g H^2 / 2 of the cell's own side, so that a float holds the wave and not the ocean. */
typedef struct {
    vreal mass;
    pair momentum;
    vreal speed; /* of the fastest wave */
} flux;

POINTWISE vreal dot(pair a, pair b)
{
    return a.x * b.x + a.y * b.y;
}

POINTWISE pair velocity(water w)
{
    return (pair){w.u, w.v};
}

POINTWISE vmask is_wet(water w)
{
    return vabove(w.H, DRY_M);
}

/* |u| + sqrt(g H), and 0 where it is dry. */
POINTWISE vreal wave_speed(water w)
{
    return vwhere(is_wet(w), vsqrt(dot(velocity(w), velocity(w))) + vsqrt(GRAVITY * w.H));
}

/* w + t rate, over a bed at rest. */
POINTWISE water water_after(water w, water rate, float t)
{
    return (water){w.eta + t * rate.eta, w.u + t * rate.u, w.v + t * rate.v, w.H + t * rate.eta};
}

/* a + share (b - a) */
POINTWISE water water_towards(water a, water b, vreal share)
{
    return (water){a.eta + share * (b.eta - a.eta), a.u + share * (b.u - a.u),
                   a.v + share * (b.v - a.v), a.H + share * (b.H - a.H)};
}

/* Into the frame of an edge with unit normal n: u across it, outwards, and v along it. */
POINTWISE water water_facing(water w, pair n)
{
    return (water){w.eta, w.u * n.x + w.v * n.y, w.v * n.x - w.u * n.y, w.H};
}

/* Back from that frame, and from one metre of the edge to its length. */
POINTWISE flux flux_through(flux f, pair n, vreal length)
{
    pair N = {n.x * length, n.y * length};
    pair momentum = {f.momentum.x * N.x - f.momentum.y * N.y,
                     f.momentum.x * N.y + f.momentum.y * N.x};
    return (flux){f.mass * length, momentum, f.speed * length};
}

POINTWISE flux flux_select(vmask m, flux yes, flux no)
{
    return (flux){
        vselect(m, yes.mass, no.mass),
        {vselect(m, yes.momentum.x, no.momentum.x), vselect(m, yes.momentum.y, no.momentum.y)},
        vselect(m, yes.speed, no.speed)};
}

POINTWISE flux flux_sum(flux a, flux b)
{
    return (flux){a.mass + b.mass,
                  {a.momentum.x + b.momentum.x, a.momentum.y + b.momentum.y},
                  a.speed + b.speed};
}

#endif
