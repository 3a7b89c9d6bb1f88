/* Reads a catalogue of past tsunamis. */
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "scenarios/hindcast/hindcast.h"
#include "scenarios/text/array.h"
#include "scenarios/text/fields.h"
#include "scenarios/text/table.h"
#include "solver/earth.h"

static tsu_status read_value(const table *t, size_t row, const char *names, double *out,
                             tsu_error *err)
{
    int column = table_find(t, names);
    *out = NAN;
    tsu_status status =
        *table_cell(t, row, column) ? table_number(t, row, column, out, err) : TSU_OK;
    if (status == TSU_OK && *out < 0.0)
        return tsu_fail(err, TSU_INVALID, "line %d: %s is %g; give 0 or more, or leave it empty",
                        table_line(t, row), table_heading(t, column), *out);
    return status;
}

static tsu_status read_record(const table *t, size_t row, hindcast_record *r, tsu_error *err)
{
    tsu_status status = read_value(t, row, "maxamplitudem", &r->height_m, err);
    if (status == TSU_OK)
        status = read_value(t, row, "arrivals", &r->arrival_s, err);
    if (status == TSU_OK)
        status = read_value(t, row, "firstpeakm", &r->first_peak_m, err);
    return status == TSU_OK ? read_value(t, row, "firstpeaks", &r->first_peak_s, err) : status;
}

static bool is_within(const mesh *m, mesh_point at)
{
    at = mesh_unwrap(m, at);
    return at.x >= m->bounds.west && at.x <= m->bounds.east && at.y >= m->bounds.south &&
           at.y <= m->bounds.north;
}

static tsu_status add_records(const table *t, const point_list *gauges, point_kind kind,
                              const mesh *m, hindcast_event *e, tsu_error *err)
{
    if (table_rows(t) && table_find(t, "maxamplitudem") < 0)
        return tsu_fail(err, TSU_INVALID, "no column is headed max_amplitude_m");
    tsu_status status = TSU_OK;
    for (size_t row = 0; status == TSU_OK && row < gauges->count; row++) {
        hindcast_record r = {.gauge = gauges->items[row]};
        r.gauge.kind = kind;
        r.distance_m =
            earth_distance_m(e->event.longitude, e->event.latitude, r.gauge.at.x, r.gauge.at.y);
        status = read_record(t, row, &r, err);
        if (m && !is_within(m, r.gauge.at))
            e->off_mesh_count++;
        else if (ARRAY_RESERVE(e->records, e->record_count, e->record_capacity))
            e->records[e->record_count++] = r;
        else
            status = tsu_no_memory(err);
    }
    return status;
}

static tsu_status read_table(const char *path, point_kind kind, const mesh *m, hindcast_event *e,
                             tsu_error *err)
{
    if (access(path, F_OK) != 0)
        return TSU_OK;
    table *t = NULL;
    point_list gauges;
    tsu_status status = points_read(path, NULL, MESH_GEOGRAPHIC, &gauges, err);
    if (status == TSU_OK)
        status = table_read(path, &t, err);
    if (status == TSU_OK && (status = add_records(t, &gauges, kind, m, e, err)) != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    table_destroy(t);
    point_list_free(&gauges);
    return status;
}

static tsu_status read_event(const char *folder, const char *name, const mesh *m, hindcast *h,
                             tsu_error *err)
{
    if (!ARRAY_RESERVE(h->events, h->event_count, h->event_capacity))
        return tsu_no_memory(err);
    hindcast_event *e = &h->events[h->event_count++];
    *e = (hindcast_event){.event = event_empty()};
    if (snprintf(e->name, sizeof e->name, "%s", name) >= (int)sizeof e->name || strchr(name, '/'))
        return tsu_fail(err, TSU_INVALID,
                        "\"%s\" cannot name an event; give its folder a short name", name);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s/event.json", folder, name);
    json_t *json;
    tsu_status status = fields_read(path, &json, err);
    if (status == TSU_OK && (status = event_from_json(json, &e->event, err)) != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    json_decref(json);
    for (point_kind kind = POINT_COAST; status == TSU_OK && kind <= POINT_BUOY; kind++) {
        snprintf(path, sizeof path, "%s/%s/%s.csv", folder, name,
                 kind == POINT_COAST ? "coast" : "buoys");
        status = read_table(path, kind, m, e, err);
    }
    return status;
}

static tsu_status read_all(const char *folder, const mesh *m, hindcast *h, tsu_error *err)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0)
        return tsu_fail(err, TSU_NOT_FOUND, "cannot read the folder %s: %s", folder,
                        strerror(errno));
    tsu_status status = TSU_OK;
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s/event.json", folder, entries[i]->d_name);
        if (status == TSU_OK && entries[i]->d_name[0] != '.' && access(path, F_OK) == 0)
            status = read_event(folder, entries[i]->d_name, m, h, err);
        free(entries[i]);
    }
    free((void *)entries);
    if (status == TSU_OK && h->event_count == 0)
        return tsu_fail(
            err, TSU_NOT_FOUND,
            "%s holds no event; give each a folder of its own in it, with event.json and coast.csv",
            folder);
    return status;
}

tsu_status hindcast_read(const char *folder, const char *const *names, size_t name_count,
                         const region *r, hindcast *out, tsu_error *err)
{
    *out = (hindcast){0};
    const mesh *m = r ? r->mesh : NULL;
    if (m && m->coordinates != MESH_GEOGRAPHIC)
        return tsu_fail(err, TSU_INVALID,
                        "the mesh is Cartesian; give one in latitude and longitude");
    tsu_status status = name_count ? TSU_OK : read_all(folder, m, out, err);
    for (size_t i = 0; status == TSU_OK && i < name_count; i++)
        status = read_event(folder, names[i], m, out, err);
    return status;
}

void hindcast_blur(hindcast *h, double magnitude_offset, bool epicentre_only)
{
    const event nothing = event_empty();
    for (hindcast_event *each = h->events; each < h->events + h->event_count; each++) {
        event *e = &each->event;
        for (size_t k = 0; k < e->fault_count; k++)
            e->faults[k].slip_m *= pow(10.0, 1.5 * magnitude_offset);
        e->magnitude += magnitude_offset;
        if (!epicentre_only)
            continue;
        e->magnitude = event_magnitude(e);
        e->mechanism = nothing.mechanism;
        e->centroid = nothing.centroid;
        e->nodal = false;
        e->fault_count = 0;
    }
}

void hindcast_clear(hindcast *h)
{
    for (size_t i = 0; i < h->event_count; i++) {
        event_clear(&h->events[i].event);
        free(h->events[i].records);
    }
    free(h->events);
    free(h->stations);
    *h = (hindcast){0};
}
