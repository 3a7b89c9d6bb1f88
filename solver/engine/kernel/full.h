/* The sweep for any water and any scheme. Each edge's flux is found once, and each cell then sums
 * its own three, so no order of summing can vary. */
#ifndef SOLVER_ENGINE_KERNEL_FULL_H
#define SOLVER_ENGINE_KERNEL_FULL_H

#include "solver/engine/kernel/ahead.h"
#include "solver/engine/kernel/peaks.h"
#include "solver/engine/kernel/reconstruct.h"
#include "solver/scheme/flux.h"

/* Leaves the water at the edges, and as a loss the cell's own push. */
POINTWISE void publish_cell(const sweep *p, int slot, const profile *cell)
{
    store_edges(p, slot, cell);
    const water centre = centre_of(p, cell);
    const triangle t = triangle_at(p, slot);
    pair push = {0};
    FOR_EDGES (k) {
        vreal own = inner_push(centre, water_at_edge(centre, &cell->s, k));
        push = (pair){push.x + own * t.N[k].x, push.y + own * t.N[k].y};
    }
    store(p->space->haste + slot, cell->haste);
    store(p->space->loss[1] + slot, push.x * t.per_area);
    store(p->space->loss[2] + slot, push.y * t.per_area);
}

LOOP void reconstruct_all(const sweep *shared)
{
    const sweep local = *shared, *p = &local;
    for (int start = 0; start < p->first_ghost; start += LANES * BATCH) {
        const int count = batch_at(start, p->first_ghost);
        profile cells[BATCH];
        reconstruct_batch(shared, start, count, cells);
        for (int i = 0; i < count; i++)
            publish_cell(p, start + LANES * i, &cells[i]);
    }
}

POINTWISE pair edge_normal(const edge_block *b, unsigned lane)
{
    return (pair){load(b->normal_x + lane), load(b->normal_y + lane)};
}

POINTWISE void fetch_edges(const sweep *p, const edge_block *b, unsigned lane, scheme choice,
                           edge_problem *out)
{
    const water L = edge_water(gather(p->space->edges[0], b->left + lane)),
                R = edge_water(gather(p->space->edges[0], b->right + lane));
    pose_edge(choice, water_facing(L, edge_normal(b, lane)), water_facing(R, edge_normal(b, lane)),
              out);
}

/* Gives both cells of each edge what leaves them through it. */
POINTWISE void deliver_fluxes(const sweep *p, const edge_block *b, unsigned lane, exchange x)
{
    const pair n = edge_normal(b, lane);
    const vreal length = load(b->length_m + lane), push = x.push * length;
    const flux f = flux_through(x.f, n, length);
    const pair back = {push * n.x - f.momentum.x, push * n.y - f.momentum.y};
    scatter(p->space->fluxes[0], b->left + lane, flux_record(f));
    scatter(p->space->fluxes[0], b->right + lane, flux_record((flux){-f.mass, back, f.speed}));
}

LOOP void cross_edges(const sweep *shared)
{
    const sweep local = *shared, *p = &local;
    const scheme choice = p->s->setup.scheme;
    const edge_block *blocks = p->s->layout->edges + p->shape->first_edge_block;
    const int end = BLOCK * p->shape->edge_blocks;
    foresight ahead = foresee_next_patch(p);
    for (int start = 0; start < end; start += LANES * BATCH) {
        const int count = batch_at(start, end);
        edge_problem problems[BATCH];
        exchange solved[BATCH];
        for (int i = 0, edge = start; i < count; i++, edge += LANES) {
            prefetch(&blocks[(unsigned)edge / BLOCK + 2 * BLOCKS_AHEAD], sizeof *blocks);
            prefetch_foreseen(&ahead);
            fetch_edges(p, &blocks[(unsigned)edge / BLOCK], lane_at(edge), choice, &problems[i]);
        }
        for (int i = 0; i < count; i++) {
            prefetch_foreseen(&ahead);
            try_smoothly(choice, &problems[i]);
        }
        for (int i = 0; i < count; i++) {
            prefetch_foreseen(&ahead);
            solved[i] = solve_edge(choice, &problems[i]);
        }
        for (int i = 0, edge = start; i < count; i++, edge += LANES)
            deliver_fluxes(p, &blocks[(unsigned)edge / BLOCK], lane_at(edge), solved[i]);
    }
}

/* Moves the rim's fluxes from the ghosts to their cells, and gives padding none. */
static inline void cross_rim(const sweep *p)
{
    const rim_block *rims = p->s->layout->rims + p->shape->first_rim;
    record *fluxes = p->space->fluxes[0];
    for (int r = 0; r < p->shape->rims; r++)
        for (int lane = 0; lane < rims[r].count; lane++)
            *(record *)((char *)fluxes + 8 * (size_t)rims[r].edge[lane]) =
                fluxes[p->first_ghost + BLOCK * r + lane];
    for (int slot = p->shape->cells; slot < p->first_ghost; slot++)
        FOR_EDGES (k)
            p->space->fluxes[k][slot] = (record){0};
}

/* Finds what each cell would lose, and adds those that would give away more than they hold to the
 * list of the overdrawn. */
POINTWISE void find_losses(const sweep *p, int slot, int *overdrawn)
{
    scratch *space = p->space;
    const triangle t = triangle_at(p, slot);
    flux sum = {0};
    vreal mass[3], leaving = {0}, fastest = {0};
    FOR_EDGES (k) {
        const flux f = edge_flux(load_records(space->fluxes[k] + slot));
        const vreal per_length = vrsqrt_rough(dot(t.N[k], t.N[k]));
        sum = flux_sum(sum, f);
        mass[k] = f.mass;
        leaving += vpositive(f.mass);
        fastest = vmax(fastest, f.speed * per_length);
    }
    const water w = cell_water(load_records(p->cells + slot));
    const vreal turn = turning_rate(&t, w.u);
    FOR_EDGES (k) {
        const vreal turned = turn * turned_flow(mass, k);
        sum.momentum =
            (pair){sum.momentum.x - turned * t.N[k].x, sum.momentum.y - turned * t.N[k].y};
    }
    store(space->loss[0] + slot, sum.mass * t.per_area);
    store(space->loss[1] + slot, load(space->loss[1] + slot) + sum.momentum.x * t.per_area);
    store(space->loss[2] + slot, load(space->loss[2] + slot) + sum.momentum.y * t.per_area);
    store(space->sweep_rate + slot, sum.speed * t.per_area);

    vreal passing = (2.0f * leaving - sum.mass) * t.per_area;
    store(space->top_speed + slot, top_speed(&t, w.H, passing, fastest));
    vreal excess = p->dt * leaving * t.per_area - w.H;
    if (vany(vabove(excess, 0.0f)))
        for (int lane = 0; lane < LANES; lane++)
            if (excess[lane] > 0.0f)
                space->overdrawn[(*overdrawn)++] = (uint16_t)(slot + lane);
}

POINTWISE float outflow_at(const sweep *p, int slot, int k)
{
    return p->space->fluxes[k][slot].eta; /* a flux's first member is its mass */
}

static inline void credit(const sweep *p, int slot, float volume_rate, const record *carried)
{
    float per_area = volume_rate * block_at(p, slot)->per_area[slot % BLOCK];
    p->space->loss[0][slot] -= per_area;
    p->space->loss[1][slot] -= per_area * carried->u;
    p->space->loss[2][slot] -= per_area * carried->v;
}

/* Cuts an overdrawn cell's outflows back to what it holds (Bollermann et al. 2011), so
 * that depth stays positive at a step that is set by stability alone. Flows across the rim were
 * rationed beforehand and stand. No cell counts on its inflows, so one cut never calls for another.
 */
static inline void cut_outflows(const sweep *p, int slot)
{
    const cell_block *block = block_at(p, slot);
    const record *cell = &p->cells[slot];
    float spare = (cell->eta - cell->z) / (p->dt * block->per_area[slot % BLOCK]), wanted = 0.0f;
    for (int k = 0; k < 3; k++) {
        float outflow = outflow_at(p, slot, k);
        if (outflow > 0.0f && link_slot(block->across[k][slot % BLOCK]) >= p->first_ghost)
            spare -= outflow;
        else if (outflow > 0.0f)
            wanted += outflow;
    }
    if (wanted <= 0.0f || wanted <= spare)
        return;
    float cut = spare > 0.0f ? 1.0f - spare / wanted : 1.0f;
    for (int k = 0; k < 3; k++) {
        int other = link_slot(block->across[k][slot % BLOCK]);
        float held = cut * outflow_at(p, slot, k);
        if (held > 0.0f && other < p->first_ghost) {
            credit(p, slot, held, &p->space->edges[k][slot]);
            credit(p, other, -held, &p->space->edges[k][slot]);
        }
    }
}

/* H u <- H u - dt loss, written as a change of u so that steady water gathers no rounding. */
POINTWISE water water_less(water w, flux loss, float dt)
{
    vreal H = w.H - dt * loss.mass, scale = dt / vmax(vsplat(DRY_M), H);
    return (water){w.eta - dt * loss.mass, w.u + scale * (loss.mass * w.u - loss.momentum.x),
                   w.v + scale * (loss.mass * w.v - loss.momentum.y), H};
}

/* The water after its losses, with the bound on its speed, and how friction then acts on it. */
typedef struct {
    water w;
    vreal old_eta, z;
    vreal kept, friction;
} draft;

POINTWISE draft take_losses(const sweep *p, int slot)
{
    const scratch *space = p->space;
    const quad old = load_records(p->cells + slot);
    const flux loss = {.mass = load(space->loss[0] + slot),
                       .momentum = {load(space->loss[1] + slot), load(space->loss[2] + slot)}};
    return (draft){.w = water_less(cell_water(old), loss, p->dt), .old_eta = old.a, .z = old.d};
}

POINTWISE void restrain(const sweep *p, int slot, draft *d)
{
    vreal speed2 = dot(velocity(d->w), velocity(d->w)), per_speed = vrsqrt(speed2 + TINY);
    d->kept =
        vwhere(is_wet(d->w), vmin(vsplat(1.0f), load(p->space->top_speed + slot) * per_speed));
    d->friction = friction_rate(p->manning, d->kept * speed2 * per_speed, d->w.H);
}

/* Implicit in the new speed: kept (1 + dt k kept) = 1, which holds a steady flow exactly. */
POINTWISE void apply_friction(const sweep *p, draft *d)
{
    d->kept /= 0.5f + vsqrt(0.25f + p->dt * d->friction);
}

/* keep w0 + (1 - keep) w, in volume and momentum. */
POINTWISE water blend(water w, water w0, float keep)
{
    vreal H = w.H + keep * (w0.H - w.H), weight = keep * w0.H / (H + TINY);
    return (water){w.eta + keep * (w0.eta - w.eta), w.u + weight * (w0.u - w.u),
                   w.v + weight * (w0.v - w.v), H};
}

POINTWISE void keep_water(const sweep *p, int slot, const draft *d, tally *extreme)
{
    water w = {d->w.eta, d->kept * d->w.u, d->kept * d->w.v, d->w.H};
    vreal old_eta = d->old_eta;
    if (p->s->before) {
        quad old = load_records(p->s->before + patch_first_slot(p->shape) + slot);
        old_eta = old.a;
        w.H = vpositive(w.H);
        w = blend(w, cell_water(old), p->s->stage.keep);
    }
    w.eta = vmax(d->z, w.eta); /* only rounding can take it below the bed */
    w.H = w.eta - d->z;
    store_records(p->cells + slot, (quad){w.eta, w.u, w.v, d->z});
    if (p->s->stage.last)
        record_peaks(p, slot, old_eta, w, d->z);
    tally_add(extreme, w,
              load(p->space->haste + slot) *
                  vmax(load(p->space->sweep_rate + slot),
                       wave_speed(w) * triangle_at(p, slot).perimeter_per_area));
}

LOOP extremes update_all(const sweep *shared)
{
    const sweep local = *shared, *p = &local;
    int overdrawn = 0;
    FOR_VECTORS (slot, p->shape->blocks) {
        prefetch_peaks(p, slot);
        find_losses(p, slot, &overdrawn);
    }
    for (int i = 0; i < overdrawn; i++)
        cut_outflows(p, p->space->overdrawn[i]);
    tally extreme = tally_start();
    for (int start = 0; start < p->first_ghost; start += LANES * BATCH) {
        const int count = batch_at(start, p->first_ghost);
        draft drafts[BATCH];
        for (int i = 0; i < count; i++)
            drafts[i] = take_losses(p, start + LANES * i);
        for (int i = 0; i < count; i++)
            restrain(p, start + LANES * i, &drafts[i]);
        for (int i = 0; i < count && p->manning > 0.0f; i++)
            apply_friction(p, &drafts[i]);
        for (int i = 0; i < count; i++)
            keep_water(p, start + LANES * i, &drafts[i], &extreme);
    }
    return tally_result(&extreme);
}

static inline extremes sweep_full(const sweep *p)
{
    reconstruct_all(p);
    cross_edges(p);
    cross_rim(p);
    return update_all(p);
}

#endif
