#include "scenarios/event/source_json.h"

#include <stdlib.h>

#include "solver/earth.h"

static const double MAX_SLIP_M = 200.0, MAX_UPLIFT_M = 1000.0, MAX_RUPTURE_S = 7200.0;

void put_value(json_t **object, const char *name, json_t *value)
{
    if (json_object_set_new(*object, name, value) != 0) {
        json_decref(*object);
        *object = NULL;
    }
}

void put_item(json_t **array, json_t *value)
{
    if (json_array_append_new(*array, value) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

void put_number(json_t **object, const char *name, double number)
{
    if (!isnan(number)) /* JSON has no infinity; a huge number fails validation as well */
        put_value(object, name, json_real(rint(fmax(-1e99, fmin(1e99, number)) * 1e9) / 1e9 + 0.0));
}

void put_text(json_t **object, const char *name, const char *text)
{
    if (*text)
        put_value(object, name, json_string(text));
}

static double longitude_out(double longitude)
{
    return longitude > 180.0 && longitude <= 360.0 ? longitude - 360.0 : longitude;
}

void put_place(json_t **object, double latitude, double longitude)
{
    put_number(object, "latitude", latitude);
    put_number(object, "longitude", longitude_out(longitude));
}

static void *allocate(const fields *f, size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        *f->status = tsu_no_memory(f->err);
    return memory;
}

static mesh_point place_from_json(const fields *f, mesh_coordinates coordinates, mesh_point usual)
{
    bool plane = coordinates == MESH_CARTESIAN;
    if (isnan(usual.x) || fields_get(f, plane ? "x" : "latitude") ||
        fields_get(f, plane ? "y" : "longitude"))
        fields_require(f, plane ? "x y" : "latitude longitude");
    if (plane)
        return (mesh_point){fields_number(f, "x", -1e9, 1e9, NAN),
                            fields_number(f, "y", -1e9, 1e9, NAN)};
    double latitude = fields_number(f, "latitude", -90.0, 90.0, usual.y);
    return (mesh_point){fields_number(f, "longitude", -180.0, 360.0, usual.x), latitude};
}

event_plane plane_from_json(const fields *f)
{
    fields_require(f, "strike dip rake");
    event_plane plane;
    plane.strike_deg = fields_number(f, "strike", -180.0, 360.0, NAN);
    plane.dip_deg = fields_number(f, "dip", 0.0, 90.0, NAN);
    plane.rake_deg = fields_number(f, "rake", -360.0, 360.0, NAN);
    return plane;
}

event_choice choice_from_json(const fields *f, const char *name, event_choice fallback)
{
    if (!fields_get(f, name))
        return fallback;
    return fields_boolean(f, name, false) ? EVENT_YES : EVENT_NO;
}

static const char *const REFERENCES[] = {"centroid", "top_center", "bottom_center", "top_corner",
                                         "noaa_sift"};

static fault fault_from_json(const fields *item, mesh_coordinates coordinates)
{
    fault f = {.at = place_from_json(item, coordinates, (mesh_point){NAN, NAN})};
    fields_require(item, "depth_km length_km width_km slip_m");
    event_plane plane = plane_from_json(item);
    f.strike_deg = plane.strike_deg;
    f.dip_deg = plane.dip_deg;
    f.rake_deg = plane.rake_deg;
    f.reference = (fault_reference)fields_choice(
        item, "reference", "centroid top_center bottom_center top_corner noaa_sift", 0);
    f.depth_km = fields_number(item, "depth_km", -10.0, 800.0, NAN);
    f.length_km = fields_number(item, "length_km", 0.001, 3000.0, NAN);
    f.width_km = fields_number(item, "width_km", 0.001, 1000.0, NAN);
    f.slip_m = fields_number(item, "slip_m", 0.0, MAX_SLIP_M, NAN);
    f.start_s = fields_number(item, "start_s", 0.0, MAX_RUPTURE_S, 0.0);
    f.rise_s = fields_number(item, "rise_s", 0.0, MAX_RUPTURE_S, 0.0);
    return f;
}

#define FAULT_FIELDS "depth_km reference strike dip rake length_km width_km slip_m start_s rise_s"

void faults_from_json(const fields *f, mesh_coordinates coordinates, event *e)
{
    size_t count = fields_count(f, "faults", EVENT_MAX_FAULTS);
    if (count == 0 && fields_get(f, "faults"))
        fields_refuse(f, "faults", "is empty; list at least one fault, or leave it out");
    if (count == 0 || !(e->faults = allocate(f, count, sizeof *e->faults)))
        return;
    e->fault_count = count;
    bool slips = false;
    for (size_t k = 0; k < count && *f->status == TSU_OK; k++) {
        fields item =
            fields_item(f, "faults", k,
                        coordinates == MESH_CARTESIAN ? "x y " FAULT_FIELDS
                                                      : "latitude longitude " FAULT_FIELDS);
        e->faults[k] = fault_from_json(&item, coordinates);
        slips |= e->faults[k].slip_m > 0.0;
    }
    if (!slips)
        fields_refuse(f, "faults", "has no slip at all; give some fault a slip_m above 0");
}

json_t *faults_to_json(const fault *faults, size_t count)
{
    json_t *array = json_array();
    for (const fault *f = faults; f < faults + count; f++) {
        json_t *item = json_object();
        put_place(&item, f->at.y, f->at.x);
        put_number(&item, "depth_km", f->depth_km);
        put_text(&item, "reference", REFERENCES[f->reference]);
        put_number(&item, "strike", f->strike_deg);
        put_number(&item, "dip", f->dip_deg);
        put_number(&item, "rake", f->rake_deg);
        put_number(&item, "length_km", f->length_km);
        put_number(&item, "width_km", f->width_km);
        put_number(&item, "slip_m", f->slip_m);
        put_number(&item, "start_s", f->start_s);
        put_number(&item, "rise_s", f->rise_s);
        put_item(&array, item);
    }
    return array;
}

#define SLIDE_FIELDS "length_m width_m thickness_m azimuth slope runout_m density_kg_m3"

void slide_from_json(const fields *f, mesh_coordinates coordinates, event *e)
{
    fields in = fields_object(f, "slide",
                              coordinates == MESH_CARTESIAN ? "x y " SLIDE_FIELDS
                                                            : "latitude longitude " SLIDE_FIELDS);
    if (!in.object || !(e->slide = allocate(f, 1, sizeof *e->slide)))
        return;
    slide *s = e->slide;
    s->at = place_from_json(&in, coordinates, (mesh_point){e->longitude, e->latitude});
    fields_require(&in, "length_m width_m thickness_m");
    s->length_m = fields_positive(&in, "length_m", 3e5, NAN);
    s->width_m = fields_positive(&in, "width_m", 3e5, NAN);
    s->thickness_m = fields_positive(&in, "thickness_m", 2000.0, NAN);
    s->azimuth_deg = fields_number(&in, "azimuth", -180.0, 360.0, NAN);
    s->slope_deg = fields_number(&in, "slope", 0.1, 60.0, NAN);
    s->runout_m = fields_positive(&in, "runout_m", 5e5, NAN);
    s->density_kg_m3 = fields_number(&in, "density_kg_m3", 1100.0, 3500.0, NAN);
}

json_t *slide_to_json(const slide *s)
{
    json_t *out = json_object();
    put_place(&out, s->at.y, s->at.x);
    put_number(&out, "length_m", s->length_m);
    put_number(&out, "width_m", s->width_m);
    put_number(&out, "thickness_m", s->thickness_m);
    put_number(&out, "azimuth", s->azimuth_deg);
    put_number(&out, "slope", s->slope_deg);
    put_number(&out, "runout_m", s->runout_m);
    put_number(&out, "density_kg_m3", s->density_kg_m3);
    return out;
}

static size_t value_count(const grid *g)
{
    return (size_t)g->columns * (size_t)g->rows * (size_t)g->frames;
}

tsu_status uplift_check(const grid *g, tsu_error *err)
{
    if (g->columns < 2 || g->rows < 2 || !g->values)
        return tsu_fail(err, TSU_INVALID, "uplift has one row or column; give at least 2 by 2");
    if (g->times_s && g->times_s[g->frames - 1] > EVENT_MAX_DURATION_S)
        return tsu_fail(err, TSU_INVALID,
                        "uplift ends at time %g; give seconds from the origin time, up to %d",
                        g->times_s[g->frames - 1], EVENT_MAX_DURATION_S);
    float largest = 0.0f;
    for (size_t k = 0; k < value_count(g); k++)
        largest = fmaxf(largest, fabsf(g->values[k]));
    if (largest == 0.0f)
        return tsu_fail(err, TSU_INVALID, "uplift is 0 or missing everywhere; check the grid");
    if (largest > MAX_UPLIFT_M)
        return tsu_fail(err, TSU_INVALID,
                        "uplift reaches %g; give metres of displacement, at most %g, and declare "
                        "any value that marks missing data",
                        largest, MAX_UPLIFT_M);
    return TSU_OK;
}

static void frame_times_from_json(const fields *in, grid *g)
{
    const json_t *times = fields_get(in, "times_s");
    if (!times || !(g->times_s = allocate(in, (size_t)g->frames, sizeof *g->times_s)))
        return;
    for (int32_t k = 0; k < g->frames; k++) {
        const json_t *time = json_array_get(times, (size_t)k);
        g->times_s[k] = json_number_value(time);
        if (!json_is_number(time) || (k > 0 && g->times_s[k] <= g->times_s[k - 1]))
            fields_refuse(in, "times_s", "is wrong at item %d; give rising numbers of seconds", k);
    }
}

static void frame_values_from_json(const fields *in, grid *g)
{
    size_t count = fields_count(in, "up_m", EVENT_MAX_UPLIFT_VALUES);
    if (count != value_count(g))
        fields_refuse(in, "up_m", "has %zu values; give columns x rows x times, which is %zu",
                      count, value_count(g));
    const json_t *values = fields_get(in, "up_m");
    if (!values || !(g->values = allocate(in, count, sizeof *g->values)))
        return;
    for (size_t k = 0; k < count; k++) {
        const json_t *value = json_array_get(values, k);
        if (!json_is_number(value) && !json_is_null(value))
            fields_refuse(in, "up_m", "is wrong at item %zu; give a number or null", k);
        double up_m = fmax(-1e30, fmin(1e30, json_number_value(value)));
        g->values[k] = json_is_number(value) ? (float)up_m : NAN;
    }
}

void uplift_from_json(const fields *f, event *e)
{
    const json_t *value = fields_get(f, "uplift");
    if (json_is_string(value) || json_object_get(value, "file"))
        fields_refuse(f, "uplift",
                      "names a file, which the daemon never opens; send the event with tsunamictl "
                      "submit, or post the file to /v1/events/{id}/source");
    fields in = fields_object(f, "uplift", "west east south north columns rows times_s up_m");
    if (!in.object || !(e->uplift = allocate(f, 1, sizeof *e->uplift)))
        return;
    grid *g = e->uplift;
    fields_require(&in, "west east south north columns rows up_m");
    g->coordinates = MESH_GEOGRAPHIC;
    g->columns = fields_integer(&in, "columns", 2, EVENT_MAX_UPLIFT_VALUES, 2);
    g->rows = fields_integer(&in, "rows", 2, EVENT_MAX_UPLIFT_VALUES, 2);
    g->frames = (int32_t)fmax(1.0, (double)fields_count(&in, "times_s", 10000));
    g->origin.x = fields_number(&in, "west", -180.0, 360.0, 0.0);
    g->origin.y = fields_number(&in, "south", -90.0, 90.0, 0.0);
    double width = fields_number(&in, "east", -180.0, 360.0, 1.0) - g->origin.x;
    double height = fields_number(&in, "north", -90.0, 90.0, 1.0) - g->origin.y;
    if (height <= 0.0)
        fields_refuse(&in, "north", "is not above south; rows run from south to north");
    g->step = (mesh_point){(width - 360.0 * ceil(width / 360.0 - 1.0)) / (g->columns - 1),
                           height / (g->rows - 1)};
    frame_times_from_json(&in, g);
    frame_values_from_json(&in, g);
    if (*f->status == TSU_OK)
        *f->status = uplift_check(g, f->err);
}

json_t *uplift_to_json(const grid *g)
{
    json_t *out = json_object(), *values = json_array();
    put_number(&out, "west", longitude_near(g->origin.x, 0.0));
    put_number(&out, "east", longitude_near(g->origin.x + (g->columns - 1) * g->step.x, 0.0));
    put_number(&out, "south", g->origin.y);
    put_number(&out, "north", g->origin.y + (g->rows - 1) * g->step.y);
    put_number(&out, "columns", g->columns);
    put_number(&out, "rows", g->rows);
    if (g->times_s) {
        json_t *times = json_array();
        for (int32_t k = 0; k < g->frames; k++)
            put_item(&times, json_real(rint(1e6 * g->times_s[k]) / 1e6));
        put_value(&out, "times_s", times);
    }
    for (size_t k = 0; k < value_count(g); k++) /* to a tenth of a millimetre */
        put_item(&values, fields_real_or_null(rint(1e4 * g->values[k]) / 1e4 + 0.0));
    put_value(&out, "up_m", values);
    return out;
}
