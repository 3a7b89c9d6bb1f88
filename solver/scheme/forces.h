/* What acts inside a cell: its own slope, the Earth's rotation and the bed's friction. */
#ifndef SOLVER_SCHEME_FORCES_H
#define SOLVER_SCHEME_FORCES_H

#include "solver/scheme/gradient.h"

typedef struct {
    pair N[3]; /* each edge's outward normal, times its length */
    vreal per_area, perimeter_per_area;
    vreal smooth_perimeter_per_area; /* what limits the step in its place, where the water is smooth
                                      */
    vreal sin_latitude;              /* 0 on the plane */
} triangle;

/* The rate at which a current turns to the right: Coriolis and the sphere's curvature,
 *   f = 2 Omega sin(phi) + u tan(phi) / R. */
POINTWISE vreal turning_rate(const triangle *t, vreal u)
{
    vreal secant = vrsqrt_rough(1.0f - t->sin_latitude * t->sin_latitude);
    return t->sin_latitude *
           ((float)(2.0 * EARTH_ROTATION_RAD_S) + (float)(1.0 / EARTH_RADIUS_M) * u * secant);
}

/* The discharge of a cell, turned to its right, is the sum of these times N_k / A, given the
 * volumes that leave by its edges. Turning that, and not the cell's own H u, conserves potential
 * vorticity about each node. Otherwise an eddy a few cells wide can feed on the Earth's rotation.
 */
POINTWISE vreal turned_flow(const vreal leaving[3], int k)
{
    return (1.0f / 6.0f) * (leaving[(k + 1) % 3] - leaving[(k + 2) % 3]);
}

/* Manning's law as a rate of decay, du/dt = -k u, with k = g n^2 |u| / H^(4/3). */
POINTWISE vreal friction_rate(float manning, vreal speed, vreal H)
{
    vreal root = vrcbrt(vmax(vsplat(DRY_M), H));
    root *= root;
    return (GRAVITY * manning * manning) * speed * root * root;
}

/* The most that a cell's water may speed up to. What is left in a cell that has all but drained may
 * hold any momentum, but no water outruns the waves at its edges by much. And a film that the bed
 * holds back would gain speed for ever, so only water that really passes may shoot: `passing` is
 * the flow in and out, per area, which for a free current is about 0.6 H u P / A. */
POINTWISE vreal top_speed(const triangle *t, vreal H, vreal passing, vreal fastest_wave)
{
    vreal per_root = vrsqrt_rough(vmax(vsplat(DRY_M), H) * t->perimeter_per_area + TINY);
    vreal held = HELD_FROUDE * vsqrt(GRAVITY * vpositive(H));
    vreal shooting = 3.0f * passing * per_root * per_root;
    return vmin(vmin(vsplat(SPEED_LIMIT_M_S), 1.5f * fastest_wave), vmax(held, shooting));
}

/* Pressure and bed slope between the centroid and one edge, to be taken along its N
 * (Audusse et al. 2004):  g (H_k + H) / 2 (eta_k - eta).
 * It vanishes for a level surface, and conserves momentum over a level bed. */
POINTWISE vreal inner_push(water centre, water edge)
{
    return (0.5f * GRAVITY) * (edge.H + centre.H) * (edge.eta - centre.eta);
}

#endif
