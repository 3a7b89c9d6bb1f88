#include "api/products/folder.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/products/csv.h"
#include "api/products/fields_file.h"
#include "api/products/geojson.h"
#include "api/products/results.h"

/* Takes the reference to value. */
static tsu_status dump(json_t *value, size_t layout, file_bytes *out, tsu_error *err)
{
    out->data = json_dumps(value, layout | JSON_REAL_PRECISION(15));
    json_decref(value);
    if (!out->data)
        return tsu_no_memory(err);
    out->size = strlen(out->data) + 1;
    out->data[out->size - 1] = '\n';
    return TSU_OK;
}

static tsu_status run_file(const report *r, file_bytes *out, tsu_error *err)
{
    return dump(product_run_json(r), JSON_INDENT(2), out, err);
}

static tsu_status points_file(const report *r, file_bytes *out, tsu_error *err)
{
    return dump(product_points_json(r), JSON_INDENT(2), out, err);
}

static tsu_status areas_file(const report *r, file_bytes *out, tsu_error *err)
{
    return dump(product_areas_json(r), JSON_INDENT(2), out, err);
}

static tsu_status zones_file(const report *r, file_bytes *out, tsu_error *err)
{
    return dump(product_inundation_json(r), JSON_INDENT(2), out, err);
}

static tsu_status flood_file(const report *r, file_bytes *out, tsu_error *err)
{
    json_t *flood;
    tsu_status status = product_inundation_geojson(r, &flood, err);
    return status == TSU_OK ? dump(flood, JSON_COMPACT, out, err) : status;
}

static const struct {
    const char *name;
    tsu_status (*make)(const report *r, file_bytes *out, tsu_error *err);
} FILES[] = {
    {"points.json", points_file},       {"areas.json", areas_file},
    {"series.csv", product_series_csv}, {"energy.csv", product_energy_csv},
    {"inundation.json", zones_file},    {"inundation.geojson", flood_file},
    {"fields.nc", product_fields_file}, {"run.json", run_file},
};

enum { FILE_COUNT = sizeof FILES / sizeof *FILES };

static tsu_status save(const report *r, const char *folder, tsu_error *err)
{
    char path[4096];
    if (strlen(folder) + 32 > sizeof path)
        return tsu_fail(err, TSU_INVALID, "the folder's name is too long; give a shorter one");

    /* What an earlier run left must never pass for part of this one. */
    for (int i = FILE_COUNT - 1; i >= 0; i--) {
        snprintf(path, sizeof path, "%s/%s", folder, FILES[i].name);
        unlink(path);
    }
    tsu_status status = TSU_OK;
    for (int i = 0; i < FILE_COUNT && status == TSU_OK; i++) {
        if (FILES[i].make == product_energy_csv && r->energy_count == 0)
            continue;
        snprintf(path, sizeof path, "%s/%s", folder, FILES[i].name);
        file_bytes bytes = {0};
        status = FILES[i].make(r, &bytes, err);
        if (status == TSU_OK)
            status = file_replace(path, bytes.data, bytes.size, err);
        free(bytes.data);
    }
    return status;
}

tsu_status products_save(forecast *f, const region *reg, const event *e, const char *folder,
                         tsu_error *err)
{
    level_scheme levels = level_scheme_default();
    report r = {.id = "local",
                .event_id = e ? e->id : NULL,
                .region_name = reg->name,
                .revision = 1,
                .mode = e ? e->mode : EVENT_TEST,
                .state = "done",
                .complete = true,
                .origin_s = e ? e->time_s : NAN,
                .queued_s = NAN,
                .started_s = NAN,
                .ended_s = NAN,
                .datum = reg->datum,
                .summary = forecast_summarise(f),
                .source = forecast_describe_source(f),
                .levels = &levels,
                .coordinates = reg->mesh->coordinates,
                .region = reg};
    r.points = forecast_points(f, &r.point_count);
    r.zones = forecast_zones(f, &r.zone_count);
    r.areas = forecast_areas(f, &r.area_count);
    r.whole = &r.zones[r.zone_count - 1];
    r.snapshots = forecast_snapshots(f, &r.snapshot_count);
    r.energies = forecast_energies(f, &r.energy_count);

    size_t cells = reg->mesh->cell_count;
    float *fields = reallocarray(NULL, FORECAST_FIELD_COUNT * cells, sizeof *fields);
    if (!fields)
        return tsu_no_memory(err);
    for (int i = 0; i < FORECAST_FIELD_COUNT; i++) {
        forecast_read_field(f, i, fields + i * cells);
        r.fields[i] = fields + i * cells;
    }
    tsu_status status = save(&r, folder, err);
    free(fields);
    return status;
}
