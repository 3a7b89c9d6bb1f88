#include "api/run_view.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/api.h"
#include "api/products/results.h"
#include "api/products/values.h"
#include "api/run_report.h"

tsu_status run_view_id(const http_request *request, int64_t *id, tsu_error *err)
{
    if (!(*id = http_path_number(request, "run")))
        return tsu_fail(err, TSU_NOT_FOUND,
                        "there is no run \"%.40s\"; an event lists its own under \"runs\"",
                        http_path(request, "run"));
    return TSU_OK;
}

/* What it takes to repeat the run, beside the event's revision. */
static json_t *provenance_json(const db_run *run)
{
    return json_pack("{s:o, s:s, s:o, s:i}", "version", text_or_null(run->version), "mesh_sha256",
                     run->mesh, "instruction_set", text_or_null(run->isa), "attempts",
                     run->attempts);
}

tsu_status run_view_json(const http_request *request, const db_run *run, json_t **out,
                         tsu_error *err)
{
    *out = NULL;
    db_results results = {0};
    tsu_status status = db_source_read(request->db, run->id, false, &results, err);
    if (status == TSU_OK)
        status = db_zones_read(request->db, run->id, &results, err);
    if (status == TSU_OK) {
        report r = run_report(run, &results, &request->settings->levels);
        *out = product_run_json(&r);
        if (json_object_set_new(*out, "provenance", provenance_json(run))) {
            json_decref(*out);
            *out = NULL;
            status = tsu_no_memory(err);
        }
    }
    db_results_clear(&results);
    return status;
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
    if (status == TSU_OK)
        status = db_points_read(d, run->id, into, err);
    if (status == TSU_OK)
        status = db_zones_read(d, run->id, into, err);
    for (size_t i = 0; status == TSU_OK && (parts & VIEW_SERIES) && i < into->point_count; i++)
        status = db_series_read(d, run->id, i, into, err);
    for (int field = 0; status == TSU_OK && field < FORECAST_FIELD_COUNT; field++)
        if (parts & VIEW_FIELD(field))
            status = db_field_read(d, run->id, field, run->summary.cells, into, err);
    return status;
}

tsu_status run_view_open_id(const http_request *request, int64_t id, unsigned parts, run_view *out,
                            tsu_error *err)
{
    *out = (run_view){.event = event_empty()};
    db *d = request->db;
    const db_run *run = &out->run;
    tsu_status status = db_run_read(d, id, &out->run, err);
    if (status == TSU_OK)
        status = read_results(d, run, parts, &out->results, err);
    if (status == TSU_OK && (parts & VIEW_EVENT))
        status = db_revision_event(d, run->event_key, run->revision, &out->event, err);
    if (status == TSU_OK && (parts & VIEW_REGION))
        status = catalog_find(request->api->catalog, d, run->mesh, &out->held, err);
    if (out->held)
        out->region = catalog_region(out->held);
    return status;
}

tsu_status run_view_open(const http_request *request, unsigned parts, run_view *out, tsu_error *err)
{
    *out = (run_view){.event = event_empty()};
    int64_t id;
    tsu_status status = run_view_id(request, &id, err);
    return status == TSU_OK ? run_view_open_id(request, id, parts, out, err) : status;
}

void run_view_close(run_view *view)
{
    catalog_release(view->held);
    event_clear(&view->event);
    db_results_clear(&view->results);
    view->held = NULL;
    view->region = NULL;
}
