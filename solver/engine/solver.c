/* Setting a solver up and taking it down. */
#include "solver/engine/solver.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "solver/engine/balance.h"
#include "solver/engine/bed.h"
#include "solver/engine/crew.h"
#include "solver/engine/geometry.h"
#include "solver/engine/isa.h"
#include "solver/engine/nodes.h"
#include "solver/engine/probes.h"
#include "solver/engine/step.h"
#include "solver/ranks/sample_log.h"
#include "solver/scheme/constants.h"

solver_setup solver_default_setup(void)
{
    return (solver_setup){.local_steps = true,
                          .skip_quiet = true,
                          .arrival_threshold_m = 0.01,
                          .flood_threshold_m = 0.01};
}

static tsu_status check_table(const boundary_condition *b, const char *name, tsu_error *err)
{
    if (b->rows == 0)
        return tsu_fail(err, TSU_INVALID, "the level boundary \"%s\" has no table", name);
    for (size_t row = 0; row < b->rows; row++)
        if (!isfinite(b->level_m[row]) || !isfinite(b->time_s[row]) ||
            (row > 0 && b->time_s[row] < b->time_s[row - 1]))
            return tsu_fail(err, TSU_INVALID,
                            "row %zu of boundary \"%s\" needs a finite level and a later time than "
                            "the row before",
                            row + 1, name);
    return TSU_OK;
}

static tsu_status check_setup(const mesh *m, const solver_setup *setup, tsu_error *err)
{
    scheme c = setup->scheme;
    if (c.flux > FLUX_FVCF || c.gradient > GRADIENT_NONE || c.limiter > LIMITER_NONE ||
        c.time > TIME_SSP_RK34)
        return tsu_fail(err, TSU_INVALID, "the scheme has a part that this solver does not know");
    if (c.gradient == GRADIENT_GREEN_GAUSS && setup->ranks && setup->ranks->count > 1)
        return tsu_fail(
            err, TSU_INVALID,
            "ranks cannot share the green_gauss gradient; use least_squares, or one rank");
    if (!(setup->manning >= 0.0) || !isfinite(setup->manning) || !isfinite(setup->tide_m))
        return tsu_fail(err, TSU_INVALID, "manning must be 0 or more, and the tide finite");
    if (!(setup->arrival_threshold_m > 0.0) || !(setup->flood_threshold_m > 0.0))
        return tsu_fail(err, TSU_INVALID, "the arrival and flood thresholds must be above 0");
    tsu_status status = TSU_OK;
    for (int b = 0; b < m->boundary_count && status == TSU_OK; b++)
        if (setup->boundaries[b].type == BOUNDARY_LEVEL)
            status = check_table(&setup->boundaries[b], m->boundary_names[b], err);
    return status;
}

/* A layout that is only planned gets blocks of the run's own. */
static bool allocate_geometry(solver *s)
{
    if (s->layout->blocks)
        return true;
    s->measured = *s->layout;
    s->layout = &s->measured;
    s->measured.blocks = patchwise_alloc(s, (size_t)s->layout->block_count, sizeof(cell_block));
    s->measured.edges = patchwise_alloc(s, (size_t)s->layout->edge_block_count, sizeof(edge_block));
    return s->measured.blocks && s->measured.edges;
}

static bool allocate_bed(solver *s)
{
    if (!s->setup.motion)
        return true;
    s->beds = patchwise_alloc(s, (size_t)s->layout->block_count, sizeof *s->beds);
    s->target_m = calloc((size_t)s->setup.motion->count + 1, sizeof *s->target_m);
    return s->beds && s->target_m;
}

static tsu_status allocate(solver *s, tsu_error *err)
{
    const solver_layout *l = s->layout;
    size_t blocks = (size_t)l->block_count, slots = BLOCK * (blocks + (size_t)l->rim_count);
    s->spaces = stream_alloc((size_t)s->threads, sizeof *s->spaces);
    s->cells = patchwise_alloc(s, slots, sizeof *s->cells);
    s->before = s->stages.count > 1 ? patchwise_alloc(s, slots, sizeof *s->before) : NULL;
    s->peaks = patchwise_alloc(s, blocks, sizeof *s->peaks);
    s->arrival_s = patchwise_alloc(s, BLOCK * blocks, sizeof *s->arrival_s);
    s->traces = patchwise_alloc(s, (size_t)l->rim_count, sizeof *s->traces);
    s->patches = stream_alloc((size_t)l->patch_count, sizeof *s->patches);
    s->efforts = calloc(s->setup.ranks ? (size_t)s->setup.ranks->count : 1, sizeof *s->efforts);
    s->at_work = stream_alloc((size_t)l->patch_count, sizeof *s->at_work);
    if (!s->spaces || !s->cells || (s->stages.count > 1 && !s->before) || !s->peaks ||
        !s->arrival_s || !s->traces || !s->patches || !s->at_work || !s->efforts ||
        !allocate_geometry(s) || !allocate_bed(s))
        return tsu_no_memory(err);
    memset(s->spaces, 0, (size_t)s->threads * sizeof *s->spaces);
    memset(s->patches, 0, (size_t)l->patch_count * sizeof *s->patches);
    balance_deal(s);
    return TSU_OK;
}

static record still_water(const solver *s, int32_t cell)
{
    float z = s->layout->mesh->bed_m[cell] - (float)s->setup.tide_m;
    return (record){.eta = z > 0.0f ? z : 0.0f, .z = z};
}

static record first_water(const solver *s, int32_t cell)
{
    record r = still_water(s, cell);
    if (s->setup.surface_m)
        r.eta = s->setup.surface_m[cell] < r.z ? r.z : s->setup.surface_m[cell];
    if (r.eta - r.z > DRY_M) {
        r.u = s->setup.u_m_s ? s->setup.u_m_s[cell] : 0.0f;
        r.v = s->setup.v_m_s ? s->setup.v_m_s[cell] : 0.0f;
    }
    return r;
}

/* The height of the wave that some water holds, or would start: 0 for still water and dry land. */
static float disturbance_m(const record *r)
{
    if (r->eta == r->z)
        return 0.0f;
    float carried2 = (r->u * r->u + r->v * r->v) * (r->eta - r->z) / GRAVITY;
    return carried2 > r->eta * r->eta ? sqrtf(carried2) : fabsf(r->eta);
}

static void fill_patch(solver *s, int32_t index, scratch *space)
{
    (void)space;
    if (s->measured.blocks)
        measure_patch(s->layout, index);
    const patch *shape = &s->layout->patches[index];
    const int32_t *cell_at = s->layout->cell_at + (size_t)BLOCK * (size_t)shape->first_block;
    record *cells = patch_cells(s, index);
    float largest_m = 0.0f;
    for (int32_t slot = 0; slot < BLOCK * shape->blocks; slot++) {
        record r = slot < shape->cells ? first_water(s, cell_at[slot]) : still_water(s, cell_at[0]);
        int32_t place = BLOCK * shape->first_block + slot, lane = slot % BLOCK;
        bool counts = r.eta - r.z > (float)s->setup.flood_threshold_m;
        peak_block *peaks = &s->peaks[place / BLOCK];
        peaks->height[lane] = counts ? r.eta : -INFINITY;
        peaks->speed2[lane] = counts ? r.u * r.u + r.v * r.v : -INFINITY;
        peaks->rest[lane] = r.eta;
        s->arrival_s[place] = NAN;
        cells[slot] = r;
        float height_m = disturbance_m(&r);
        largest_m = height_m > largest_m ? height_m : largest_m;
        /* Dry ground below the sea's level may be about to fill. */
        s->patches[index].awake |= r.eta == r.z && r.z < 0.0f;
    }
    s->patches[index].first_height_m = largest_m;
    memset(s->traces + shape->first_rim, 0, (size_t)shape->rims * sizeof *s->traces);
}

/* A level boundary keeps its patches awake, at a step that suits its highest water. An open one
 * does the same for level 0 while they are awake, in case they have run dry. */
static void prepare_boundaries(solver *s, int32_t index)
{
    const patch *shape = &s->layout->patches[index];
    patch_state *state = &s->patches[index];
    FOR_RIMS (r, s->layout, index) {
        const rim_block *rim = &s->layout->rims[r];
        const boundary_condition *b = rim->faces < 0 ? &s->setup.boundaries[-1 - rim->faces] : NULL;
        if (!b || b->type == BOUNDARY_WALL)
            continue;
        float highest_m = 0.0f;
        for (size_t row = 0; b->type == BOUNDARY_LEVEL && row < b->rows; row++) {
            highest_m = fmaxf(highest_m, (float)b->level_m[row]);
            s->largest_m = fmaxf(s->largest_m, fabsf((float)b->level_m[row]));
            state->driven = true;
        }
        for (int lane = 0; lane < rim->count; lane++) {
            int32_t place = BLOCK * shape->first_block + link_slot(rim->edge[lane]);
            float depth_m = fmaxf(0.0f, highest_m - still_water(s, s->layout->cell_at[place]).z);
            state->driven_rate =
                fmaxf(state->driven_rate, sqrtf(GRAVITY * depth_m) * rim->perimeter_per_area[lane]);
        }
    }
}

static tsu_status start(solver *s, void *unused, tsu_error *err)
{
    (void)unused;
    int32_t patches = s->layout->patch_count;
    crew_each_patch(s, fill_patch, NEWS_CELLS);
    for (int32_t i = 0; i < patches; i++) {
        s->largest_m = fmaxf(s->largest_m, s->patches[i].first_height_m);
        prepare_boundaries(s, i);
    }
    for (int32_t i = 0; i < patches; i++) {
        patch_state *p = &s->patches[i];
        p->awake |= !s->setup.skip_quiet || p->driven || p->first_height_m > quiet_height_m(s);
    }
    if (s->largest_m > 0.0f || s->setup.surface_m) {
        solver_totals first = solver_sum(s);
        s->first_energy_j = first.kinetic_j + first.potential_j;
    }
    crew_each_patch(s, s->kernels->survey, NEWS_STATE);
    if (s->setup.motion)
        bed_move(s, 0.0);
    tsu_status status = step_settle(s, err);
    if (status == TSU_OK)
        probes_feed_all(s);
    news_deliver_samples(s);
    return status;
}

tsu_status solver_create(const solver_layout *layout, const solver_setup *setup, solver **out,
                         tsu_error *err)
{
    *out = NULL;
    tsu_status status = check_setup(layout->mesh, setup, err);
    if (status != TSU_OK)
        return status;
    solver *s = calloc(1, sizeof *s);
    if (!s)
        return tsu_no_memory(err);
    s->layout = layout;
    s->era = 1;
    s->setup = *setup;
    s->setup.ranks = setup->ranks && setup->ranks->count > 1 ? setup->ranks : NULL;
    s->stages = scheme_stages_of(setup->scheme);
    s->setup.local_steps &= s->stages.count == 1 && setup->scheme.gradient != GRADIENT_GREEN_GAUSS;
    s->threads = setup->threads > 0 ? setup->threads : omp_get_num_procs();
    s->threads = s->threads < layout->patch_count ? s->threads : layout->patch_count;

    status = isa_choose(setup->isa, &s->kernels, err);
    if (status == TSU_OK)
        status = allocate(s, err);
    if (status == TSU_OK)
        status = probes_place(s, err);
    if (status == TSU_OK)
        status = nodes_prepare(s, err);
    if (status == TSU_OK)
        status = bed_prepare(s, err);
    if (status == TSU_OK)
        status = crew_muster(s, start, NULL, err);
    if (status == TSU_OK)
        *out = s;
    else
        solver_destroy(s);
    return status;
}

void solver_destroy(solver *s)
{
    if (!s)
        return;
    void *arrays[] = {s->spaces,  s->cells,   s->before, s->peaks, s->arrival_s, s->traces,
                      s->patches, s->at_work, s->probes, s->beds,  s->target_m,  s->efforts};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    free(s->measured.blocks);
    free(s->measured.edges);
    sample_log_destroy(s->samples);
    nodes_destroy(s->nodes);
    free(s);
}
