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

static tsu_status run_and_keep(const hindcast_bench *bench, const rupture *faults, uint64_t digest,
                               hindcast_event *e, tsu_error *err)
{
    event with_gauges = e->event;
    tsu_status status = list_gauges(e, &with_gauges.points, err);
    if (status != TSU_OK)
        return status;
    forecast_setup setup = forecast_default_setup(bench->region, &with_gauges);
    setup.event = &e->event;
    setup.rupture = faults;
    setup.points = with_gauges.points;
    setup.solver.threads = bench->threads;
    if (isnan(e->event.duration_s))
        status = fit_duration(bench->region, &setup, err);
    if (status == TSU_OK)
        status = run(bench, &setup, e, err);
    point_list_free(&setup.points);
    return status == TSU_OK ? kept_save(bench, digest, e, err) : status;
}

tsu_status hindcast_run(const hindcast_bench *bench, hindcast_event *e, tsu_error *err)
{
    rupture faults;
    tsu_status status = rupture_of_event(&e->event, MESH_GEOGRAPHIC, &faults, err);
    if (status == TSU_OK && forecast_reach(bench->region, &e->event, &faults).verdict != REACH_RUNS)
        tsu_error_set(&e->left_out, "the mesh does not cover its source");
    else if (e->record_count == 0)
        tsu_error_set(&e->left_out, "it has no record on the mesh");
    if (e->left_out.message[0])
        e->record_count = 0;
    if (status == TSU_OK && e->record_count) {
        uint64_t digest = kept_digest(bench, e, &faults);
        e->was_kept = kept_load(bench, digest, e);
        status = e->was_kept ? TSU_OK : run_and_keep(bench, &faults, digest, e, err);
    }
    rupture_clear(&faults);
    if (status != TSU_OK) {
        tsu_error_prefix(err, "%s", e->name);
        return status;
    }
    bool by_rule = bench->region->arrival_threshold_m == REGION_USUAL_THRESHOLD_M;
    for (hindcast_record *r = e->records; r < e->records + e->record_count; r++)
        if (r->result.status == POINT_OK)
            trace_judge(&r->trace, by_rule, &r->result);
    return TSU_OK;
}
