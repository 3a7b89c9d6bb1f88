#include "daemon/job.h"

#include <math.h>
#include <stdlib.h>

tsu_status job_prepare(job *j, db *d, catalog *meshes, job_settings settings, tsu_error *err)
{
    tsu_status status = db_revision_event(d, j->run.event_key, j->run.revision, &j->event, err);
    if (status == TSU_OK)
        status = catalog_find(meshes, d, j->run.mesh, &j->mesh, err);
    if (status == TSU_OK)
        status = db_rupture_read(d, j->run.event_key, j->run.revision, &j->rupture, err);
    if (status != TSU_OK)
        return status;
    const region *r = catalog_region(j->mesh);
    forecast_setup setup = forecast_default_setup(r, &j->event);
    setup.rupture = j->rupture.faults ? &j->rupture : NULL;
    setup.solver.threads = settings.threads;
    if (isnan(j->event.members) && settings.members)
        setup.members = settings.members;
    setup.launcher = launchers_find(settings.launchers, r->name);
    setup.launch = setup.launcher ? launcher_start : NULL;
    return forecast_create(r, &setup, &j->forecast, err);
}

void job_clear(job *j)
{
    forecast_destroy(j->forecast);
    catalog_release(j->mesh);
    event_clear(&j->event);
    rupture_clear(&j->rupture);
    j->forecast = NULL;
    j->mesh = NULL;
}

tsu_status job_snapshot(job *j, snapshot *out, tsu_error *err)
{
    *out = (snapshot){.run = j->run.id,
                      .summary = forecast_summarise(j->forecast),
                      .source = forecast_describe_source(j->forecast)};
    db_results *copy = &out->results;
    const point_result *points = forecast_points(j->forecast, &copy->point_count);
    const zone_result *zones = forecast_zones(j->forecast, &copy->zone_count);
    copy->points = db_results_keep(copy, points, copy->point_count * sizeof *points);
    copy->zones = db_results_keep(copy, zones, copy->zone_count * sizeof *zones);
    const area_result *areas = forecast_areas(j->forecast, &copy->area_count);
    copy->areas = db_results_keep(copy, areas, copy->area_count * sizeof *areas);
    if (!copy->points || !copy->zones || !copy->areas)
        return tsu_no_memory(err);
    for (point_result *p = copy->points; p < copy->points + copy->point_count; p++)
        if (!(p->surface_m = db_results_keep(copy, p->surface_m, p->sample_count * sizeof(float))))
            return tsu_no_memory(err);
    return TSU_OK;
}

static tsu_status write_snapshot(const snapshot *shot, db *d, tsu_error *err)
{
    const db_results *results = &shot->results;
    tsu_status status = db_run_progress(d, shot->run, &shot->summary, err);
    if (status == TSU_OK && shot->source)
        status = db_source_write(d, shot->run, shot->source, err);
    if (status == TSU_OK)
        status = db_points_write(d, shot->run, results->points, results->point_count, err);
    if (status == TSU_OK)
        status = db_zones_write(d, shot->run, results->zones, results->zone_count, err);
    if (status == TSU_OK)
        status = db_areas_write(d, shot->run, results->areas, results->area_count, err);
    return status;
}

tsu_status snapshot_store(const snapshot *shot, db *d, tsu_error *err)
{
    tsu_status status = db_begin(d, DB_WRITE_RELAXED, err);
    return db_end(d, status == TSU_OK ? write_snapshot(shot, d, err) : status, err);
}

static tsu_status pack_fields(const job *j, db_packed_field *packed, tsu_error *err)
{
    int32_t cells = catalog_region(j->mesh)->mesh->cell_count;
    float *values = calloc((size_t)cells, sizeof *values);
    tsu_status status = values ? TSU_OK : tsu_no_memory(err);
    for (int field = 0; status == TSU_OK && field < FORECAST_FIELD_COUNT; field++) {
        forecast_read_field(j->forecast, field, values);
        status = db_field_pack(values, cells, &packed[field], err);
    }
    free(values);
    return status;
}

tsu_status job_store_results(job *j, db *d, tsu_error *err)
{
    db_packed_field packed[FORECAST_FIELD_COUNT] = {0};
    snapshot last;
    tsu_status status = job_snapshot(j, &last, err);
    if (status == TSU_OK)
        status = pack_fields(j, packed, err);
    if (status == TSU_OK)
        status = db_begin(d, DB_WRITE_RELAXED, err);
    if (status == TSU_OK)
        status = write_snapshot(&last, d, err);
    for (int field = 0; field < FORECAST_FIELD_COUNT; field++) {
        if (status == TSU_OK)
            status = db_field_write(d, j->run.id, field, &packed[field], err);
        free(packed[field].bytes);
    }
    if (status == TSU_OK)
        status = db_run_end(d, j->run.id, RUN_DONE, NULL, err);
    db_results_clear(&last.results);
    return db_end(d, status, err);
}

tsu_status job_store_failure(const job *j, db *d, const char *reason, tsu_error *err)
{
    tsu_status status = db_begin(d, DB_WRITE_RELAXED, err);
    if (status == TSU_OK)
        status = db_run_end(d, j->run.id, RUN_FAILED, reason, err);
    return db_end(d, status, err);
}
