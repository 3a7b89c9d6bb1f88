#include "api/desk/run_view.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/values.h"
#include "api/products/results.h"
#include "db/sea_level.h"

static report run_report(const db_run *run, const db_results *results, const level_scheme *levels)
{
    report r = {.event_id = run->event_id,
                .region_name = run->region,
                .datum = run->datum,
                .revision = run->revision,
                .mode = run->mode,
                .state = RUN_STATE_NAMES[run->state],
                .error = run->error,
                .complete = run->complete,
                .origin_s = run->origin_s,
                .queued_s = run->queued_s,
                .started_s = run->started_s,
                .ended_s = run->ended_s,
                .summary = run->summary,
                .source = results->source,
                .whole = results->zone_count ? &results->zones[results->zone_count - 1] : NULL,
                .levels = levels,
                .coordinates = MESH_GEOGRAPHIC,
                .points = results->points,
                .point_count = results->point_count,
                .zones = results->zones,
                .zone_count = results->zone_count,
                .areas = results->areas,
                .area_count = results->area_count,
                .readings = results->readings,
                .reading_count = results->reading_count};
    snprintf(r.id, sizeof r.id, "%" PRId64, run->id);
    for (int i = 0; i < FORECAST_FIELD_COUNT; i++)
        r.fields[i] = results->fields[i];
    return r;
}

static tsu_status require_fields(const db_run *run, tsu_error *err)
{
    if (run_is_active(run->state))
        return tsu_fail(err, TSU_CONFLICT,
                        "run %" PRId64 " is %s, and has no map of results yet; ask again when it "
                        "is done, or read its points",
                        run->id, RUN_STATE_NAMES[run->state]);
    if (!run->complete)
        return tsu_fail(err, TSU_CONFLICT,
                        "run %" PRId64 " did not reach its end (it is %s), so it has no map of "
                        "results; use another run of the event",
                        run->id, RUN_STATE_NAMES[run->state]);
    if (!run->has_fields)
        return tsu_fail(err, TSU_NOT_FOUND,
                        "the map of run %" PRId64 " has been pruned to save space; its points "
                        "remain, and its scenario.json repeats it",
                        run->id);
    return TSU_OK;
}

static tsu_status read_results(db *d, const db_run *run, unsigned parts, db_results *into,
                               tsu_error *err)
{
    tsu_status status = parts & VIEW_ALL_FIELDS ? require_fields(run, err) : TSU_OK;
    if (status == TSU_OK)
        status = db_source_read(d, run->id, parts & VIEW_GEOMETRY, into, err);
    if (status == TSU_OK && !(parts & VIEW_BRIEF))
        status = db_points_read(d, run->id, into, err);
    if (status == TSU_OK && !(parts & VIEW_BRIEF))
        status = db_areas_read(d, run->id, into, err);
    if (status == TSU_OK)
        status = db_zones_read(d, run->id, into, err);
    if (status == TSU_OK)
        status = db_readings_read(d, run->event_key, run->region, into, err);
    for (size_t i = 0; status == TSU_OK && (parts & VIEW_SERIES) && i < into->point_count; i++)
        status = db_series_read(d, run->id, i, into, err);
    for (int field = 0; status == TSU_OK && field < FORECAST_FIELD_COUNT; field++)
        if (parts & VIEW_FIELD(field))
            status = db_field_read(d, run->id, field, run->summary.cells, into, err);
    return status;
}

run_view run_view_empty(void)
{
    return (run_view){.event = event_empty()};
}

/* Given view->run. */
static tsu_status fill(const desk *d, unsigned parts, run_view *view, tsu_error *err)
{
    const db_run *run = &view->run;
    tsu_status status = read_results(d->db, run, parts, &view->results, err);
    view->report = run_report(run, &view->results, &d->settings->levels);
    if (status == TSU_OK && (parts & VIEW_EVENT))
        status = db_revision_event(d->db, run->event_key, run->revision, &view->event, err);
    if (status == TSU_OK && (parts & VIEW_REGION))
        status = catalog_find(d->catalog, d->db, run->mesh, &view->held, err);
    if (view->held)
        view->report.region = catalog_region(view->held);
    return status;
}

/* Chains the runs before a view's on its region, back to one that could tell. What was called off
 * stays so. */
static tsu_status add_earlier(const desk *d, unsigned parts, run_view *view, tsu_error *err)
{
    const db_run *own = &view->run;
    db_run_list runs;
    tsu_status status = db_runs_of_event(d->db, own->event_key, 0, &runs, err);
    for (size_t i = runs.count; status == TSU_OK && i-- > 0 && !report_can_tell(&view->report);) {
        const db_run *run = &runs.items[i];
        if (run->revision >= own->revision || run->mode != own->mode ||
            strcmp(run->region, own->region) != 0 || isnan(run->started_s))
            continue;
        int off;
        status = db_revision_next_off(d->db, run->event_key, run->revision, &off, err);
        if (status != TSU_OK || off)
            break;
        if (!(view->earlier = malloc(sizeof *view->earlier))) {
            status = tsu_no_memory(err);
            break;
        }
        view->report.earlier = &view->earlier->report;
        view = view->earlier;
        *view = (run_view){.run = *run, .event = event_empty()};
        status = fill(d, parts & VIEW_BRIEF, view, err);
    }
    free(runs.items);
    return status;
}

tsu_status run_view_open(const desk *d, int64_t id, unsigned parts, run_view *out, tsu_error *err)
{
    *out = run_view_empty();
    tsu_status status = db_run_read(d->db, id, &out->run, err);
    if (status == TSU_OK)
        status = fill(d, parts, out, err);
    if (status != TSU_OK || out->run.revision == 1 || report_can_tell(&out->report))
        return status;
    db_revision newest;
    status = db_revision_read(d->db, out->run.event_key, DB_NEWEST, &newest, err);
    if (status == TSU_OK && ((parts & VIEW_STANDING) || newest.runs_revision == out->run.revision))
        status = add_earlier(d, parts, out, err);
    return status;
}

void run_view_close(run_view *view)
{
    for (run_view *next, *v = view; v; v = next) {
        next = v->earlier;
        catalog_release(v->held);
        event_clear(&v->event);
        db_results_clear(&v->results);
        if (v != view)
            free(v);
    }
    *view = run_view_empty();
}

/* What it takes to repeat the run, beside the event's revision. */
static json_t *provenance_json(const db_run *run)
{
    return json_pack("{s:o, s:s, s:o, s:i}", "version", text_or_null(run->version), "mesh_sha256",
                     run->mesh, "instruction_set", text_or_null(run->isa), "attempts",
                     run->attempts);
}

tsu_status run_view_json(const desk *d, int64_t id, json_t **out, tsu_error *err)
{
    run_view view;
    tsu_status status = run_view_open(d, id, VIEW_BRIEF, &view, err);
    *out = status != TSU_OK ? NULL
                            : object_merged(product_run_json(&view.report),
                                            object_of({"provenance", provenance_json(&view.run)}));
    run_view_close(&view);
    return status == TSU_OK && !*out ? tsu_no_memory(err) : status;
}
