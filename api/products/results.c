#include "api/products/results.h"

#include <string.h>

#include "api/common/values.h"
#include "solver/earth.h"

static const double KNOT_M_S = 1852.0 / 3600.0;

static json_t *with_level(json_t *object, const report *r, verdict v)
{
    const level_band *band = level_band_at(r->levels, v.rank);
    const member level[] = {
        {"level", json_string(band->name)},
        {"level_label", json_string(band->label)},
        {"level_rank", v.rank == LEVEL_UNDETERMINED ? json_null() : json_integer(v.rank)},
        {"level_final", json_boolean(!v.doubt)},
        {"level_revision", json_integer(v.revision ? v.revision : r->revision)},
        {"level_from_outlook", json_boolean(v.from_outlook)},
        {"doubt", text_or_null(v.doubt)},
        {0},
    };
    return object_merged(object, object_from(level));
}

static json_t *with_range(json_t *object, const report *r, const height_range *range)
{
    if (!range_is_known(range))
        return object_merged(object, object_of({"range_m", json_null()}, {"chance", json_null()}));
    json_t *chance = json_object();
    for (const level_band *b = r->levels->bands + 1; b < r->levels->bands + r->levels->band_count;
         b++)
        chance = object_merged(
            chance,
            object_of({b->name, measured(rint(1e3 * range_chance(range, b->from_m)) / 1e3)}));
    json_t *heights = object_of({"low", measured(range->quantile_m[RANGE_LOW])},
                                {"median", measured(range->quantile_m[RANGE_MEDIAN])},
                                {"high", measured(range->quantile_m[RANGE_HIGH])});
    return object_merged(object, object_of({"range_m", heights}, {"chance", chance}));
}

static json_t *outlook_json(const outlook_summary *o)
{
    if (o->members == 0)
        return json_null();
    return object_of({"members", json_integer(o->members)}, {"finished", json_integer(o->finished)},
                     {"wall_s", measured(o->wall_s)}, {"source_wall_s", measured(o->source_wall_s)},
                     {"ready_s", measured(o->ready_s > 0 ? o->ready_s : NAN)},
                     {"high_magnitude", measured(o->high_magnitude > 0 ? o->high_magnitude : NAN)});
}

static bool has_high_member(const report *r)
{
    return r->complete && r->summary.outlook.high_magnitude > 0;
}

static json_t *high_member_json(const report *r, const zone_result *z)
{
    if (!has_high_member(r))
        return json_null();
    return object_of({"coastal_height_m", measured(z->high_member.coastal_height_m)},
                     {"flooded_km2", measured(z->high_member.flooded_km2)},
                     {"max_depth_m", measured(z->high_member.max_depth_m)},
                     {"max_runup_m", measured(z->high_member.max_runup_m)});
}

static json_t *place_json(mesh_coordinates coordinates, mesh_point at)
{
    if (coordinates == MESH_CARTESIAN)
        return object_of({"x", json_real(at.x)}, {"y", json_real(at.y)});
    double longitude = rint(1e9 * longitude_near(at.x, 0)) / 1e9;
    return object_of({"latitude", json_real(at.y)}, {"longitude", json_real(longitude)});
}

json_t *product_heading_json(const report *r)
{
    return object_of(
        {"run", json_string(r->id)}, {"event", text_or_null(r->event_id)},
        {"revision", json_integer(r->revision)}, {"region", json_string(r->region_name)},
        {"mode", json_string(event_mode_name(r->mode))}, {"state", json_string(r->state)},
        {"complete", json_boolean(r->complete)}, {"simulated_s", measured(r->summary.simulated_s)});
}

static json_t *source_json(const forecast_source *source)
{
    if (!source)
        return json_null();
    json_t *stations = json_array();
    for (const char *id = source->corrected_by; id && *id; id += strcspn(id, "\n") + 1)
        stations = array_with(stations, json_stringn(id, strcspn(id, "\n")));
    json_t *assumptions = json_array();
    for (size_t i = 0; i < source->assumption_count; i++)
        assumptions = array_with(assumptions, text_or_null(source->assumptions[i]));
    const member members[] = {
        {"kind", json_string(source->kind)},
        {"magnitude", measured(source->magnitude)},
        {"max_uplift_m", measured(source->max_uplift_m)},
        {"max_subsidence_m", measured(source->max_subsidence_m)},
        {"share_on_mesh", measured(source->share_on_mesh)},
        {"corrected_by", stations},
        {"assumptions", assumptions},
        {0},
    };
    return object_from(members);
}

json_t *product_run_json(const report *r)
{
    const forecast_summary *s = &r->summary;
    const member members[] = {
        {"id", json_string(r->id)},
        {"event", text_or_null(r->event_id)},
        {"revision", json_integer(r->revision)},
        {"region", json_string(r->region_name)},
        {"mode", json_string(event_mode_name(r->mode))},
        {"state", json_string(r->state)},
        {"complete", json_boolean(r->complete)},
        {"error", text_or_null(r->error)},
        {"progress", measured(s->progress)},
        {"simulated_s", measured(s->simulated_s)},
        {"duration_s", measured(s->duration_s)},
        {"cells", json_integer(s->cells)},
        {"cell_updates", json_integer((json_int_t)s->cell_updates)},
        {"wall_s", measured(s->wall_s)},
        {"source_wall_s", measured(s->source_wall_s)},
        {"travel_time_wall_s", measured(s->travel_time_wall_s)},
        {"origin_time", timestamp(r->origin_s)},
        {"queued_time", timestamp(r->queued_s)},
        {"started_time", timestamp(r->started_s)},
        {"ended_time", timestamp(r->ended_s)},
        {"datum", text_or_null(r->datum)},
        {"tide_m", measured(s->tide_m)},
        {"arrival_threshold_m", measured(s->arrival_threshold_m)},
        {"flood_threshold_m", measured(s->flood_threshold_m)},
        {"coastal_height_m", measured(r->whole ? r->whole->coastal_height_m : NAN)},
        {"source", source_json(r->source)},
        {"outlook", outlook_json(&s->outlook)},
        {0},
    };
    return with_level(object_from(members), r, report_run_verdict(r));
}

static json_t *tide_json(const point_tide *t)
{
    if (!*t->station)
        return json_null();
    return object_of({"station", text_or_null(t->station)}, {"at_crest_m", measured(t->at_crest_m)},
                     {"highest_total_m", measured(t->highest_m)},
                     {"highest_total_s", measured(t->highest_s)});
}

json_t *product_point_json(const report *r, const point_result *p)
{
    bool sampled = isfinite(p->moved_m), at_coast = isfinite(p->coastal_height_m);
    point_span threat = report_point_threat(r, p);
    bool may_last = threat.until_s > r->summary.simulated_s - LEVEL_OVER_AFTER_S;
    json_t *point =
        object_of({"id", json_string(p->point.id)}, {"name", json_string(p->point.name)},
                  {"kind", json_string(point_kind_name(p->point.kind))});
    point = object_merged(point, place_json(r->coordinates, p->point.at));
    const member members[] = {
        {"status", json_string(point_status_name(p->status))},
        {"sampled_at", sampled ? place_json(r->coordinates, p->sampled_at) : json_null()},
        {"moved_m", measured(p->moved_m)},
        {"depth_m", measured(p->depth_m)},
        {"resolved", json_boolean(p->resolved)},
        {"travel_time_s", measured(p->travel_time_s)},
        {"arrival_s", measured(p->arrival_s)},
        {"arrival_time", timestamp(r->origin_s + p->arrival_s)},
        {"arrival_immediate", json_boolean(p->arrival_s == 0)},
        {"first_motion", text_or_null(p->first_motion > 0   ? "rise"
                                      : p->first_motion < 0 ? "fall"
                                                            : NULL)},
        {"threat_from_s", measured(threat.from_s)},
        {"threat_until_s", measured(threat.until_s)},
        {"threat_may_last", isnan(threat.until_s) ? json_null() : json_boolean(may_last)},
        {"first_peak_m", measured(p->first_peak_m)},
        {"first_peak_s", measured(p->first_peak_s)},
        {"max_height_m", measured(p->max_height_m)},
        {"max_height_s", measured(p->max_height_s)},
        {"coastal_height_m", measured(p->coastal_height_m)},
        {"coastal_height_estimated", at_coast ? json_boolean(!p->resolved) : json_null()},
        {"high_member_m",
         measured(has_high_member(r) && p->high_member_m > 0 ? p->high_member_m : NAN)},
        {"observed_m", measured(report_observed_m(r, NULL, p))},
        {"amplification", measured(p->point.amplification > 0 ? p->point.amplification : NAN)},
        {"max_depth_m", measured(p->max_depth_m)},
        {"max_speed_m_s", measured(p->max_speed_m_s)},
        {"max_speed_kn", measured(p->resolved ? p->max_speed_m_s / KNOT_M_S : NAN)},
        {"tide", tide_json(&p->tide)},
        {0},
    };
    return with_level(with_range(object_merged(point, object_from(members)), r, &p->range), r,
                      report_point_verdict(r, p));
}

json_t *product_points_json(const report *r)
{
    json_t *points = json_array();
    for (size_t i = 0; i < r->point_count; i++)
        points = array_with(points, product_point_json(r, &r->points[i]));
    return object_merged(
        product_heading_json(r),
        object_of({"arrival_threshold_m", measured(r->summary.arrival_threshold_m)},
                  {"points", points}));
}

json_t *product_series_json(const report *r, const point_result *p)
{
    json_t *times = json_array(), *surfaces = json_array();
    for (size_t i = 0; i < p->sample_count; i++) {
        times = array_with(times, measured((double)i * p->interval_s));
        surfaces = array_with(surfaces, measured(p->surface_m[i]));
    }
    return object_merged(
        product_heading_json(r),
        object_of({"point", json_string(p->point.id)}, {"time_s", times}, {"surface_m", surfaces}));
}

json_t *product_area_json(const report *r, const area_result *a)
{
    const member members[] = {
        {"id", json_string(a->id)},
        {"name", json_string(a->name)},
        {"height_m", measured(a->height_m)},
        {"observed_m", measured(report_observed_m(r, a, NULL))},
        {"height_estimated", isnan(a->height_m) ? json_null() : json_boolean(!a->resolved)},
        {"height_at", isnan(a->at.x) ? json_null() : place_json(r->coordinates, a->at)},
        {"arrival_s", measured(a->arrival_s)},
        {"arrival_time", timestamp(r->origin_s + a->arrival_s)},
        {"arrival_immediate", json_boolean(a->arrival_s == 0)},
        {0},
    };
    return with_level(with_range(object_from(members), r, &a->range), r, report_area_verdict(r, a));
}

json_t *product_areas_json(const report *r)
{
    json_t *areas = json_array();
    for (size_t i = 0; i < r->area_count; i++)
        areas = array_with(areas, product_area_json(r, &r->areas[i]));
    return object_merged(product_heading_json(r), object_of({"areas", areas}));
}

static json_t *zone_json(const report *r, const zone_result *z)
{
    const member members[] = {
        {"name", json_string(z->name)},
        {"whole_region", json_boolean(z == r->whole)},
        {"resolved", json_boolean(z->resolved)},
        {"resolution_m", measured(z->resolution_m)},
        {"flooded_km2", measured(z->flooded_km2)},
        {"max_depth_m", measured(z->max_depth_m)},
        {"max_runup_m", measured(z->max_runup_m)},
        {"arrival_s", measured(z->arrival_s)},
        {"arrival_time", timestamp(r->origin_s + z->arrival_s)},
        {"coastal_height_m", measured(z->coastal_height_m)},
        {"high_member", high_member_json(r, z)},
        {0},
    };
    return with_level(object_from(members), r, report_zone_verdict(r, z));
}

json_t *product_inundation_json(const report *r)
{
    json_t *zones = json_array();
    for (size_t i = 0; i < r->zone_count; i++)
        zones = array_with(zones, zone_json(r, &r->zones[i]));
    return object_merged(
        product_heading_json(r),
        object_of({"flood_threshold_m", measured(r->summary.flood_threshold_m)}, {"zones", zones}));
}

static float field_at(const report *r, forecast_field field, int32_t cell)
{
    return cell < 0 ? NAN : r->fields[field][cell];
}

json_t *product_at_json(const report *r, mesh_point at)
{
    const region *reg = r->region;
    int32_t cell = mesh_locate(reg->locator, at);
    point_status status = isnan(field_at(r, FORECAST_MAX_HEIGHT_M, cell)) ? POINT_DRY : POINT_OK;
    if (cell < 0)
        status = POINT_OUTSIDE;
    bool sea = cell >= 0 && reg->ground[cell] == REGION_SEA;
    double resolution_m = cell < 0 ? NAN : region_resolution_m(reg, cell);
    const member members[] = {
        {"status", json_string(point_status_name(status))},
        {"ground", status == POINT_OUTSIDE ? json_null() : json_string(sea ? "sea" : "land")},
        {"elevation_m", measured(cell < 0 ? NAN : reg->mesh->bed_m[cell])},
        {"resolution_m", measured(resolution_m)},
        {"resolved", json_boolean(resolution_m <= REGION_RESOLVING_M)},
        {"travel_time_s", measured(field_at(r, FORECAST_TRAVEL_TIME_S, cell))},
        {"arrival_s", measured(field_at(r, FORECAST_ARRIVAL_S, cell))},
        {"arrival_time", timestamp(r->origin_s + field_at(r, FORECAST_ARRIVAL_S, cell))},
        {"max_height_m", measured(field_at(r, FORECAST_MAX_HEIGHT_M, cell))},
        {"max_depth_m", measured(field_at(r, FORECAST_MAX_DEPTH_M, cell))},
        {"flow_depth_m", measured(field_at(r, FORECAST_FLOOD_DEPTH_M, cell))},
        {"max_speed_m_s", measured(field_at(r, FORECAST_MAX_SPEED_M_S, cell))},
        {"uplift_m", measured(field_at(r, FORECAST_UPLIFT_M, cell))},
        {0},
    };
    json_t *place = object_merged(product_heading_json(r), place_json(r->coordinates, at));
    return object_merged(place, object_from(members));
}
