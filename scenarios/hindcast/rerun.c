/* Runs one past event. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "scenarios/forecast/reach.h"
#include "scenarios/hindcast/kept.h"

/* The gauges under ids of their own, so that none takes the place of another or of the region's. */
static tsu_status list_gauges(const hindcast_event *e, point_list *out, tsu_error *err)
{
    *out = (point_list){calloc(e->record_count, sizeof *out->items), e->record_count};
    if (!out->items)
        return tsu_no_memory(err);
    for (size_t i = 0; i < out->count; i++) {
        out->items[i] = e->records[i].gauge;
        snprintf(out->items[i].id, sizeof out->items[i].id, "\trecord %zu", i);
    }
    return TSU_OK;
}

/* Until the farthest gauge has had three hours of waves, or six across an ocean. */
static tsu_status fit_duration(const region *r, forecast_setup *setup, tsu_error *err)
{
    forecast_setup rays = *setup;
    rays.duration_s = 1.0;
    rays.members = 0;
    forecast *f;
    tsu_status status = forecast_create(r, &rays, &f, err);
    if (status != TSU_OK)
        return status;
    size_t count;
    const point_result *points = forecast_points(f, &count);
    double far_s = 0.0;
    for (size_t i = count - setup->points.count; i < count; i++)
        far_s = fmax(far_s, points[i].travel_time_s);
    forecast_destroy(f);
    double wanted_s = far_s + fmin(6.0 * 3600.0, 3.0 * 3600.0 + 0.5 * far_s);
    setup->duration_s = fmin(setup->duration_s, 1800.0 * ceil(wanted_s / 1800.0));
    return TSU_OK;
}

static tsu_status run(const hindcast_bench *bench, const forecast_setup *setup, hindcast_event *e,
                      tsu_error *err)
{
    forecast *f;
    tsu_status status = forecast_create(bench->region, setup, &f, err);
    while (status == TSU_OK && !forecast_done(f)) {
        if (bench->progress)
            bench->progress(e, forecast_summarise(f).progress);
        status = forecast_advance(f, 0.1, err);
    }
    size_t count = 0;
    const point_result *points = status == TSU_OK ? forecast_points(f, &count) : NULL;
    for (size_t i = 0; points && i < e->record_count; i++) {
        size_t index = count - e->record_count + i;
        e->records[i].result = points[index];
        e->records[i].result.point = e->records[i].gauge;
        e->records[i].result.surface_m = NULL;
        e->records[i].trace = *forecast_trace(f, index);
    }
    forecast_destroy(f);
    return status;
}

static tsu_status run_members(const hindcast_bench *bench, const forecast_setup *setup,
                              const hindcast_event *e, float *heights_m, tsu_error *err)
{
    forecast *f;
    tsu_status status = forecast_create(bench->region, setup, &f, err);
    if (status == TSU_OK)
        status = forecast_run_outlook(f, err);
    size_t count = 0, members = (size_t)setup->members;
    if (status == TSU_OK)
        forecast_points(f, &count);
    for (size_t i = 0; status == TSU_OK && i < e->record_count; i++) {
        const float *own_m = forecast_member_heights(f, count - e->record_count + i);
        for (size_t k = 0; k < members; k++)
            heights_m[i * members + k] = own_m ? own_m[k] : NAN;
    }
    forecast_destroy(f);
    return status;
}

/* Both kinds of run have the same setup, which is made when the first of them needs it. */
typedef struct {
    const hindcast_bench *bench;
    hindcast_event *e;
    rupture faults;
    uint64_t digest;
    forecast_setup setup;
} rerun;

static tsu_status set_up(rerun *x, int members, tsu_error *err)
{
    tsu_status status = TSU_OK;
    x->e->was_kept = false;
    if (!x->setup.event) {
        event with_gauges = x->e->event;
        if ((status = list_gauges(x->e, &with_gauges.points, err)) != TSU_OK)
            return status;
        x->setup = forecast_default_setup(x->bench->region, &with_gauges);
        x->setup.event = &x->e->event;
        x->setup.rupture = &x->faults;
        x->setup.points = with_gauges.points;
        x->setup.solver.threads = x->bench->threads;
        if (isnan(x->e->event.duration_s))
            status = fit_duration(x->bench->region, &x->setup, err);
    }
    x->setup.members = members;
    return status;
}

static tsu_status find_results(rerun *x, tsu_error *err)
{
    if (kept_load(x->bench, x->digest, x->e))
        return TSU_OK;
    tsu_status status = set_up(x, 0, err);
    if (status == TSU_OK)
        status = run(x->bench, &x->setup, x->e, err);
    return status == TSU_OK ? kept_save(x->bench, x->digest, x->e, err) : status;
}

static tsu_status find_ranges(rerun *x, tsu_error *err)
{
    hindcast_event *e = x->e;
    const size_t members = (size_t)x->bench->members;
    float *heights_m = calloc(e->record_count * members, sizeof *heights_m);
    tsu_status status = heights_m ? TSU_OK : tsu_no_memory(err);
    if (status == TSU_OK && !kept_load_members(x->bench, x->digest, e, heights_m)) {
        status = set_up(x, x->bench->members, err);
        if (status == TSU_OK)
            status = run_members(x->bench, &x->setup, e, heights_m, err);
        if (status == TSU_OK)
            status = kept_save_members(x->bench, x->digest, e, heights_m, err);
    }
    for (size_t i = 0; status == TSU_OK && i < e->record_count; i++)
        e->records[i].range = range_of_members(
            heights_m + i * members, members,
            e->records[i].gauge.kind == POINT_COAST ? SCATTER_AT_COAST : SCATTER_AT_SEA);
    free(heights_m);
    return status;
}

tsu_status hindcast_run(const hindcast_bench *bench, hindcast_event *e, tsu_error *err)
{
    rerun x = {.bench = bench, .e = e};
    tsu_status status = rupture_of_event(&e->event, MESH_GEOGRAPHIC, &x.faults, err);
    if (status == TSU_OK &&
        forecast_reach(bench->region, &e->event, &x.faults).verdict != REACH_RUNS)
        tsu_error_set(&e->left_out, "the mesh does not cover its source");
    else if (e->record_count == 0)
        tsu_error_set(&e->left_out, "it has no record on the mesh");
    if (e->left_out.message[0])
        e->record_count = 0;
    e->was_kept = e->record_count > 0;
    if (status == TSU_OK && e->record_count) {
        x.digest = kept_digest(bench, e, &x.faults);
        status = bench->ranges_only ? TSU_OK : find_results(&x, err);
        if (status == TSU_OK && bench->members)
            status = find_ranges(&x, err);
    }
    point_list_free(&x.setup.points);
    rupture_clear(&x.faults);
    if (status != TSU_OK) {
        tsu_error_prefix(err, "%s", e->name);
        return status;
    }
    bool by_rule = bench->region->arrival_threshold_m == REGION_USUAL_THRESHOLD_M;
    for (hindcast_record *r = e->records; r < e->records + e->record_count; r++)
        if (!bench->ranges_only && r->result.status == POINT_OK)
            trace_judge(&r->trace, by_rule, &r->result);
    return TSU_OK;
}
