#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/event/event.h"
#include "scenarios/event/iso_time.h"
#include "scenarios/event/source_json.h"

static const char KNOWN[] = "id time latitude longitude depth_km magnitude magnitude_type place "
                            "mechanism centroid faults slide uplift mode regions duration_s "
                            "tide_m points notes horizontal_motion members flood_high correction "
                            "correct_from_sea excluded_stations";

static void read_text(const fields *f, const char *name, char *out, size_t size)
{
    snprintf(out, size, "%s", fields_string(f, name, size - 1, ""));
}

/* An array of strings, as rows of `size` bytes from malloc. */
static void *read_texts(const fields *f, const char *name, size_t most, size_t size, size_t *count)
{
    *count = fields_count(f, name, most);
    char *rows = *count ? calloc(*count, size) : NULL;
    for (size_t k = 0; rows && k < *count; k++) {
        const char *text = json_string_value(json_array_get(fields_get(f, name), k));
        if (text && *text && strlen(text) < size)
            memcpy(rows + k * size, text, strlen(text) + 1);
        else
            fields_refuse(f, name, "is wrong at item %zu; give a string of 1 to %zu bytes", k,
                          size - 1);
    }
    if (*count && !rows) {
        *f->status = tsu_no_memory(f->err);
        *count = 0;
    }
    return rows;
}

static void read_identity(const fields *f, event *e)
{
    read_text(f, "id", e->id, sizeof e->id);
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._:-";
    if (e->id[strspn(e->id, allowed)] || *e->id == '.')
        fields_refuse(f, "id",
                      "must be letters, digits and . _ : - only, and not start with a dot");
    read_text(f, "place", e->place, sizeof e->place);
    e->mode = (event_mode)fields_choice(f, "mode", "actual exercise test", EVENT_ACTUAL);
    const char *time = fields_string(f, "time", 64, NULL);
    if (time && !iso_time_parse(time, &e->time_s))
        fields_refuse(f, "time", "is \"%s\"; give a date and time such as 2011-03-11T05:46:24Z",
                      time);
    e->notes = read_texts(f, "notes", EVENT_MAX_NOTES, EVENT_TEXT_SIZE, &e->note_count);
}

static void read_earthquake(const fields *f, event *e)
{
    e->latitude = fields_number(f, "latitude", -90.0, 90.0, NAN);
    e->longitude = fields_number(f, "longitude", -180.0, 360.0, NAN);
    e->depth_km = fields_number(f, "depth_km", -10.0, 800.0, NAN);
    e->magnitude = fields_number(f, "magnitude", -3.0, 10.0, NAN);
    read_text(f, "magnitude_type", e->magnitude_type, sizeof e->magnitude_type);
    e->horizontal_motion = choice_from_json(f, "horizontal_motion", EVENT_UNSAID);

    fields mechanism = fields_object(f, "mechanism", "strike dip rake nodal");
    e->mechanism = plane_from_json(&mechanism);
    e->nodal = fields_boolean(&mechanism, "nodal", false);

    fields centroid = fields_object(f, "centroid", "latitude longitude depth_km");
    fields_require(&centroid, "latitude longitude");
    e->centroid.latitude = fields_number(&centroid, "latitude", -90.0, 90.0, NAN);
    e->centroid.longitude = fields_number(&centroid, "longitude", -180.0, 360.0, NAN);
    e->centroid.depth_km = fields_number(&centroid, "depth_km", -10.0, 800.0, NAN);
}

static void read_request(const fields *f, event *e)
{
    e->regions = read_texts(f, "regions", EVENT_MAX_REGIONS, EVENT_NAME_SIZE, &e->region_count);
    e->duration_s = fields_positive(f, "duration_s", EVENT_MAX_DURATION_S, NAN);
    e->tide_m = fields_number(f, "tide_m", -20.0, 20.0, NAN);
    e->members = fields_number(f, "members", 0, EVENT_MAX_MEMBERS, NAN);
    if (e->members > floor(e->members))
        fields_refuse(f, "members", "is %g; give a whole number", e->members);
    e->flood_high = fields_boolean(f, "flood_high", false);
    if (e->flood_high && e->members == 0)
        fields_refuse(f, "flood_high", "needs an ensemble; give members above 0");
    const json_t *points = fields_get(f, "points");
    if (points)
        *f->status = points_from_json(points, "points", MESH_GEOGRAPHIC, &e->points, f->err);
}

static void read_correction(const fields *f, event *e)
{
    e->correct_from_sea = choice_from_json(f, "correct_from_sea", EVENT_UNSAID);
    e->excluded_stations =
        read_texts(f, "excluded_stations", EVENT_MAX_STATIONS, EVENT_NAME_SIZE, &e->excluded_count);
    fields own = fields_object(
        f, "correction",
        "stations faults misfit_before_m misfit_after_m magnitude_sigma balance_sigma");
    fields_require(&own, "stations faults");
    event fitted = event_empty();
    faults_from_json(&own, MESH_GEOGRAPHIC, &fitted);
    event_correction *c = &e->correction;
    c->faults = fitted.faults;
    c->fault_count = fitted.fault_count;
    c->stations =
        read_texts(&own, "stations", EVENT_MAX_STATIONS, EVENT_NAME_SIZE, &c->station_count);
    c->misfit_before_m = fields_number(&own, "misfit_before_m", 0.0, 1e4, 0.0);
    c->misfit_after_m = fields_number(&own, "misfit_after_m", 0.0, 1e4, 0.0);
    c->magnitude_sigma = fields_number(&own, "magnitude_sigma", 0.0, 1.0, 0.0);
    c->balance_sigma = fields_number(&own, "balance_sigma", 0.0, 1.0, 0.0);
}

tsu_status event_from_stored_json(const json_t *json, event *out, tsu_error *err)
{
    *out = event_empty();
    tsu_status status = TSU_OK;
    fields f = fields_open(json, "", KNOWN, &status, err);
    read_identity(&f, out);
    read_earthquake(&f, out);
    faults_from_json(&f, MESH_GEOGRAPHIC, out);
    slide_from_json(&f, MESH_GEOGRAPHIC, out);
    uplift_from_json(&f, out);
    read_request(&f, out);
    read_correction(&f, out);
    return status;
}

static tsu_status check_complete(const event *e, tsu_error *err)
{
    if (isnan(e->latitude) || isnan(e->longitude))
        return tsu_fail(err, TSU_INVALID, "%s is missing; give the epicentre in degrees",
                        isnan(e->latitude) ? "latitude" : "longitude");
    int sources = (e->fault_count > 0) + (e->slide != NULL) + (e->uplift != NULL);
    if (sources > 1)
        return tsu_fail(err, TSU_INVALID, "faults, slide and uplift exclude each other; give one");
    if (sources == 0 && isnan(e->magnitude))
        return tsu_fail(err, TSU_INVALID,
                        "magnitude is missing; give it, or one of faults, slide and uplift");
    return TSU_OK;
}

tsu_status event_from_json(const json_t *json, event *out, tsu_error *err)
{
    tsu_status status = event_from_stored_json(json, out, err);
    if (status == TSU_OK)
        status = check_complete(out, err);
    if (status != TSU_OK)
        event_clear(out);
    return status;
}

/* The ranges are written once, in the reader. A grid was checked when it was set. */
tsu_status event_validate(const event *e, tsu_error *err)
{
    event light = *e, again;
    light.uplift = NULL;
    json_t *json = event_to_json(&light);
    if (!json)
        return tsu_fail(err, TSU_INVALID, "the event's text is not UTF-8, or memory ran out");
    tsu_status status = event_from_stored_json(json, &again, err);
    event_clear(&again);
    json_decref(json);
    return status == TSU_OK ? check_complete(e, err) : status;
}

static void put_texts(json_t **out, const char *name, const void *rows, size_t size, size_t count)
{
    if (count == 0)
        return;
    json_t *array = json_array();
    for (size_t k = 0; k < count; k++)
        put_item(&array, json_string((const char *)rows + k * size));
    put_value(out, name, array);
}

static void put_earthquake(json_t **out, const event *e)
{
    put_place(out, e->latitude, e->longitude);
    put_number(out, "depth_km", e->depth_km);
    put_number(out, "magnitude", e->magnitude);
    put_text(out, "magnitude_type", e->magnitude_type);
    if (!isnan(e->mechanism.strike_deg)) {
        json_t *mechanism = json_object();
        put_number(&mechanism, "strike", e->mechanism.strike_deg);
        put_number(&mechanism, "dip", e->mechanism.dip_deg);
        put_number(&mechanism, "rake", e->mechanism.rake_deg);
        if (e->nodal)
            put_value(&mechanism, "nodal", json_true());
        put_value(out, "mechanism", mechanism);
    }
    if (!isnan(e->centroid.latitude)) {
        json_t *centroid = json_object();
        put_place(&centroid, e->centroid.latitude, e->centroid.longitude);
        put_number(&centroid, "depth_km", e->centroid.depth_km);
        put_value(out, "centroid", centroid);
    }
}

static void put_points(json_t **out, const point_list *points)
{
    json_t *array = json_array();
    for (const forecast_point *p = points->items; p < points->items + points->count; p++) {
        json_t *item = json_object();
        put_text(&item, "id", p->id);
        put_text(&item, "name", strcmp(p->name, p->id) ? p->name : "");
        put_place(&item, p->at.y, p->at.x);
        put_text(&item, "kind", point_kind_name(p->kind));
        put_number(&item, "amplification", p->amplification > 0.0 ? p->amplification : NAN);
        put_item(&array, item);
    }
    put_value(out, "points", array);
}

static void put_correction(json_t **out, const event *e)
{
    if (e->correct_from_sea != EVENT_UNSAID)
        put_value(out, "correct_from_sea", json_boolean(e->correct_from_sea == EVENT_YES));
    put_texts(out, "excluded_stations", e->excluded_stations, EVENT_NAME_SIZE, e->excluded_count);
    const event_correction *c = &e->correction;
    if (c->fault_count == 0)
        return;
    json_t *own = json_object();
    put_texts(&own, "stations", c->stations, EVENT_NAME_SIZE, c->station_count);
    put_number(&own, "misfit_before_m", c->misfit_before_m);
    put_number(&own, "misfit_after_m", c->misfit_after_m);
    put_number(&own, "magnitude_sigma", c->magnitude_sigma);
    put_number(&own, "balance_sigma", c->balance_sigma);
    put_value(&own, "faults", faults_to_json(c->faults, c->fault_count));
    put_value(out, "correction", own);
}

json_t *event_to_json(const event *e)
{
    json_t *out = json_object();
    put_text(&out, "id", e->id);
    put_text(&out, "mode", event_mode_name(e->mode));
    put_text(&out, "time", iso_time_format(e->time_s).text);
    put_text(&out, "place", e->place);
    put_earthquake(&out, e);
    if (e->horizontal_motion != EVENT_UNSAID)
        put_value(&out, "horizontal_motion", json_boolean(e->horizontal_motion == EVENT_YES));
    if (e->fault_count)
        put_value(&out, "faults", faults_to_json(e->faults, e->fault_count));
    if (e->slide)
        put_value(&out, "slide", slide_to_json(e->slide));
    if (e->uplift)
        put_value(&out, "uplift", uplift_to_json(e->uplift));
    put_correction(&out, e);
    put_texts(&out, "regions", e->regions, EVENT_NAME_SIZE, e->region_count);
    put_number(&out, "duration_s", e->duration_s);
    put_number(&out, "tide_m", e->tide_m);
    if (!isnan(e->members))
        put_value(&out, "members", json_integer((json_int_t)e->members));
    if (e->flood_high)
        put_value(&out, "flood_high", json_true());
    if (e->points.count)
        put_points(&out, &e->points);
    put_texts(&out, "notes", e->notes, EVENT_TEXT_SIZE, e->note_count);
    return out;
}
