/* Everything that crosses a patch's rim: ghosts, traces, fluxes and calls to wake up. */
#ifndef SOLVER_ENGINE_KERNEL_RIM_H
#define SOLVER_ENGINE_KERNEL_RIM_H

#include "solver/engine/kernel/sweep.h"
#include "solver/scheme/boundary.h"

/* One vector of rim edges. */
typedef struct {
    const rim_block *block;
    trace_block *trace;
    unsigned lane;
    int ghost;                /* the slot of its first ghost */
    patch_state *neighbour;   /* NULL on the mesh's boundary */
    trace_block *their_trace; /* likewise */
} rim;

/* A rim block is often half empty, and narrow vectors pass over what is only padding. */
POINTWISE int next_rim_vector(const sweep *p, int edge)
{
    if (LANES == BLOCK)
        return edge + BLOCK;
    const rim_block *block = &p->s->layout->rims[p->shape->first_rim + edge / BLOCK];
    const int lane = (int)lane_at(edge);
    return lane + LANES < block->count ? edge + LANES : edge - lane + BLOCK;
}

// NOLINTBEGIN(bugprone-macro-parentheses): it declares edge
#define FOR_RIM_VECTORS(edge, p)                                                                   \
    for (int edge = 0; (edge) < BLOCK * (p)->shape->rims; (edge) = next_rim_vector(p, edge))
// NOLINTEND(bugprone-macro-parentheses)

POINTWISE rim rim_at(const sweep *p, int edge)
{
    int32_t index = p->shape->first_rim + edge / BLOCK;
    const rim_block *block = &p->s->layout->rims[index];
    const rim_target to = p->s->layout->faced_by[index];
    bool inside = to.patch >= 0;
    return (rim){block,
                 &p->s->traces[index],
                 lane_at(edge),
                 p->first_ghost + edge,
                 inside ? &p->s->patches[to.patch] : NULL,
                 inside ? &p->s->traces[to.twin] : NULL};
}

POINTWISE quad own_cells(const sweep *p, const rim *r)
{
    return gather(p->cells, r->block->cell + r->lane);
}

/* Such a neighbour is just as the ghosts have it. */
POINTWISE bool has_slept_on(const sweep *p, const patch_state *neighbour)
{
    return !neighbour->awake && p->state->ghosts_era == p->s->era;
}

POINTWISE bool is_traced(const sweep *p, const rim *r)
{
    return !r->neighbour || opens_to(p->state, r->neighbour);
}

POINTWISE quad their_cells(const sweep *p, const rim *r)
{
    if (has_slept_on(p, r->neighbour))
        return load_records(p->cells + r->ghost);
    return gather(patch_cells(p->s, r->block->faces), r->block->their_cell + r->lane);
}

POINTWISE water traced_rate(const trace_block *t, unsigned lane)
{
    return (water){load(t->eta_t + lane), load(t->u_t + lane), load(t->v_t + lane),
                   load(t->eta_t + lane)};
}

/* A trace's water, some time after the middle of its step. */
POINTWISE water traced_water(const trace_block *t, unsigned lane, float after_s)
{
    water middle = {load(t->eta + lane), load(t->u + lane), load(t->v + lane), load(t->H + lane)};
    return after_s == 0.0f ? middle : water_after(middle, traced_rate(t, lane), after_s);
}

POINTWISE pair rim_normal(const rim *r)
{
    return (pair){load(r->block->normal_x + r->lane), load(r->block->normal_y + r->lane)};
}

/* Beyond a wall lies the cell's mirror image, and beyond any other boundary the cell again. */
POINTWISE quad boundary_ghosts(const sweep *p, const rim *r, quad own)
{
    if (p->s->setup.boundaries[-1 - r->block->faces].type != BOUNDARY_WALL)
        return own;
    pair n = rim_normal(r);
    vreal reflected = 2.0f * dot((pair){own.b, own.c}, n);
    return (quad){own.a, own.b - reflected * n.x, own.c - reflected * n.y, own.d};
}

/* The speed of the waves that a neighbour can send over a cell's bed. */
POINTWISE vreal spilling_speed(quad own, quad other)
{
    return wave_speed((water){other.a, other.b, other.c, other.a - vmax(own.d, other.d)});
}

/* What a patch needs first in each half of its step lies in many places, so it asks for all of them
 * at once. */
POINTWISE void prefetch_for_ghosts(const sweep *p)
{
    prefetch(p->s->layout->rims + p->shape->first_rim, (size_t)p->shape->rims * sizeof(rim_block));
    prefetch(p->cells, (size_t)(p->shape->rim_cell_blocks + p->reach) * BLOCK * sizeof(record));
    for (int edge = 0; edge < BLOCK * p->shape->rims; edge += BLOCK) {
        const rim r = rim_at(p, edge);
        prefetch(p->cells + r.ghost, BLOCK * sizeof(record));
        if (!r.neighbour || !r.neighbour->awake)
            continue;
        if (r.neighbour->start < p->state->start)
            prefetch(r.their_trace->eta_t, 3 * sizeof r.their_trace->eta_t);
        for (int lane = 0; lane < BLOCK; lane += 2)
            prefetch(patch_cells(p->s, r.block->faces) + link_slot(r.block->their_cell[lane]), 1);
    }
    prefetch(p->blocks, (size_t)p->shape->rim_cell_blocks * sizeof(cell_block));
    for (int edge = 0; edge < BLOCK * p->shape->rims; edge += BLOCK) {
        const rim r = rim_at(p, edge);
        if (is_traced(p, &r))
            prefetch(r.trace, offsetof(trace_block, inbox));
    }
}

POINTWISE void prefetch_for_fluxes(const sweep *p)
{
    for (int edge = 0; edge < BLOCK * p->shape->rims; edge += BLOCK) {
        const rim r = rim_at(p, edge);
        prefetch(r.block, sizeof *r.block);
        prefetch(p->cells + r.ghost, BLOCK * sizeof(record));
        if (!is_traced(p, &r))
            continue;
        prefetch(r.trace, offsetof(trace_block, inbox));
        if (r.neighbour)
            prefetch(r.their_trace, offsetof(trace_block, inbox));
    }
    prefetch(p->blocks, BLOCKS_AHEAD * sizeof(cell_block));
    prefetch(p->cells, (size_t)(p->reach + BLOCKS_AHEAD) * BLOCK * sizeof(record));
}

/* A neighbour's cells at the patch's own time. One that is in mid-step and closed to it tells
 * nothing. */
POINTWISE quad neighbour_ghosts(const sweep *p, const rim *r, quad own)
{
    if (!r->neighbour->awake || r->neighbour->start == p->state->start)
        return their_cells(p, r);
    if (!opens_to(r->neighbour, p->state))
        return own;
    const quad then = their_cells(p, r);
    const float lag_s = (float)(p->s->stage.tick_s * (p->state->start - r->neighbour->start));
    const water now = water_after(cell_water(then), traced_rate(r->their_trace, r->lane), lag_s);
    return (quad){vmax(then.d, now.eta), now.u, now.v, then.d};
}

/* Copies the ghosts, and tells what they bring. */
static inline surroundings fill_ghosts(const sweep *p)
{
    vreal sweep_rate = {0};
    bool smooth = true;
    FOR_RIM_VECTORS (edge, p) {
        rim r = rim_at(p, edge);
        quad own = own_cells(p, &r),
             ghost = r.neighbour ? neighbour_ghosts(p, &r, own) : boundary_ghosts(p, &r, own);
        store_records(p->cells + r.ghost, ghost);
        /* A ghost that is level with its cell brings nothing that the cell's own step has not. */
        vmask rough =
            ~vless(vabs(ghost.a - own.a), SMOOTH_BELOW * vmin(own.a - own.d, ghost.a - ghost.d));
        if (vany(rough)) {
            smooth = false;
            sweep_rate =
                vmax(sweep_rate, vwhere(rough, spilling_speed(own, ghost) *
                                                   load(r.block->perimeter_per_area + r.lane)));
        }
    }
    p->state->ghosts_era = p->s->era;
    return (surroundings){vlargest(sweep_rate), smooth};
}

/* Needs the edges and rates of the cells on the rim in the workspace. */
static inline void publish_traces(const sweep *p)
{
    FOR_RIM_VECTORS (edge, p) {
        rim r = rim_at(p, edge);
        if (!is_traced(p, &r))
            continue;
        water w = edge_water(gather(p->space->edges[0], r.block->edge + r.lane));
        water rate = edge_water(gather(p->space->rates, r.block->cell + r.lane));
        store(r.trace->eta + r.lane, w.eta);
        store(r.trace->u + r.lane, w.u);
        store(r.trace->v + r.lane, w.v);
        store(r.trace->H + r.lane, w.H);
        store(r.trace->eta_t + r.lane, rate.eta);
        store(r.trace->u_t + r.lane, rate.u);
        store(r.trace->v_t + r.lane, rate.v);
        store(r.trace->most_out + r.lane,
              rate.H * load(r.block->share_m2 + r.lane) * (1.0f / p->dt));
    }
}

static inline flux boundary_flux(const sweep *p, const rim *r)
{
    double level_m = 0.0;
    double time_s = p->s->stage.origin_s + p->s->stage.tick_s * p->state->start + p->ahead_s;
    boundary_type type =
        boundary_at(&p->s->setup.boundaries[-1 - r->block->faces], time_s, &level_m);
    water w = traced_water(r->trace, r->lane, 0.0f), facing = water_facing(w, rim_normal(r));
    flux f = type == BOUNDARY_WALL   ? wall_flux(facing)
             : type == BOUNDARY_OPEN ? open_flux(facing)
                                     : level_flux(facing, (float)level_m);
    f = flux_through(f, rim_normal(r), load(r->block->length_m + r->lane));
    f = ration(f, w, w, load(r->trace->most_out + r->lane), vsplat(INFINITY));

    /* The energy equation's flux, H u (|u|^2 / 2 + g eta). */
    vreal eta = type == BOUNDARY_LEVEL ? vsplat((float)level_m) : w.eta;
    vreal power = f.mass * (0.5f * dot(velocity(w), velocity(w)) + GRAVITY * eta);
    if (type != BOUNDARY_WALL)
        for (int lane = 0; lane < LANES; lane++)
            p->state->energy_in -= (double)(power[lane] * p->dt * p->s->stage.energy_weight);
    return f;
}

/* A lean patch needs to know only the volume that has crossed its rim. */
POINTWISE int inbox_rows(const patch_state *owner)
{
    return owner->lean ? 1 : 3;
}

POINTWISE void post(const rim *r, vreal volume, vreal x, vreal y)
{
    const vreal added[3] = {volume, x, y};
    FOR_EDGES (i)
        if (i < inbox_rows(r->neighbour))
            store(r->their_trace->inbox[i] + r->lane,
                  load(r->their_trace->inbox[i] + r->lane) + added[i]);
}

POINTWISE vreal lean_volume_flux(water L, water R, pair n, vreal length)
{
    const wave out = wave_leaving(L.eta, vsqrt(GRAVITY * L.H), dot(velocity(L), n)),
               in = wave_leaving(R.eta, vsqrt(GRAVITY * R.H), -dot(velocity(R), n));
    return out.c * length * waves_meet(out, in, vsplat(1.0f));
}

/* The flux since the later of the two patches' starts, spread over this patch's step. */
POINTWISE flux neighbour_flux(const sweep *p, const rim *r)
{
    const patch_state *own = p->state, *other = r->neighbour;
    tick from = own->start > other->start ? own->start : other->start;
    float tick_s = (float)p->s->stage.tick_s, shared_s = tick_s * (float)(own->end - from);
    float own_after_s = 0.5f * tick_s * (float)(from - own->start);
    float their_after_s = 0.5f * tick_s * (float)((from - other->start) + (own->end - other->end));
    water L = traced_water(r->trace, r->lane, own_after_s);
    water R = traced_water(r->their_trace, r->lane, their_after_s);

    pair n = rim_normal(r);
    vreal length = load(r->block->length_m + r->lane), push = {0};
    flux f = {0};
    if (own->lean && other->lean) {
        f.mass = lean_volume_flux(L, R, n, length);
    } else {
        exchange x = exchange_between(p->s->setup.scheme, water_facing(L, n), water_facing(R, n));
        f = ration(flux_through(x.f, n, length), L, R, load(r->trace->most_out + r->lane),
                   load(r->their_trace->most_out + r->lane));
        push = x.push * length; /* they count momentum from their own side's depth */
    }
    if (other->end > own->end)
        post(r, -shared_s * f.mass, shared_s * (push * n.x - f.momentum.x),
             shared_s * (push * n.y - f.momentum.y));
    float share = (float)(own->end - from) / (float)(own->end - own->start);
    return (flux){share * f.mass, {share * f.momentum.x, share * f.momentum.y}, f.speed};
}

POINTWISE bool is_joined(const sweep *p, const rim *r)
{
    return opens_to(p->state, r->neighbour) && opens_to(r->neighbour, p->state);
}

/* Only a neighbour that has ended a step within this one has anything to pass on. */
POINTWISE bool may_have_posted(const sweep *p, const patch_state *neighbour)
{
    return neighbour &&
           (neighbour->awake ? neighbour->start > p->state->start : !has_slept_on(p, neighbour));
}

POINTWISE flux empty_inbox(const sweep *p, const rim *r)
{
    vreal taken[3] = {0};
    FOR_EDGES (i)
        if (i < inbox_rows(p->state)) {
            taken[i] = load(r->trace->inbox[i] + r->lane) * (1.0f / p->dt);
            store(r->trace->inbox[i] + r->lane, vsplat(0.0f));
        }
    return (flux){.mass = taken[0], .momentum = {taken[1], taken[2]}};
}

/* Leaves each rim edge's mean flux in the workspace, where its ghost's edge would be. Returns the
 * sweep rate of the cells on a boundary that reflects, which no bulge eases. */
static inline float find_rim_fluxes(const sweep *p)
{
    vreal sweep_rate = {0};
    FOR_RIM_VECTORS (edge, p) {
        rim r = rim_at(p, edge);
        flux f = !r.neighbour       ? boundary_flux(p, &r)
                 : is_joined(p, &r) ? neighbour_flux(p, &r)
                                    : (flux){0};
        if (may_have_posted(p, r.neighbour))
            f = flux_sum(f, empty_inbox(p, &r));
        if (p->state->lean)
            store_pairs(p->space->waves + r.ghost, f.mass, vsplat(0.0f));
        else
            store_records(p->space->fluxes[0] + r.ghost, flux_record(f));
        if (!r.neighbour && p->s->setup.boundaries[-1 - r.block->faces].type != BOUNDARY_OPEN)
            sweep_rate = vmax(sweep_rate, wave_speed(traced_water(r.trace, r.lane, 0.0f)) *
                                              load(r.block->perimeter_per_area + r.lane));
    }
    return vlargest(sweep_rate);
}

/* Wakes a neighbour once water stands above both beds, and is either out of level or moving. */
static inline void stir_neighbours(const sweep *p)
{
    float quiet_m = quiet_height_m(p->s);
    FOR_RIM_VECTORS (edge, p) {
        rim r = rim_at(p, edge);
        if (!r.neighbour || r.neighbour->awake)
            continue;
        quad own = own_cells(p, &r), other = their_cells(p, &r);
        vreal over = vmax(own.a, other.a) - vmax(own.d, other.d);
        vreal carried2 = (own.b * own.b + own.c * own.c) * over * (1.0f / GRAVITY);
        vmask uneasy = vabove(vabs(own.a - other.a), quiet_m) | vabove(carried2, quiet_m * quiet_m);
        if (vany(vabove(over, DRY_M) & uneasy))
            atomic_store_explicit(&r.neighbour->stirred, true, memory_order_relaxed);
    }
}

#endif
