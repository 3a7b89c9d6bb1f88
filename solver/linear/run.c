/* A run on the linear sea: its sources, its steps and what it has seen. */
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "solver/engine/memory.h"
#include "solver/engine/team.h"
#include "solver/linear/inside.h"

/* A patch wakes its neighbours when it moves by this share of the source's largest motion. */
static const float STIRRING_SHARE = 1e-5f;

static const double SLICE_S = 0.02;

typedef enum { ASLEEP, AWAKE, STIRRED, STIRRED_AND_TOLD } patch_state;

/* A bed that is still moving. The wave is driven by its second difference in time. */
typedef struct {
    bed_motion *motion;
    float *up_m, *before_m, *rate_m; /* for each of its cells, in one block */
} driver;

struct linear_run {
    const linear_sea *sea;
    int members, lanes, threads;
    leap_patch *kernel;
    float *now_m, *before_m, *peak_m, *lift_m;
    driver drivers[LINEAR_MEMBERS];
    solver_probe *probes;
    size_t probe_count;

    uint8_t *states;
    int32_t *awake, awake_count;
    float largest_source_m;

    int64_t steps;
    double time_s; /* within the last step */
    uint64_t updates;

    /* Within linear_step. */
    leap leap;
    bool leaping;
    double until_s, pause_at_s;
};

static void wake(linear_run *r, int32_t patch)
{
    if (r->states[patch] == ASLEEP) {
        r->states[patch] = AWAKE;
        r->awake[r->awake_count++] = patch;
    }
}

static int by_index(const void *first, const void *second)
{
    return *(const int32_t *)first - *(const int32_t *)second;
}

static void wake_neighbours(linear_run *r)
{
    const linear_sea *sea = r->sea;
    const int32_t count = r->awake_count;
    for (int32_t i = 0; i < count; i++) {
        int32_t patch = r->awake[i];
        if (r->states[patch] != STIRRED)
            continue;
        r->states[patch] = STIRRED_AND_TOLD;
        for (int32_t k = sea->first_neighbour[patch]; k < sea->first_neighbour[patch + 1]; k++)
            wake(r, sea->neighbours[k]);
    }
    if (r->awake_count > count)
        qsort(r->awake, (size_t)r->awake_count, sizeof *r->awake, by_index);
}

/* Shares the rise of a cell's surface and of its bed among its nodes, keeping their volume. */
static inline void raise_cell(linear_run *r, int32_t cell, int member, float by_m, float lift_m)
{
    const linear_sea *sea = r->sea;
    const float volume = by_m * sea->area_m2[cell], lifted = lift_m * sea->area_m2[cell];
    for (int k = 0; k < 3; k++) {
        const uint32_t node = (uint32_t)sea->node_of[sea->mesh->cell_nodes[cell][k]];
        const size_t at = node * (size_t)r->lanes + (size_t)member;
        const float per_area = sea->per_area[node];
        r->now_m[at] += volume * per_area;
        r->lift_m[at] += lifted * per_area;
        if (r->states[node / LINEAR_PATCH] < STIRRED) {
            wake(r, (int32_t)(node / LINEAR_PATCH));
            r->states[node / LINEAR_PATCH] = STIRRED;
        }
    }
    r->largest_source_m = fabsf(by_m) > r->largest_source_m ? fabsf(by_m) : r->largest_source_m;
}

/* Moves a bed to its place at the end of the last step. */
static void drive(linear_run *r, int member)
{
    driver *d = &r->drivers[member];
    const double step_s = r->sea->step_s, now_s = (double)r->steps * step_s;
    d->motion->displace(d->motion, now_s, d->up_m);
    for (int32_t i = 0; i < d->motion->count; i++) {
        int32_t cell = d->motion->cells[i];
        float rate_m = d->up_m[i] - d->before_m[i];
        if (r->sea->speed_share[cell] == 0.0f || (rate_m == 0.0f && d->rate_m[i] == 0.0f))
            continue;
        raise_cell(r, cell, member, rate_m - d->rate_m[i], rate_m);
        d->before_m[i] = d->up_m[i];
        d->rate_m[i] = r->steps ? rate_m : 0.0f;
    }
    if (d->motion->end_s == 0.0 || now_s - step_s >= d->motion->end_s) {
        free(d->up_m);
        *d = (driver){0};
    }
}

static void read_corners(const linear_run *r, linear_field field, int32_t cell,
                         const float share[3], double time_s, float *out)
{
    const linear_sea *sea = r->sea;
    const float behind = (float)((double)r->steps - time_s / sea->step_s);
    const bool wet = sea->speed_share[cell] > 0.0f;
    for (int m = 0; m < r->members; m++)
        out[m] = wet ? 0.0f : NAN;
    for (int k = 0; wet && k < 3; k++) {
        size_t at = (size_t)sea->node_of[sea->mesh->cell_nodes[cell][k]] * (size_t)r->lanes;
        const float *now = r->now_m + at, *before = r->before_m + at, *peak = r->peak_m + at;
        for (int m = 0; m < r->members; m++)
            out[m] +=
                share[k] * (field == LINEAR_LIFT_M      ? r->lift_m[at + (size_t)m]
                            : field == LINEAR_SURFACE_M ? now[m] + behind * (before[m] - now[m])
                                                        : fmaxf(peak[m], fmaxf(now[m], before[m])));
    }
}

static void find_shares(const mesh *m, int32_t cell, mesh_point at, float share[3])
{
    double part[3], whole = 0.0;
    for (int k = 0; k < 3; k++) {
        mesh_point a = mesh_corner(m, cell, k + 1), b = mesh_corner(m, cell, k + 2);
        whole += part[k] = fmax(0.0, (a.x - at.x) * (b.y - at.y) - (a.y - at.y) * (b.x - at.x));
    }
    for (int k = 0; k < 3; k++)
        share[k] = (float)(part[k] / whole);
}

static void feed_probes(const linear_run *r)
{
    const mesh *m = r->sea->mesh;
    const double now_s = (double)r->steps * r->sea->step_s;
    for (const solver_probe *p = r->probes; p < r->probes + r->probe_count; p++) {
        float share[3], surface_m[LINEAR_MEMBERS] = {0}, lift_m[LINEAR_MEMBERS] = {0};
        find_shares(m, p->cell, p->at, share);
        read_corners(r, LINEAR_SURFACE_M, p->cell, share, now_s, surface_m);
        read_corners(r, LINEAR_LIFT_M, p->cell, share, now_s, lift_m);
        float bed_m = m->bed_m[p->cell] + lift_m[0];
        /* Linear water never runs dry. */
        solver_sample sample = {now_s, surface_m[0], fmaxf(1e-3f, surface_m[0] - bed_m),
                                NAN,   NAN,          lift_m[0]};
        if (isnan(surface_m[0]))
            sample = (solver_sample){now_s, m->bed_m[p->cell], 0.0f, NAN, NAN, 0.0f};
        p->observe(p->context, &sample);
    }
}

static void settle_step(linear_run *r)
{
    for (int member = 0; member < r->members; member++)
        if (r->drivers[member].motion)
            drive(r, member);
    feed_probes(r);
}

static void leap_one_patch(void *context, int32_t taken, int thread)
{
    (void)thread;
    linear_run *r = context;
    int32_t patch = r->awake[taken];
    if (r->kernel(&r->leap, patch) > STIRRING_SHARE * r->largest_source_m &&
        r->states[patch] == AWAKE)
        r->states[patch] = STIRRED;
}

static int32_t next_step(void *context)
{
    linear_run *r = context;
    for (;;) {
        if (r->leaping) {
            r->before_m = r->now_m;
            r->now_m = r->leap.other_m;
            r->steps++;
            settle_step(r);
        }
        r->time_s = fmin(r->until_s, (double)r->steps * r->sea->step_s);
        if (r->time_s >= r->until_s || (r->leaping && omp_get_wtime() > r->pause_at_s))
            return 0;
        wake_neighbours(r);
        /* Peaks take this step and the one before at once, which halves their traffic. */
        bool with_peaks = r->steps % 2;
        r->leap = (leap){r->sea, r->now_m, r->before_m, with_peaks ? r->peak_m : NULL,
                         r->steps ? 1.0f : 0.5f};
        r->leaping = true;
        r->updates += (uint64_t)r->awake_count * LINEAR_PATCH;
        if (r->awake_count)
            return r->awake_count;
    }
}

static void lead(team *t, void *context)
{
    team_run(t, &(team_work){next_step, leap_one_patch, context});
}

void linear_step(linear_run *r, double until_s)
{
    r->until_s = fmax(until_s, r->time_s);
    r->pause_at_s = omp_get_wtime() + SLICE_S;
    r->leaping = false;
    team_muster(r->threads, lead, r);
}

static tsu_status choose_kernel(linear_run *r, solver_isa isa, tsu_error *err)
{
    const leapfrog *chosen = &leapfrog_baseline;
#ifdef __x86_64__
    if (solver_isa_resolve(isa) != SOLVER_ISA_BASELINE)
        chosen = solver_isa_resolve(isa) == SOLVER_ISA_AVX2 ? &leapfrog_avx2 : &leapfrog_avx512;
#endif
    r->kernel = r->lanes == 1 ? chosen->one : chosen->many;
    return solver_isa_available(isa)
               ? TSU_OK
               : tsu_fail(err, TSU_INVALID, "this processor cannot run the %s instruction set",
                          solver_isa_name(isa));
}

static bool equip(linear_run *r, const linear_setup *setup)
{
    const linear_sea *sea = r->sea;
    size_t values = ((size_t)sea->node_count + 1) * (size_t)r->lanes;
    float **streams[] = {&r->now_m, &r->before_m, &r->peak_m};
    for (size_t k = 0; k < 3; k++) {
        if (!(*streams[k] = stream_alloc(values, sizeof(float))))
            return false;
        memset(*streams[k], 0, values * sizeof(float));
    }
    r->lift_m = calloc(values, sizeof *r->lift_m); /* most of it is never touched */
    r->states = calloc((size_t)sea->patch_count + 1, sizeof *r->states);
    r->awake = calloc((size_t)sea->patch_count + 1, sizeof *r->awake);
    r->probes = calloc(setup->probe_count + 1, sizeof *r->probes);
    for (; r->probes && r->probe_count < setup->probe_count; r->probe_count++)
        r->probes[r->probe_count] = setup->probes[r->probe_count];
    for (int member = 0; member < r->members; member++) {
        bed_motion *motion = setup->motions[member];
        size_t count = motion ? (size_t)motion->count : 0;
        float *block = count ? calloc(3 * count, sizeof *block) : NULL;
        if (count && !block)
            return false;
        if (count)
            r->drivers[member] = (driver){motion, block, block + count, block + 2 * count};
    }
    return r->lift_m && r->states && r->awake && r->probes;
}

static void start(linear_run *r, const float *surface_m)
{
    const linear_sea *sea = r->sea;
    for (int32_t c = 0; surface_m && c < sea->mesh->cell_count; c++)
        if (sea->speed_share[c] > 0.0f && surface_m[c] != 0.0f)
            raise_cell(r, c, 0, surface_m[c], 0.0f);
    settle_step(r);
    for (int32_t i = 0; i < r->awake_count; i++) {
        size_t first = (size_t)r->awake[i] * LINEAR_PATCH * (size_t)r->lanes,
               end = (size_t)linear_patch_end(sea, r->awake[i]) * (size_t)r->lanes;
        memcpy(r->before_m + first, r->now_m + first, (end - first) * sizeof(float));
    }
}

tsu_status linear_create(const linear_sea *sea, const linear_setup *setup, linear_run **out,
                         tsu_error *err)
{
    *out = NULL;
    if (setup->members < 1 || setup->members > LINEAR_MEMBERS)
        return tsu_fail(err, TSU_INVALID, "a linear run has 1 to %d members, not %d",
                        LINEAR_MEMBERS, setup->members);
    linear_run *r = calloc(1, sizeof *r);
    if (!r)
        return tsu_no_memory(err);
    *r = (linear_run){.sea = sea,
                      .members = setup->members,
                      .lanes = setup->members == 1 ? 1 : LINEAR_MEMBERS,
                      .threads = setup->threads > 0 ? setup->threads : omp_get_num_procs()};
    tsu_status status = choose_kernel(r, setup->isa, err);
    if (status == TSU_OK && !equip(r, setup))
        status = tsu_no_memory(err);
    if (status != TSU_OK) {
        linear_destroy(r);
        return status;
    }
    start(r, setup->surface_m);
    *out = r;
    return TSU_OK;
}

void linear_destroy(linear_run *r)
{
    if (!r)
        return;
    for (int member = 0; member < r->members; member++)
        free(r->drivers[member].up_m);
    free(r->now_m);
    free(r->before_m);
    free(r->peak_m);
    free(r->lift_m);
    free(r->states);
    free(r->awake);
    free(r->probes);
    free(r);
}

double linear_time_s(const linear_run *r)
{
    return r->time_s;
}

uint64_t linear_node_updates(const linear_run *r)
{
    return r->updates;
}

void linear_read_cell(const linear_run *r, linear_field field, int32_t cell, float *out)
{
    static const float thirds[3] = {1.0f / 3, 1.0f / 3, 1.0f / 3};
    read_corners(r, field, cell, thirds, r->time_s, out);
}

void linear_read_at(const linear_run *r, linear_field field, int32_t cell, mesh_point at,
                    float *out)
{
    float share[3];
    find_shares(r->sea->mesh, cell, at, share);
    read_corners(r, field, cell, share, r->time_s, out);
}
