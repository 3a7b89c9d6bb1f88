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
    water w, bulge, rate;
    slopes s;
    vreal per_c; /* 1 / sqrt(g H) of w */
    vreal haste; /* how much of its waves' speed limits its step: less than 1 with a bulge */
} profile;

/* The water at the centre, in the middle of the step. */
POINTWISE water centre_of(const sweep *p, const profile *cell)
{
    return water_after(water_after(cell->w, cell->bulge, 1.0f), cell->rate, p->ahead_s);
}

POINTWISE void store_edges(const sweep *p, int slot, const profile *cell)
{
    water ahead = centre_of(p, cell);
    FOR_EDGES (k)
        store_records(p->space->edges[k] + slot, edge_record(water_at_edge(ahead, &cell->s, k)));
}

/* For deep, smooth, slow water: no shore to look for, no limiter, and no friction to foresee. */
POINTWISE profile reconstruct_lean(const sweep *p, int slot)
{
    water w = cell_water(load_records(p->cells + slot)), around[3];
    load_around(p, slot, around);
    const vreal per_c = vrsqrt(GRAVITY * w.H);
    const jumps j = onto_own_depth(w, around, GRAVITY * per_c * per_c);
    const fit f = fit_at(p, slot);
    const triangle t = triangle_at(p, slot);
    const vreal share = bulge_share(&t, &f, w.H, GRAVITY * w.H * per_c, p->dt, vsplat(1.0f));
    slopes s = least_squares(&f, &j);
    s.H = (rise){0};
    return (profile){.w = w,
                     .bulge = bulge_of(&f, &j, share),
                     .rate = rate_over_level_bed(&t, w, &s),
                     .s = s,
                     .per_c = per_c};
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

/* What a cell finds around it. */
typedef struct {
    water w, around[3];
    jumps plain;
    vreal per_c, current, calm, free, shallowest;
    vreal friction; /* its rate of decay */
} stencil;

POINTWISE void look_around(const sweep *p, int slot, stencil *out)
{
    const scheme_limiter limiter = p->s->setup.scheme.limiter;
    const water w = out->w = cell_water(load_records(p->cells + slot));
    out->per_c = vrsqrt(GRAVITY * vmax(vsplat(DRY_M), w.H));
    out->current = vsqrt(dot(velocity(w), velocity(w)));
    out->friction = p->manning > 0.0f ? friction_rate(p->manning, out->current, w.H) : vsplat(0.0f);
    load_around(p, slot, out->around);
    out->plain = jumps_to_wet(w, out->around);
    out->calm = limiter == LIMITER_AUTO ? calmness(w, &out->plain, out->per_c) : vsplat(0.0f);
    out->shallowest = vmin(w.H, least_depth(out->around));
    out->free = freedom(limiter, &out->plain, out->shallowest);
}

/* Fills in the slopes, and returns the share that the surface has kept of its own. Only Hancock's
 * scheme gives smooth water a bulge. */
POINTWISE vreal find_slopes(const sweep *p, int slot, const stencil *n, profile *out)
{
    const scheme_gradient gradient = p->s->setup.scheme.gradient;
    const water w = n->w;
    const vreal per_H = GRAVITY * n->per_c * n->per_c;
    const jumps j = onto_own_bed(n->plain, n->around, per_H, n->calm);
    vreal shallowest = n->shallowest, free = n->free;
    slopes s = {0};
    out->w = w;
    out->bulge = (water){0};
    out->haste = vsplat(1.0f);
    if (gradient == GRADIENT_LEAST_SQUARES) {
        const fit f = fit_at(p, slot);
        const triangle t = triangle_at(p, slot);
        s = least_squares(&f, &j);
        if (p->ahead_s > 0.0f && p->s->setup.scheme.limiter == LIMITER_AUTO &&
            vany(vabove(free, 0.0f))) {
            const vreal speed = GRAVITY * w.H * n->per_c + n->current;
            out->bulge = bulge_of(&f, &j, free * bulge_share(&t, &f, w.H, speed, p->dt, n->calm));
            out->haste +=
                free * (t.smooth_perimeter_per_area / (t.perimeter_per_area + TINY) - 1.0f);
        }
    } else if (gradient == GRADIENT_GREEN_GAUSS) {
        water node[3];
        load_corners(p, slot, node);
        shallowest = vmin(shallowest, least_depth(node));
        free = vwhere(vabove(shallowest, DRY_M), free);
        const jumps to_nodes = onto_own_bed(jumps_to(w, node), node, per_H, n->calm);
        s = green_gauss(&to_nodes);
    }
    vreal kept = vsplat(1.0f);
    if (vany(vbelow(free, 1.0f)))
        kept = limit(&s, &j, w.H, free,
                     vmin(share_beside_shore(n->calm, shallowest),
                          share_above_water(s.eta, &n->plain, w.H)));
    else
        s.H = rise_times(s.H, depth_keeping(s.H, w.H));
    out->s = s;
    return kept;
}

/* Only Hancock's scheme has a rate. Friction is implicit in it, since it is stiff in thin water. */
POINTWISE water find_rate(const sweep *p, int slot, const stencil *n, const slopes *s, vreal kept)
{
    if (p->ahead_s == 0.0f)
        return (water){0};
    const scheme choice = p->s->setup.scheme;
    const triangle t = triangle_at(p, slot);
    const water w = n->w;
    const vreal slowed = 1.0f / (1.0f + p->ahead_s * n->friction),
                from_edges = share_from_edges(w, n->per_c, kept);
    water rate = rate_of_change(&t, w, s);
    if (choice.limiter == LIMITER_AUTO && choice.gradient != GRADIENT_NONE &&
        vany(vabove(from_edges, 0.0f)))
        rate = water_towards(rate, rate_without_slopes(&t, w, n->around), from_edges);
    const vmask wet = is_wet(w);
    return (water){vwhere(wet, rate.eta), vwhere(wet, (rate.u - n->friction * w.u) * slowed),
                   vwhere(wet, (rate.v - n->friction * w.v) * slowed), rate.H};
}

/* For any water and any scheme: the profiles of up to BATCH vectors. */
LOOP void reconstruct_batch(const sweep *shared, int first, int count, profile *restrict out)
{
    const sweep local = *shared, *p = &local;
    stencil stencils[BATCH];
    vreal kept[BATCH];
    for (int i = 0, slot = first; i < count; i++, slot += LANES) {
        prefetch_cells(p, slot, p->reach + BLOCKS_AHEAD);
        look_around(p, slot, &stencils[i]);
    }
    for (int i = 0, slot = first; i < count; i++, slot += LANES) {
        prefetch_geometry(p, slot, BLOCKS_AHEAD, 0, 4);
        kept[i] = find_slopes(p, slot, &stencils[i], &out[i]);
    }
    for (int i = 0, slot = first; i < count; i++, slot += LANES) {
        out[i].rate = find_rate(p, slot, &stencils[i], &out[i].s, kept[i]);
    }
}

#endif
