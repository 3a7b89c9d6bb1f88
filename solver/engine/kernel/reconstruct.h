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
        f.to[0][j] = load_fixed(block_at(p, slot)->fit[0][j] + lane_at(slot), FIT_ONE);
        f.to[1][j] = load_fixed(block_at(p, slot)->fit[1][j] + lane_at(slot), FIT_ONE);
    }
    return f;
}

POINTWISE void load_around(const sweep *p, int slot, water around[3])
{
    FOR_EDGES (k)
        around[k] = cell_water(gather(p->cells, links_at(p, slot, k), LINK_TO_SLOT));
}

/* Stores the water at the edges, and returns its rate of change. */
POINTWISE water store_edges(const sweep *p, int slot, water w, const slopes *s, water rate)
{
    water ahead = water_after(w, rate, p->ahead_s);
    FOR_EDGES (k)
        store_records(p->space->edges[k] + slot, edge_record(water_at_edge(ahead, s, k)));
    return rate;
}

/* For deep, smooth water: no shore to look for, no limiter and no friction. */
POINTWISE water reconstruct_lean(const sweep *p, int slot)
{
    water w = cell_water(load_records(p->cells + slot)), around[3];
    load_around(p, slot, around);
    jumps j = jumps_to(w, around);
    fit f = fit_at(p, slot);
    slopes fitted = least_squares(&f, &j), s = limit_smooth(&fitted, w.H);
    triangle t = triangle_at(p, slot);
    return store_edges(p, slot, w, &s, rate_of_change(&t, w, &s));
}

POINTWISE slopes limited_slopes(const sweep *p, int slot, water w)
{
    scheme choice = p->s->setup.scheme;
    if (choice.gradient == GRADIENT_NONE)
        return (slopes){0};
    water around[3];
    load_around(p, slot, around);
    jumps j = jumps_to_wet(w, around);
    vreal shallowest = vmin(vmin(w.H, around[0].H), vmin(around[1].H, around[2].H));
    slopes s;
    if (choice.gradient == GRADIENT_GREEN_GAUSS) {
        alignas(64) record corners[3][BLOCK];
        nodes_fetch(p->s, BLOCK * p->shape->first_block + slot, LANES, corners);
        water node[3];
        FOR_EDGES (k) {
            node[k] = edge_water(load_records(corners[k]));
            shallowest = vmin(shallowest, node[k].H);
        }
        s = green_gauss(node);
    } else {
        fit f = fit_at(p, slot);
        s = least_squares(&f, &j);
    }
    return limit(&s, &j, w.H, smoothness(choice.limiter, &j, shallowest));
}

/* For any water and any scheme. */
POINTWISE water reconstruct_full(const sweep *p, int slot)
{
    water w = cell_water(load_records(p->cells + slot)), rate = {0};
    slopes s = limited_slopes(p, slot, w);
    if (p->ahead_s > 0.0f) {
        triangle t = triangle_at(p, slot);
        rate = rate_of_change(&t, w, &s);
        if (p->s->setup.manning > 0.0) { /* implicit, since it is stiff in thin water */
            vreal k = friction_rate((float)p->s->setup.manning,
                                    vsqrt(dot(velocity(w), velocity(w))), w.H);
            vreal kept = 1.0f / (1.0f + p->ahead_s * k);
            rate.u = (rate.u - k * w.u) * kept;
            rate.v = (rate.v - k * w.v) * kept;
        }
        vmask wet = is_wet(w);
        rate = (water){vwhere(wet, rate.eta), vwhere(wet, rate.u), vwhere(wet, rate.v), rate.H};
    }
    return store_edges(p, slot, w, &s, rate);
}

#endif
