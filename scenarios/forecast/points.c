#include <math.h>
#include <stdlib.h>

#include "scenarios/forecast/state.h"

/* Of all series together; the default interval keeps within a fifth of it. */
static const double MOST_SAMPLES = 1e8;

/* One, two or five times a power of ten: a thousand samples or more, and two a minute. */
static double usual_interval_s(double duration_s, size_t points)
{
    double wanted_s = duration_s / 1000.0, decade = pow(10.0, floor(log10(wanted_s)));
    double round_s = decade * (wanted_s >= 5.0 * decade   ? 5.0
                               : wanted_s >= 2.0 * decade ? 2.0
                                                          : 1.0);
    double least_s = duration_s * (double)points / (0.2 * MOST_SAMPLES);
    return least_s > fmin(round_s, 30.0) ? ceil(least_s) : fmin(round_s, 30.0);
}

static point_result unobserved(const forecast_point *point, double interval_s)
{
    return (point_result){.point = *point,
                          .status = POINT_OUTSIDE,
                          .doubt = DOUBT_OUTSIDE,
                          .sampled_at = {NAN, NAN},
                          .moved_m = NAN,
                          .depth_m = NAN,
                          .travel_time_s = NAN,
                          .arrival_s = NAN,
                          .first_peak_m = NAN,
                          .first_peak_s = NAN,
                          .max_height_m = NAN,
                          .max_height_s = NAN,
                          .max_depth_m = NAN,
                          .max_speed_m_s = NAN,
                          .coastal_height_m = NAN,
                          .interval_s = interval_s};
}

static tsu_status place_all(forecast *f, const point_list *list, const gauge_setup *recording,
                            solver_probe *probes, size_t *probe_count, tsu_error *err)
{
    const region *r = f->region;
    for (size_t k = 0; k < list->count; k++) {
        point_result *p = &f->points[f->point_count++];
        *p = unobserved(&list->items[k], recording->interval_s);
        region_placement place = region_place(r, p->point.at, p->point.kind);
        if (place.status != PLACED_IN_CELL)
            continue;
        tsu_status status = gauge_create(recording, &f->gauges[k], err);
        if (status != TSU_OK)
            return status;
        probes[(*probe_count)++] = gauge_probe(f->gauges[k], place.cell, place.at);
        p->sampled_at = place.at;
        p->moved_m = place.moved_m;
        p->depth_m = f->setup.solver.tide_m - r->mesh->bed_m[place.cell];
        p->resolved = region_resolution_m(r, place.cell) <= REGION_RESOLVING_M ||
                      (p->point.kind == POINT_LAND && region_flooding_resolved(r, place.cell));
        if (p->point.kind == POINT_COAST)
            f->offshore[k] = region_offshore_cell(r, place.cell);
        p->travel_time_s = outlook_travel_time_s(f, place.cell, place.at);
    }
    return TSU_OK;
}

static tsu_status equip(forecast *f, const point_list *list, solver_probe **probes,
                        size_t *probe_count, tsu_error *err)
{
    const forecast_setup *setup = &f->setup;
    gauge_setup recording = {setup->series_interval_s, setup->duration_s,
                             setup->solver.arrival_threshold_m, setup->solver.flood_threshold_m};
    if (recording.interval_s == 0.0)
        recording.interval_s = usual_interval_s(setup->duration_s, list->count);
    if (setup->duration_s / recording.interval_s * (double)list->count > MOST_SAMPLES)
        return tsu_fail(err, TSU_TOO_LARGE,
                        "the series would hold over %g samples; lengthen series_interval_s",
                        MOST_SAMPLES);
    f->points = calloc(list->count + 1, sizeof *f->points);
    f->gauges = calloc(list->count + 1, sizeof(gauge *));
    f->offshore = calloc(list->count + 1, sizeof *f->offshore);
    *probes = calloc(list->count + 1, sizeof **probes);
    if (!f->points || !f->gauges || !f->offshore || !*probes)
        return tsu_no_memory(err);
    return place_all(f, list, &recording, *probes, probe_count, err);
}

tsu_status points_prepare(forecast *f, solver_probe **probes, size_t *probe_count, tsu_error *err)
{
    *probes = NULL;
    *probe_count = 0;
    point_list list = {0};
    tsu_status status = point_list_merge(&list, &f->region->points, err);
    if (status == TSU_OK && f->setup.event)
        status = point_list_merge(&list, &f->setup.event->points, err);
    if (status == TSU_OK)
        status = point_list_merge(&list, &f->setup.points, err);
    if (status == TSU_OK)
        status = equip(f, &list, probes, probe_count, err);
    point_list_free(&list);
    return status;
}

static double coastal_height_m(const forecast *f, const point_result *p, int32_t offshore)
{
    double own_m = forecast_coastal_height_m(p->max_height_m, p->depth_m, p->resolved);
    double depth_m = f->setup.solver.tide_m - f->region->mesh->bed_m[offshore];
    if (depth_m <= p->depth_m)
        return own_m;
    double height_m = solver_read_cell(f->solver, FIELD_MAX_HEIGHT_M, offshore);
    return fmax(own_m, forecast_coastal_height_m(height_m, depth_m, false));
}

static void read_gauge(const forecast *f, size_t index)
{
    const gauge *g = f->gauges[index];
    point_result *p = &f->points[index];
    gauge_summary seen = gauge_summarise(g);
    p->status = seen.wet ? POINT_OK : POINT_DRY;
    p->doubt = outlook_doubt(f, p->travel_time_s);
    if (p->doubt == DOUBT_CUT_OFF && !seen.wet) /* far inland, rather than in a closed bay */
        p->doubt = p->depth_m < 0.0 ? DOUBT_NONE : p->doubt;
    if (p->doubt == DOUBT_TOO_EARLY && forecast_done(f) && seen.first_peak_s > p->travel_time_s)
        p->doubt = DOUBT_NONE;
    p->arrival_s = seen.arrival_s;
    p->first_peak_m = seen.first_peak_m;
    p->first_peak_s = seen.first_peak_s;
    p->max_height_m = seen.max_height_m;
    p->max_height_s = seen.max_height_s;
    p->max_depth_m = seen.max_depth_m;
    p->max_speed_m_s = seen.max_speed_m_s;
    if (p->point.kind == POINT_COAST)
        p->coastal_height_m = coastal_height_m(f, p, f->offshore[index]);
    p->surface_m = gauge_series(g, &p->sample_count);
}

const point_result *forecast_points(forecast *f, size_t *count)
{
    for (size_t k = 0; k < f->point_count; k++)
        if (f->gauges[k])
            read_gauge(f, k);
    *count = f->point_count;
    return f->points;
}
