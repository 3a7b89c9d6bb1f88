/* From the water at the edges to the new cell averages. Each cell takes its own three fluxes, so
 * nothing is scattered and no order of summing can vary. */
#ifndef SOLVER_ENGINE_KERNEL_UPDATE_H
#define SOLVER_ENGINE_KERNEL_UPDATE_H

#include "solver/engine/kernel/peaks.h"
#include "solver/scheme/flux.h"

POINTWISE void load_edges(const sweep *p, int slot, water edge[3])
{
    FOR_EDGES (k)
        edge[k] = edge_water(load_records(p->space->edges[k] + slot));
}

POINTWISE bool touches_rim(const sweep *p, int slot)
{
    return slot < BLOCK * p->shape->rim_cell_blocks;
}

POINTWISE vmask on_rim(const sweep *p, int slot, int k)
{
    return links_reach(cells_around(p, slot, k), first_ghost(p));
}

/* Adds the cell's own push to the flux through an edge. */
POINTWISE flux with_push(flux f, water centre, water edge, pair N)
{
    vreal push = inner_push(centre, edge);
    return (flux){f.mass, {f.momentum.x + push * N.x, f.momentum.y + push * N.y}, f.speed};
}

/* From the sum over the edges to what the cell loses per area, turning included. */
POINTWISE flux loss_of(flux sum, const triangle *t, water centre)
{
    vreal turn = turning_rate(t, centre.u) * centre.H;
    pair momentum = {sum.momentum.x * t->per_area - turn * centre.v,
                     sum.momentum.y * t->per_area + turn * centre.u};
    return (flux){sum.mass * t->per_area, momentum, sum.speed * t->per_area};
}

/* H u <- H u - dt loss, written as a change of u so that steady water gathers no rounding. */
POINTWISE water water_less(water w, flux loss, float dt)
{
    vreal H = w.H - dt * loss.mass, scale = dt / vmax(vsplat(DRY_M), H);
    return (water){w.eta - dt * loss.mass, w.u + scale * (loss.mass * w.u - loss.momentum.x),
                   w.v + scale * (loss.mass * w.v - loss.momentum.y), H};
}

/* For deep, smooth water, where no cell can run dry. */
POINTWISE void update_lean(const sweep *p, int slot, bool rim_cells, tally *extreme)
{
    stream edge[3];
    FOR_EDGES (k)
        edge[k] = edge_stream(load_records(p->space->edges[k] + slot));
    quad old = load_records(p->cells + slot);
    water sides[3];
    FOR_EDGES (k)
        sides[k] = (water){edge[k].eta, edge[k].u, edge[k].v, {0}};
    water centre = mean_of(sides);
    centre.H = centre.eta - old.d;
    triangle t = triangle_at(p, slot);
    flux out[3];
    FOR_EDGES (k) {
        quad across = gather(p->space->edges[0], edges_across(p, slot, k));
        vreal length2 = dot(t.N[k], t.N[k]), per_length = vrsqrt_rough(length2),
              length = length2 * per_length;
        crossing x = small_waves(edge[k], edge_stream(across), t.N[k], length, per_length);
        vreal push = pressure_of(edge[k].eta - centre.eta + x.rise, centre.H);
        out[k] =
            (flux){x.mass,
                   {x.mass * x.carried.x + push * t.N[k].x, x.mass * x.carried.y + push * t.N[k].y},
                   {0}};
        if (rim_cells) {
            flux outer = with_push(rim_flux(across), centre,
                                   (water){.eta = edge[k].eta, .H = centre.H}, t.N[k]);

            out[k] = flux_select(on_rim(p, slot, k), outer, out[k]);
        }
    }
    flux loss = loss_of(flux_sum(flux_sum(out[0], out[1]), out[2]), &t, centre);

    water w = water_less(cell_water(old), loss, p->dt);
    store_records(p->cells + slot, (quad){w.eta, w.u, w.v, old.d});
    record_deep_peaks(p, slot, old.a, w);
    tally_add(extreme, w, (1.0f + SMOOTH_BELOW) * edge[0].c * t.perimeter_per_area);
}

/* For any water, in three passes. The first finds what each cell would lose, and adds those that
 * would give away more than they hold to the list of the overdrawn. */
POINTWISE void find_losses(const sweep *p, int slot, int *overdrawn)
{
    scratch *space = p->space;
    water edge[3];
    load_edges(p, slot, edge);
    water centre = mean_of(edge);
    triangle t = triangle_at(p, slot);
    flux sum = {0};
    vreal leaving = {0}, fastest = {0};
    FOR_EDGES (k) {
        quad across = gather(space->edges[0], edges_across(p, slot, k));
        vreal length2 = dot(t.N[k], t.N[k]), per_length = vrsqrt(length2),
              length = length2 * per_length;
        pair n = {t.N[k].x * per_length, t.N[k].y * per_length};
        exchange x = exchange_between(p->s->setup.scheme, water_facing(edge[k], n),
                                      water_facing(edge_water(across), n));
        flux f = flux_through(x.f, n, length);
        if (touches_rim(p, slot))
            f = flux_select(on_rim(p, slot, k), rim_flux(across), f);
        sum = flux_sum(sum, with_push(f, centre, edge[k], t.N[k]));
        store(space->outflow[k] + slot, f.mass);
        leaving += vpositive(f.mass);
        fastest = vmax(fastest, f.speed * per_length);
    }
    flux loss = loss_of(sum, &t, centre);
    store(space->loss[0] + slot, loss.mass);
    store(space->loss[1] + slot, loss.momentum.x);
    store(space->loss[2] + slot, loss.momentum.y);
    store(space->sweep_rate + slot, loss.speed);

    vreal H = cell_water(load_records(p->cells + slot)).H;
    vreal passing = (2.0f * leaving - sum.mass) * t.per_area;
    store(space->top_speed + slot, top_speed(&t, H, passing, fastest));
    vreal excess = p->dt * leaving * t.per_area - H;
    if (vany(vabove(excess, 0.0f)))
        for (int lane = 0; lane < LANES; lane++)
            if (excess[lane] > 0.0f)
                space->overdrawn[(*overdrawn)++] = (uint16_t)(slot + lane);
}

static inline void credit(const sweep *p, int slot, float volume_rate, const record *carried)
{
    float per_area = volume_rate * block_at(p, slot)->per_area[slot % BLOCK];
    p->space->loss[0][slot] -= per_area;
    p->space->loss[1][slot] -= per_area * carried->u;
    p->space->loss[2][slot] -= per_area * carried->v;
}

/* The second cuts an overdrawn cell's outflows back to what it holds (Bollermann et al. 2011), so
 * that depth stays positive at a step that is set by stability alone. Flows across the rim were
 * rationed beforehand and stand. No cell counts on its inflows, so one cut never calls for another.
 */
static inline void cut_outflows(const sweep *p, int slot)
{
    const cell_block *block = block_at(p, slot);
    const record *cell = &p->cells[slot];
    float spare = (cell->eta - cell->z) / (p->dt * block->per_area[slot % BLOCK]), wanted = 0.0f;
    for (int k = 0; k < 3; k++) {
        float outflow = p->space->outflow[k][slot];
        if (outflow > 0.0f && link_slot(block->across[k][slot % BLOCK]) >= first_ghost(p))
            spare -= outflow;
        else if (outflow > 0.0f)
            wanted += outflow;
    }
    if (wanted <= 0.0f || wanted <= spare)
        return;
    float cut = spare > 0.0f ? 1.0f - spare / wanted : 1.0f;
    for (int k = 0; k < 3; k++) {
        int other = link_slot(block->across[k][slot % BLOCK]);
        float held = cut * p->space->outflow[k][slot];
        if (held > 0.0f && other < first_ghost(p)) {
            credit(p, slot, held, &p->space->edges[k][slot]);
            credit(p, other, -held, &p->space->edges[k][slot]);
        }
    }
}

/* The bound on speed, and friction. */
POINTWISE water restrain(const sweep *p, water w, vreal most)
{
    vreal speed2 = dot(velocity(w), velocity(w)), per_speed = vrsqrt(speed2 + TINY);
    vreal kept = vmin(vsplat(1.0f), most * per_speed);
    if (p->s->setup.manning > 0.0) {
        /* Implicit in the new speed: kept (1 + dt k kept) = 1, which holds a steady flow exactly.
         */
        vreal k = friction_rate((float)p->s->setup.manning, kept * speed2 * per_speed, w.H);
        kept /= 0.5f + vsqrt(0.25f + p->dt * k);
    }
    kept = vwhere(is_wet(w), kept);
    return (water){w.eta, kept * w.u, kept * w.v, w.H};
}

/* keep w0 + (1 - keep) w, in volume and momentum. */
POINTWISE water blend(water w, water w0, float keep)
{
    vreal H = w.H + keep * (w0.H - w.H), weight = keep * w0.H / (H + TINY);
    return (water){w.eta + keep * (w0.eta - w.eta), w.u + weight * (w0.u - w.u),
                   w.v + weight * (w0.v - w.v), H};
}

/* The third applies the losses. */
POINTWISE void update_full(const sweep *p, int slot, tally *extreme)
{
    const scratch *space = p->space;
    quad old = load_records(p->cells + slot);
    flux loss = {.mass = load(space->loss[0] + slot),
                 .momentum = {load(space->loss[1] + slot), load(space->loss[2] + slot)}};
    water w = restrain(p, water_less(cell_water(old), loss, p->dt), load(space->top_speed + slot));
    if (p->s->before) {
        old = load_records(p->s->before + patch_first_slot(p->shape) + slot);
        w.H = vpositive(w.H);
        w = blend(w, cell_water(old), p->s->stage.keep);
    }
    w.eta = vmax(old.d, w.eta); /* only rounding can take it below the bed */
    w.H = w.eta - old.d;
    store_records(p->cells + slot, (quad){w.eta, w.u, w.v, old.d});
    if (p->s->stage.last)
        record_peaks(p, slot, old.a, w, old.d);
    tally_add(extreme, w,
              vmax(load(space->sweep_rate + slot),
                   wave_speed(w) * triangle_at(p, slot).perimeter_per_area));
}

#endif
