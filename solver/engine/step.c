/* Stepping: the order in which patches begin and finish, wake and sleep. */
#include "solver/engine/step.h"
#include "solver/engine/balance.h"
#include "solver/engine/bed.h"
#include "solver/engine/crew.h"
#include "solver/engine/early.h"
#include "solver/engine/nodes.h"
#include "solver/engine/pace.h"
#include "solver/engine/probes.h"
#include "solver/scheme/constants.h"

/* Mustering the threads means waiting for each of them, which on a busy machine is slow. */
enum { UPDATES_BETWEEN_PAUSES = 2000000, STEPS_BETWEEN_PAUSES = 256 };

typedef struct {
    solver *s;
    tick now;
    enum { AT_START, BEGUN, FINISHED } phase;
    int32_t at_work;
    lull lull;      /* after the present shift */
    int32_t failed; /* the patch that stopped the step, or -1 */
} timetable;

static void wake_stirred(solver *s)
{
    for (int32_t i = 0; i < s->layout->patch_count; i++)
        if (atomic_exchange_explicit(&s->patches[i].stirred, false, memory_order_relaxed))
            s->patches[i].awake = true;
}

/* The patches that have just finished, and those that they have stirred, begin now. */
static shift begin_patches(timetable *t)
{
    solver *s = t->s;
    t->at_work = 0;
    for (int32_t i = 0; i < s->layout->patch_count; i++) {
        patch_state *p = &s->patches[i];
        bool woken =
            !p->awake && t->now > 0 && atomic_load_explicit(&p->stirred, memory_order_relaxed);
        if (woken) {
            atomic_store_explicit(&p->stirred, false, memory_order_relaxed);
            p->awake = true;
            p->woke = t->now;
        }
        if (p->awake && (woken || t->now == 0 || p->end == t->now || p->begun_early)) {
            p->start = t->now;
            s->at_work[t->at_work++] = i;
        }
    }
    t->lull = (lull){.s = s, .now = t->now};
    return (shift){begin_in_turn, s->at_work, t->at_work, NEWS_TRACES};
}

/* Time moves on to the earliest end of a step, and the patches that end there finish. */
static shift finish_patches(timetable *t)
{
    solver *s = t->s;
    t->now = STEP_TICKS;
    t->at_work = 0;
    for (int32_t i = 0; i < s->layout->patch_count; i++) {
        const patch_state *p = &s->patches[i];
        if (!p->awake || p->end > t->now)
            continue;
        if (p->end < t->now)
            t->at_work = 0;
        t->now = p->end;
        s->at_work[t->at_work++] = i;
    }
    t->lull = (lull){.s = s, .now = t->now, .finished = t->now < STEP_TICKS ? t->at_work : 0};
    return (shift){finish_in_turn, s->at_work, t->at_work, NEWS_STEP};
}

static void review_finished(timetable *t)
{
    solver *s = t->s;
    for (int32_t i = 0; i < t->at_work; i++) {
        patch_state *p = &s->patches[s->at_work[i]];
        s->cell_updates += (uint64_t)s->layout->patches[s->at_work[i]].cells;
        p->steps += s->setup.ranks != NULL;
        bool collapsed = p->water.sweep_rate * s->stage.tick_s * SHORTEST_TICKS > s->stages.courant;
        if ((!p->water.finite || collapsed) && t->failed < 0)
            t->failed = s->at_work[i];
        if (has_run_dry(s, p)) {
            p->awake = false;
            s->era++;
        }
    }
}

static shift next_shift(void *context)
{
    timetable *t = context;
    if (t->phase == BEGUN) {
        t->phase = FINISHED;
        return finish_patches(t);
    }
    if (t->phase == FINISHED)
        review_finished(t);
    if (t->failed >= 0 || t->now == STEP_TICKS)
        return (shift){0};
    t->phase = BEGUN;
    /* If the last patch at work has gone to sleep, others may still be in mid-step. */
    shift begin = begin_patches(t);
    if (begin.count > 0)
        return begin;
    t->phase = FINISHED;
    return finish_patches(t);
}

/* Names the first cell of a patch that is not finite or, failing that, its fastest. */
static tsu_status diverged(const solver *s, int32_t index, double time_s, tsu_error *err)
{
    const patch *shape = &s->layout->patches[index];
    const record *cells = patch_cells(s, index);
    int32_t worst = 0;
    float most = -1.0f;
    for (int32_t slot = 0; holds_patch(s, index) && slot < shape->cells && isfinite(most); slot++) {
        float size = fabsf(cells[slot].eta - cells[slot].z) * GRAVITY +
                     cells[slot].u * cells[slot].u + cells[slot].v * cells[slot].v;
        if (!(size <= most)) {
            most = size;
            worst = slot;
        }
    }
    ranks_broadcast(s->setup.ranks, s->patches[index].owner, &worst, sizeof worst);
    ranks_broadcast(s->setup.ranks, s->patches[index].owner, &most, sizeof most);
    const mesh *m = s->layout->mesh;
    int32_t cell = s->layout->cell_at[BLOCK * shape->first_block + worst];
    return tsu_fail(
        err, TSU_DIVERGED,
        "%s at %s (cell %d) after %.6g s; check the source, the elevation and the mesh there",
        isfinite(most) ? "the time step collapsed" : "the solution stopped being finite",
        mesh_describe(m, mesh_centroid(m, cell)).text, cell, time_s);
}

static tsu_status sweep_stage(solver *s, int number, double step_s, tsu_error *err)
{
    const scheme_stage *stage = &s->stages.stage[number];
    s->stage = (stage_state){.origin_s = s->time_s + stage->at * step_s,
                             .tick_s = stage->length * step_s / STEP_TICKS,
                             .keep = (float)stage->keep,
                             .energy_weight = (float)(stage->weight / stage->length),
                             .first = number == 0,
                             .last = number == s->stages.count - 1};
    s->stage.beat = pace_beat(s);
    nodes_refresh(s);
    timetable t = {.s = s, .failed = -1};
    ranks_set_pastime(s->setup.ranks, early_work, &t.lull);
    crew_run(s, next_shift, &t);
    ranks_set_pastime(s->setup.ranks, NULL, NULL);
    for (int32_t i = 0; i < s->layout->patch_count; i++)
        s->patches[i].start = s->patches[i].end = s->patches[i].woke = 0;
    return t.failed < 0 ? TSU_OK
                        : diverged(s, t.failed, s->stage.origin_s + s->stage.tick_s * t.now, err);
}

tsu_status step_settle(solver *s, tsu_error *err)
{
    for (int32_t i = 0; i < s->layout->patch_count; i++)
        if (!s->patches[i].water.finite)
            return diverged(s, i, s->time_s, err);
    if (s->setup.skip_quiet) {
        crew_each_patch(s, s->kernels->stir, NEWS_STATE);
        wake_stirred(s);
    }
    return TSU_OK;
}

static tsu_status move_bed(solver *s, double time_s, tsu_error *err)
{
    if (!bed_is_moving(s))
        return TSU_OK;
    bed_move(s, time_s);
    return step_settle(s, err);
}

/* The bed moves between sweeps, to where it is in the middle of the step. That is Strang's
 * splitting with its half steps merged, so it is completed whenever the caller may look. */
static tsu_status common_step(solver *s, double until_s, tsu_error *err)
{
    double left_s = until_s - s->time_s;
    double step_s = pace_step_s(s, bed_is_moving(s));
    bool arrives = step_s >= left_s;
    step_s = arrives ? left_s : step_s;
    if (!isfinite(step_s) || s->time_s + step_s == s->time_s)
        return tsu_fail(err, TSU_DIVERGED,
                        "the time step is %g s after %.6g s; check the source and the mesh", step_s,
                        s->time_s);

    tsu_status status = move_bed(s, s->time_s + 0.5 * step_s, err);
    for (int stage = 0; stage < s->stages.count && status == TSU_OK; stage++)
        status = sweep_stage(s, stage, step_s, err);
    if (status != TSU_OK)
        return status;
    s->time_s = arrives ? until_s : s->time_s + step_s;
    probes_feed_sleeping(s);
    wake_stirred(s);
    if (arrives)
        status = move_bed(s, s->time_s, err);
    if (arrives && status == TSU_OK)
        probes_feed_all(s);
    return status;
}

static tsu_status step_a_while(solver *s, void *until, tsu_error *err)
{
    double until_s = *(double *)until;
    uint64_t enough = s->cell_updates + UPDATES_BETWEEN_PAUSES;
    const double start_s = ranks_busy_s(s->setup.ranks);
    tsu_status status = TSU_OK;
    for (int step = 0; step < STEPS_BETWEEN_PAUSES && status == TSU_OK; step++)
        if (s->time_s < until_s && s->cell_updates < enough)
            status = common_step(s, until_s, err);
    news_deliver_samples(s);
    if (status == TSU_OK)
        balance_work(s, ranks_busy_s(s->setup.ranks) - start_s);
    return status;
}

tsu_status solver_step(solver *s, double until_s, tsu_error *err)
{
    return crew_muster(s, step_a_while, &until_s, err);
}

tsu_status solver_advance(solver *s, double until_s, tsu_error *err)
{
    tsu_status status = TSU_OK;
    while (status == TSU_OK && s->time_s < until_s)
        status = solver_step(s, until_s, err);
    return status;
}
