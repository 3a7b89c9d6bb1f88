/* From cell averages to the water at each edge, half a step ahead. */
#ifndef SOLVER_ENGINE_KERNEL_RECONSTRUCT_H
#define SOLVER_ENGINE_KERNEL_RECONSTRUCT_H

#include "solver/engine/kernel/sweep.h"
#include "solver/engine/nodes.h"
#include "solver/scheme/limiter.h"

POINTWISE fit fit_at(const sweep *p, int slot)
{
    fit f;
    FOR_EDGES (j) {
        f.to[0][j] = load_halves(block_at(p, slot)->fit[0][j] + lane_at(slot));
        f.bulge[j] = load_halves(block_at(p, slot)->fit[2][j] + lane_at(slot));
        f.to[1][j] = load_halves(block_at(p, slot)->fit[1][j] + lane_at(slot));
    }
    return f;
}

POINTWISE void load_around(const sweep *p, int slot, water around[3])
{
    FOR_EDGES (k)
        around[k] = cell_water(gather(p->cells, cells_around(p, slot, k)));
}

/* A cell's water as a plane in space and time. */
typedef struct {
    water w, rate;
    slopes s;
} profile;

POINTWISE void store_edges(const sweep *p, int slot, const profile *cell)
{
    water ahead = water_after(cell->w, cell->rate, p->ahead_s);
    FOR_EDGES (k)
        store_records(p->space->edges[k] + slot, edge_record(water_at_edge(ahead, &cell->s, k)));
}

/* The same as streams, which is all that the lean update needs. */
POINTWISE void store_streams(const sweep *p, int slot, const profile *cell)
{
    water ahead = water_after(cell->w, cell->rate, p->ahead_s);
    vreal c = vsqrt(GRAVITY * ahead.H);
    FOR_EDGES (k) {
        water w = water_at_edge(ahead, &cell->s, k);
        store_records(p->space->edges[k] + slot, (quad){w.eta, w.u, w.v, c});
    }
}

/* For deep, smooth, slow water: no shore to look for, no limiter and no friction. */
POINTWISE profile reconstruct_lean(const sweep *p, int slot)
{
    water w = cell_water(load_records(p->cells + slot)), around[3];
    load_around(p, slot, around);
    jumps j = onto_own_depth(w, around);
    fit f = fit_at(p, slot);
    slopes s = least_squares(&f, &j);
    s.H = (rise){0};
    triangle t = triangle_at(p, slot);
    vreal c2 = GRAVITY * w.H, share = bulge_share(&t, w.H, c2 * vrsqrt(c2), p->dt);
    return (profile){bulged(w, &f, &j, share), rate_of_change(&t, w, &s), s};
}

POINTWISE void load_corners(const sweep *p, int slot, water node[3])
{
    alignas(64) record corners[3][BLOCK];
    nodes_fetch(p->s, BLOCK * p->shape->first_block + slot, LANES, corners);
    FOR_EDGES (k)
        node[k] = edge_water(load_records(corners[k]));
}

POINTWISE vreal least_depth(const water w[3])
{
    return vmin(vmin(w[0].H, w[1].H), w[2].H);
}

/* The profile without friction. Only Hancock's scheme has a rate, and gives calm water a bulge. */
POINTWISE profile limited_profile(const sweep *p, int slot, water w)
{
    scheme choice = p->s->setup.scheme;
    water around[3];
    load_around(p, slot, around);
    jumps plain = jumps_to_wet(w, around);
    vreal per_c = vrsqrt(GRAVITY * vmax(vsplat(DRY_M), w.H)), per_H = GRAVITY * per_c * per_c;
    vreal calm = choice.limiter == LIMITER_AUTO ? calmness(w, &plain, per_c) : vsplat(0.0f);
    vreal shallowest = vmin(w.H, least_depth(around)),
          free = freedom(choice.limiter, &plain, shallowest);
    jumps j = onto_own_bed(plain, around, per_H, calm);
    triangle t = triangle_at(p, slot);
    profile cell = {.w = w};
    if (choice.gradient == GRADIENT_GREEN_GAUSS) {
        water node[3];
        load_corners(p, slot, node);
        shallowest = vmin(shallowest, least_depth(node));
        free = vwhere(vabove(shallowest, DRY_M), free);
        jumps to_nodes = onto_own_bed(jumps_to(w, node), node, per_H, calm);
        cell.s = green_gauss(&to_nodes);
    } else if (choice.gradient == GRADIENT_LEAST_SQUARES) {
        fit f = fit_at(p, slot);
        cell.s = least_squares(&f, &j);
        if (p->ahead_s > 0.0f)
            cell.w =
                bulged(w, &f, &j, free * calm * bulge_share(&t, w.H, GRAVITY * w.H * per_c, p->dt));
    }
    vreal most =
        vmin(share_beside_shore(calm, shallowest), share_above_water(cell.s.eta, &plain, w.H));
    vreal kept = limit(&cell.s, &j, w.H, free, most);
    if (p->ahead_s == 0.0f)
        return cell;

    cell.rate = rate_of_change(&t, w, &cell.s);
    vreal from_edges = share_from_edges(w, per_c, kept);
    if (choice.limiter == LIMITER_AUTO && choice.gradient != GRADIENT_NONE &&
        vany(vabove(from_edges, 0.0f)))
        cell.rate = water_towards(cell.rate, rate_without_slopes(&t, w, around), from_edges);
    return cell;
}

/* For any water and any scheme. */
POINTWISE profile reconstruct_full(const sweep *p, int slot)
{
    water w = cell_water(load_records(p->cells + slot));
    profile cell = limited_profile(p, slot, w);
    water rate = cell.rate;
    if (p->ahead_s > 0.0f && p->s->setup.manning > 0.0) { /* implicit: it is stiff in thin water */
        vreal speed = vsqrt(dot(velocity(w), velocity(w)));
        vreal k = friction_rate((float)p->s->setup.manning, speed, w.H);
        vreal kept = 1.0f / (1.0f + p->ahead_s * k);
        rate.u = (rate.u - k * w.u) * kept;
        rate.v = (rate.v - k * w.v) * kept;
    }
    vmask wet = is_wet(w);
    cell.rate = (water){vwhere(wet, rate.eta), vwhere(wet, rate.u), vwhere(wet, rate.v), rate.H};
    return cell;
}

#endif
