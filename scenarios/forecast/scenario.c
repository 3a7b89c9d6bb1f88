#include "scenarios/forecast/scenario.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "scenarios/event/source_json.h"
#include "scenarios/forecast/boundaries.h"
#include "solver/source/sliding_mass.h"

enum { MAX_SNAPSHOTS = 1000, MAX_ENERGIES = 1000000 };

static const char KNOWN[] =
    "description region event source initial boundaries duration_s points "
    "scheme tide_m manning arrival_threshold_m flood_threshold_m "
    "series_interval_s snapshot_times_s energy_interval_s observations observed_until_s";

/* What reading one scenario needs at hand. */
typedef struct {
    fields top;
    const char *path;
    const scenario_readers *readers;
    scenario *out;
} reading;

static void read_scheme(const fields *top, forecast_setup *whole)
{
    fields f =
        fields_object(top, "scheme", "flux gradient limiter time local_steps skip_quiet equations");
    whole->linear = fields_choice(&f, "equations", "nonlinear linear", 0);
    solver_setup *setup = &whole->solver;
    scheme *c = &setup->scheme;
    c->flux = (scheme_flux)fields_choice(&f, "flux", "hllc hll fvcf", 0);
    c->gradient =
        (scheme_gradient)fields_choice(&f, "gradient", "least_squares green_gauss none", 0);
    c->limiter = (scheme_limiter)fields_choice(&f, "limiter", "auto barth_jespersen none", 0);
    c->time = (scheme_time)fields_choice(&f, "time", "hancock euler ssp_rk22 ssp_rk33 ssp_rk34", 0);
    setup->local_steps = fields_boolean(&f, "local_steps", true);
    setup->skip_quiet = fields_boolean(&f, "skip_quiet", true);
}

static tsu_status load_event(const reading *in, json_t *value, tsu_error *err)
{
    json_t *json = NULL;
    char *path = NULL;
    tsu_status status = TSU_OK;
    if (json_is_string(value)) {
        path = file_beside(in->path, json_string_value(value));
        status = path ? fields_read(path, &json, err) : tsu_no_memory(err);
    } else {
        json = json_incref(value);
    }
    if (status == TSU_OK)
        status = event_inline_uplift(json, path ? path : in->path, in->readers->read_grid, err);
    if (status == TSU_OK)
        status = event_from_json(json, &in->out->event, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "event");
    json_decref(json);
    free(path);
    return status;
}

static void read_sliding_mass(const fields *source, scenario *s)
{
    fields f = fields_object(source, "sliding_mass", "thickness_m mu slope");
    fields_require(&f, "thickness_m mu slope");
    sliding_mass mass;
    mass.thickness_m = fields_positive(&f, "thickness_m", 1000.0, NAN);
    mass.mu = fields_positive(&f, "mu", 1.0, NAN);
    mass.slope = fields_positive(&f, "slope", 2.0, NAN);
    if (f.object && s->region->mesh->coordinates != MESH_CARTESIAN)
        fields_refuse(&f, NULL, "needs a cartesian region; on a real slope, use a slide");
    if (f.object && *f.status == TSU_OK)
        *f.status = sliding_mass_create(s->region->mesh, &mass, &s->setup.solver.motion, f.err);
}

static void read_source(const reading *in)
{
    scenario *s = in->out;
    const mesh *m = s->region->mesh;
    fields f = fields_object(&in->top, "source",
                             "faults slide uplift sliding_mass horizontal_motion kajiura_filter");
    s->event.horizontal_motion =
        choice_from_json(&f, "horizontal_motion", s->event.horizontal_motion);
    s->setup.kajiura_filter = fields_boolean(&f, "kajiura_filter", true);
    int given = !!fields_get(&f, "faults") + !!fields_get(&f, "slide") +
                !!fields_get(&f, "uplift") + !!fields_get(&f, "sliding_mass");
    if (given + s->has_event > 1)
        fields_refuse(
            &f, NULL,
            "moves the bed twice; give one of event, faults, slide, uplift and sliding_mass");
    if (s->has_event)
        return;
    faults_from_json(&f, m->coordinates, &s->event);
    slide_from_json(&f, m->coordinates, &s->event);
    s->event.uplift = uplift_from_field(&f, in->path, in->readers->read_grid,
                                        (grid_request){.coordinates = m->coordinates});
    read_sliding_mass(&f, s);
    if (s->event.faults || s->event.slide || s->event.uplift)
        s->setup.event = &s->event;
}

/* Replaces `values` wherever the grid has data. */
static void lay_grid(const reading *in, const fields *f, const char *name, float *values)
{
    const mesh *m = in->out->region->mesh;
    grid *g = grid_from_field(f, name, in->path, in->readers->read_grid,
                              (grid_request){.coordinates = m->coordinates, .window = &m->bounds});
    int32_t covered = 0;
    for (int32_t c = 0; g && c < m->cell_count; c++) {
        double centre = grid_sample(g, mesh_centroid(m, c));
        if (isnan(centre))
            continue;
        values[c] = (float)grid_cell_mean(g, m, c, centre);
        covered++;
    }
    if (g && covered == 0)
        fields_refuse(f, name, "has no data on the mesh; check its coordinates");
    grid_destroy(g);
}

static void read_initial(const reading *in)
{
    static const char *const names[] = {"surface", "u", "v"};
    scenario *s = in->out;
    const int32_t cells = s->region->mesh->cell_count;
    fields f = fields_object(&in->top, "initial", "surface u v");
    for (int k = 0; k < 3; k++) {
        const json_t *value = fields_get(&f, names[k]);
        if (!value)
            continue;
        float *values = s->initial[k] = calloc((size_t)cells, sizeof *values);
        if (!values) {
            *f.status = tsu_no_memory(f.err);
        } else if (json_is_number(value)) {
            float uniform = (float)fields_number(&f, names[k], -1e4, 1e4, 0.0);
            for (int32_t c = 0; c < cells; c++)
                values[c] = uniform;
        } else {
            if (k == 0)
                *f.status = region_still_surface(s->region, s->setup.solver.tide_m, values, f.err);
            lay_grid(in, &f, names[k], values);
        }
    }
    s->setup.solver.surface_m = s->initial[0];
    s->setup.solver.u_m_s = s->initial[1];
    s->setup.solver.v_m_s = s->initial[2];
}

static void read_snapshot_times(const fields *f, scenario *s)
{
    size_t count = fields_count(f, "snapshot_times_s", MAX_SNAPSHOTS);
    double *times_s = s->snapshot_times_s = calloc(count + 1, sizeof *times_s);
    if (!times_s) {
        *f->status = tsu_no_memory(f->err);
        return;
    }
    for (size_t k = 0; k < count; k++) {
        const json_t *time = json_array_get(fields_get(f, "snapshot_times_s"), k);
        times_s[k] = json_number_value(time);
        if (!json_is_number(time) || times_s[k] < 0.0 || times_s[k] > s->setup.duration_s ||
            (k > 0 && times_s[k] <= times_s[k - 1]))
            fields_refuse(f, "snapshot_times_s",
                          "is wrong at item %zu; give rising times from 0 to duration_s, %g", k,
                          s->setup.duration_s);
    }
    s->setup.snapshot_times_s = times_s;
    s->setup.snapshot_count = count;
}

static void read_settings(const fields *f, scenario *s)
{
    forecast_setup *setup = &s->setup;
    solver_setup *water = &setup->solver;
    if (!s->has_event)
        fields_require(f, "duration_s");
    setup->duration_s = fields_positive(f, "duration_s", 30.0 * 86400.0, setup->duration_s);
    setup->predicts_tide &= !fields_get(f, "tide_m") && !fields_get(f, "initial");
    water->tide_m = fields_number(f, "tide_m", -20.0, 20.0, water->tide_m);
    water->manning = fields_number(f, "manning", 0.0, 1.0, water->manning);
    water->arrival_threshold_m =
        fields_positive(f, "arrival_threshold_m", 100.0, water->arrival_threshold_m);
    water->flood_threshold_m =
        fields_positive(f, "flood_threshold_m", 100.0, water->flood_threshold_m);
    setup->series_interval_s = fields_positive(f, "series_interval_s", setup->duration_s, 0.0);
    setup->energy_interval_s =
        fields_number(f, "energy_interval_s", setup->duration_s / MAX_ENERGIES, 1e9, 0.0);
    read_snapshot_times(f, s);
}

static tsu_status read_record(const reading *in, const char *name, double until_s, sea_record *out,
                              tsu_error *err)
{
    char *path = file_beside(in->path, name);
    tsu_status status =
        path ? sea_record_load(path, in->readers->read_record, out, err) : tsu_no_memory(err);
    sea_record_cut(out, in->out->event.time_s + until_s);
    free(path);
    return status;
}

static void read_observations(const reading *in)
{
    const fields *top = &in->top;
    scenario *s = in->out;
    const size_t count = fields_count(top, "observations", EVENT_MAX_STATIONS);
    const double until_s = fields_number(top, "observed_until_s", 0.0, 1e9, INFINITY);
    if (count && isnan(s->event.time_s))
        fields_refuse(top, "observations", "need an event with its time");
    if (count && !(s->observations = calloc(count, sizeof *s->observations)))
        *top->status = tsu_no_memory(top->err);
    for (size_t k = 0; *top->status == TSU_OK && k < count; k++) {
        fields f = fields_item(top, "observations", k, "id latitude longitude kind file");
        fields_require(&f, "id latitude longitude file");
        observation *o = &s->observations[s->observation_count++];
        snprintf(o->station.id, sizeof o->station.id, "%s",
                 fields_string(&f, "id", POINT_ID_SIZE - 1, ""));
        o->station.at.y = fields_number(&f, "latitude", -90.0, 90.0, NAN);
        o->station.at.x = fields_number(&f, "longitude", -180.0, 360.0, NAN);
        o->station.kind = (point_kind)fields_choice(&f, "kind", "coast buoy", POINT_BUOY);
        const char *file = fields_string(&f, "file", 4096, NULL);
        if (*top->status == TSU_OK)
            *top->status = read_record(in, file, until_s, &o->record, top->err);
    }
}

static void read_all(const reading *in)
{
    const fields *f = &in->top;
    scenario *s = in->out;
    /* Meshing may take minutes, so what does not need the mesh is checked first. */
    fields_require(f, "region");
    fields_string(f, "description", 4096, NULL);
    read_scheme(f, &s->setup);
    s->has_event = fields_get(f, "event") != NULL;
    if (s->has_event)
        *f->status = load_event(in, fields_get(f, "event"), f->err);
    const json_t *where = fields_get(f, "region");
    if (where && !json_is_string(where) && !json_is_object(where))
        fields_refuse(f, "region", "must be a mesh file, a region file or a region object");
    if (*f->status == TSU_OK)
        *f->status = in->readers->open_region(where, in->path, &s->region, f->err);
    if (*f->status != TSU_OK)
        return;

    s->setup = forecast_default_setup(s->region, s->has_event ? &s->event : NULL);
    read_scheme(f, &s->setup);
    read_settings(f, s);
    read_source(in);
    read_initial(in);
    read_observations(in);
    boundaries_from_json(f, in->path, s);
    const json_t *points = fields_get(f, "points");
    if (points)
        *f->status = points_from_field(points, in->path, s->region->mesh->coordinates,
                                       &s->setup.points, f->err);
}

tsu_status scenario_read(const char *path, const scenario_readers *readers, scenario **out,
                         tsu_error *err)
{
    *out = NULL;
    json_t *json;
    tsu_status status = fields_read(path, &json, err);
    if (status != TSU_OK)
        return status;
    scenario *s = calloc(1, sizeof *s);
    if (!s) {
        status = tsu_no_memory(err);
    } else if (!json_object_get(json, "region") && json_object_get(json, "latitude")) {
        status = tsu_fail(err, TSU_INVALID,
                          "this is an event; run it from a scenario such as {\"region\": "
                          "\"japan\", \"event\": \"THIS_FILE\"}, or use tsunamictl submit");
    } else {
        s->event = event_empty();
        read_all(&(reading){fields_open(json, "", KNOWN, &status, err), path, readers, s});
    }
    json_decref(json);
    if (status == TSU_OK) {
        *out = s;
    } else {
        tsu_error_prefix(err, "%s", path);
        scenario_destroy(s);
    }
    return status;
}

void scenario_destroy(scenario *s)
{
    if (!s)
        return;
    bed_motion_destroy(s->setup.solver.motion);
    point_list_free(&s->setup.points);
    event_clear(&s->event);
    for (int k = 0; k < 3; k++)
        free(s->initial[k]);
    for (int b = 0; b < MESH_MAX_BOUNDARIES; b++)
        free(s->level_tables[b]);
    for (size_t k = 0; k < s->observation_count; k++)
        sea_record_free(&s->observations[k].record);
    free(s->observations);
    free(s->snapshot_times_s);
    region_destroy(s->region);
    free(s);
}
