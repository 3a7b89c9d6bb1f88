/* The predicted tide: the level that a run floods at, and what it adds at each point. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/event/iso_time.h"
#include "scenarios/forecast/state.h"

/* Between predictions this far apart, a straight line errs by a thousandth of the amplitude. */
static const double KNOT_S = 600.0;

static bool has_tides(const forecast *f)
{
    return f->region->tides.count && due_is_real(f) && !isnan(f->setup.event->time_s);
}

typedef struct {
    const region_zone *zone;
    const tide_station *station;
    double time_s, level_m; /* since 1970, and above the mesh's datum */
    bool datum_known;
} zone_tide;

static zone_tide tide_of_zone(const forecast *f, const region_zone *zone)
{
    const region *r = f->region;
    const mesh_point middle = {0.5 * (zone->bounds.west + zone->bounds.east),
                               0.5 * (zone->bounds.south + zone->bounds.north)};
    const tide_station *s = tide_station_near(&r->tides, middle);
    const int32_t cell = s ? region_nearest_sea(r, middle, TIDE_REACH_M, NULL) : -1;
    const double ray_s = cell < 0 ? NAN : due_travel_time_s(f, cell, mesh_centroid(r->mesh, cell));
    if (!s || isnan(ray_s))
        return (zone_tide){0};
    const double time_s = f->setup.event->time_s + ladder_usual_arrival_s(ray_s),
                 datum_m = tide_datum_m(s, r->datum);
    return (zone_tide){zone, s, time_s, tide_level_m(s, time_s) - (isnan(datum_m) ? 0.0 : datum_m),
                       !isnan(datum_m)};
}

/* A run has one still level. Of the zones that show flooding, the highest tide sets it. */
tsu_status tides_choose_level(forecast *f, tsu_error *err)
{
    const region *r = f->region;
    if (!has_tides(f))
        return TSU_OK;
    zone_tide chosen = {0};
    for (size_t z = 0; f->setup.predicts_tide && z < r->zone_count; z++) {
        const zone_tide own = r->zones[z].resolved ? tide_of_zone(f, &r->zones[z]) : (zone_tide){0};
        if (own.zone && (!chosen.zone || own.level_m > chosen.level_m))
            chosen = own;
    }
    sentences *said = &f->source.said;
    if (chosen.zone) {
        f->setup.solver.tide_m = rint(100.0 * chosen.level_m) / 100.0;
        sentences_add(said,
                      "The sea stands at %+.2f m, the tide predicted at %s for %.16s UTC, when the "
                      "wave reaches %s.%s",
                      f->setup.solver.tide_m, chosen.station->name,
                      iso_time_format(chosen.time_s).text, chosen.zone->name,
                      chosen.datum_known ? "" : " The mesh's datum is taken for mean sea level.");
    } else if (r->zone_count) {
        sentences_add(said, "The sea stands at %+.2f m, %s.", f->setup.solver.tide_m,
                      f->setup.predicts_tide
                          ? "since no zone that shows flooding has a tide station"
                          : "as given, not at the predicted tide");
    }
    return source_publish_sentences(&f->source, err);
}

tsu_status tides_prepare_point(forecast *f, size_t index, tsu_error *err)
{
    const tide_station_list *all = &f->region->tides;
    point_result *p = &f->points[index];
    const tide_station *s =
        has_tides(f) && p->point.kind == POINT_COAST ? tide_station_near(all, p->point.at) : NULL;
    if (!s)
        return TSU_OK;
    if (!f->tide_knots_m &&
        !(f->tide_knots_m = (float **)calloc(all->count, sizeof *f->tide_knots_m)))
        return tsu_no_memory(err);
    float **knots_m = &f->tide_knots_m[s - all->items];
    const size_t count = (size_t)(f->setup.duration_s / KNOT_S) + 2;
    if (!*knots_m) {
        if (!(*knots_m = calloc(count, sizeof **knots_m)))
            return tsu_no_memory(err);
        for (size_t k = 0; k < count; k++)
            (*knots_m)[k] = (float)tide_level_m(s, f->setup.event->time_s + KNOT_S * (double)k);
    }
    f->stations[index].tide_knots_m = *knots_m;
    p->tide = (point_tide){.at_crest_m = NAN, .highest_m = NAN, .highest_s = NAN};
    memcpy(p->tide.station, s->name, sizeof p->tide.station);
    return TSU_OK;
}

static double tide_at(const forecast *f, const float *knots_m, double time_s)
{
    const double steps = fmin(time_s, f->setup.duration_s) / KNOT_S;
    const size_t k = (size_t)steps;
    return knots_m[k] + (steps - (double)k) * (knots_m[k + 1] - knots_m[k]);
}

/* Where the height at the coast is an estimate, the waves offshore are scaled to it. */
void tides_read_point(const forecast *f, size_t index)
{
    const float *knots_m = f->stations[index].tide_knots_m;
    point_result *p = &f->points[index];
    if (!knots_m ||
        !(p->max_height_m > 0.0 && p->max_height_s >= 0.0 && p->coastal_height_m >= 0.0))
        return;
    p->tide.at_crest_m = tide_at(f, knots_m, p->max_height_s);
    p->tide.highest_m = p->tide.at_crest_m + p->coastal_height_m;
    p->tide.highest_s = p->max_height_s;
    for (size_t i = 0; i < p->sample_count; i++) {
        const double time_s = (double)i * p->interval_s,
                     total_m = tide_at(f, knots_m, time_s) +
                               p->surface_m[i] * p->coastal_height_m / p->max_height_m;
        if (total_m > p->tide.highest_m && !(time_s < p->arrival_s)) {
            p->tide.highest_m = total_m;
            p->tide.highest_s = time_s;
        }
    }
}

void tides_clear(forecast *f)
{
    for (size_t k = 0; f->tide_knots_m && k < f->region->tides.count; k++)
        free(f->tide_knots_m[k]);
    free((void *)f->tide_knots_m);
}
