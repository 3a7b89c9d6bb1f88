#include <math.h>
#include <stdlib.h>

#include "scenarios/forecast/outlook.h"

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

/* Passes a sample on to the gauge and the ladder, as late as the real wave would bring it. */
static void observe(void *context, const solver_sample *now)
{
    station *s = context;
    if (s->ended)
        return;
    solver_sample late = *now;
    late.time_s += s->started ? s->delay_s : 0.0;
    if (!s->started)
        s->rest_m = now->surface_m - now->lift_m;
    s->started = true;
    s->ended = late.time_s > s->duration_s;
    s->feed.observe(s->feed.context, &late);
    ladder_add(&s->trace.ladder, late.time_s, now->surface_m - now->lift_m - s->rest_m);
}

static tsu_status place(forecast *f, size_t index, const gauge_setup *recording,
                        solver_probe *probe, tsu_error *err)
{
    const region *r = f->region;
    point_result *p = &f->points[index];
    station *s = &f->stations[index];
    region_placement found = region_place(r, p->point.at, p->point.kind);
    if (found.status == PLACED_ON_NO_WATER) { /* but the wave cannot come before it does nearby */
        p->doubt = DOUBT_WATER_UNRESOLVED;
        p->travel_time_s = due_travel_time_s(f, found.shore, mesh_centroid(r->mesh, found.shore));
        p->arrival_s = ladder_usual_arrival_s(p->travel_time_s);
    }
    tsu_status status = found.cell < 0 ? TSU_OK : gauge_create(recording, &s->gauge, err);
    if (!s->gauge)
        return status;
    p->sampled_at = found.at;
    p->moved_m = found.moved_m;
    p->depth_m = f->setup.solver.tide_m - r->mesh->bed_m[found.cell];
    p->resolved = region_resolution_m(r, found.cell) <= REGION_RESOLVING_M ||
                  (p->point.kind == POINT_LAND && region_flooding_resolved(r, found.cell));
    p->resolved = p->resolved && !(f->setup.linear && p->point.kind == POINT_LAND);
    p->travel_time_s = due_travel_time_s(f, found.cell, found.at);

    s->feed = gauge_probe(s->gauge, found.cell, found.at);
    s->delay_s = due_is_real(f) ? ladder_delay_s(p->travel_time_s) : 0.0;
    s->duration_s = f->setup.duration_s;
    s->far_off = found.status == PLACED_FAR_OFF;
    s->trace.ladder = ladder_start(f->setup.event ? p->travel_time_s + s->delay_s : 0.0);
    if (p->point.kind == POINT_COAST)
        s->site = shore_site_at(r, p->resolved ? found.cell : found.shore);
    *probe = (solver_probe){found.cell, found.at, observe, s};
    return tides_prepare_point(f, index, err);
}

static tsu_status place_all(forecast *f, const point_list *list, const gauge_setup *recording,
                            solver_probe *probes, size_t *probe_count, tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (size_t k = 0; status == TSU_OK && k < list->count; k++) {
        f->points[f->point_count++] = unobserved(&list->items[k], recording->interval_s);
        status = place(f, k, recording, &probes[*probe_count], err);
        *probe_count += f->stations[k].gauge != NULL;
    }
    return status;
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
    f->stations = calloc(list->count + 1, sizeof *f->stations);
    *probes = calloc(list->count + 1, sizeof **probes);
    if (!f->points || !f->stations || !*probes)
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

/* A laboratory's waves arrive by a threshold, and so do any for which a threshold has been set. */
static bool has_own_arrival(const forecast *f)
{
    return due_is_real(f) && f->setup.solver.arrival_threshold_m == REGION_USUAL_THRESHOLD_M;
}

static void read_gauge(const forecast *f, size_t index)
{
    station *s = &f->stations[index];
    point_result *p = &f->points[index];
    gauge_summary seen = gauge_summarise(s->gauge);
    seen.wet |= !s->started && p->depth_m > 0.0; /* a launched solver has yet to report */
    p->status = seen.wet ? POINT_OK : POINT_DRY;
    p->doubt = due_doubt(f, p->sampled_at, p->travel_time_s);
    if (p->doubt == DOUBT_CUT_OFF && !seen.wet) /* far inland, rather than in a closed bay */
        p->doubt = p->depth_m < 0.0 ? DOUBT_NONE : p->doubt;
    if (p->doubt == DOUBT_TOO_EARLY && water_time_s(f) >= f->setup.duration_s &&
        seen.first_peak_s > p->travel_time_s)
        p->doubt = DOUBT_NONE;
    if (p->doubt == DOUBT_NONE && s->far_off)
        p->doubt = DOUBT_WATER_UNRESOLVED;
    p->arrival_s = seen.arrival_s;
    p->first_peak_m = seen.first_peak_m;
    p->first_peak_s = seen.first_peak_s;
    p->max_height_m = seen.max_height_m;
    p->max_height_s = seen.max_height_s;
    p->max_depth_m = seen.max_depth_m;
    p->max_speed_m_s = seen.max_speed_m_s;
    p->range = outlook_of_point(f, index);
    p->surface_m = gauge_series(s->gauge, &p->sample_count);
    if (p->point.kind == POINT_COAST) {
        s->trace.sample = shore_sample(f, &s->site);
        if (p->resolved)
            s->trace.sample.own.highest_m = (float)p->max_height_m;
    }
    if (p->depth_m > 0.0 || p->point.kind == POINT_COAST)
        trace_judge(&s->trace, has_own_arrival(f), p);
    tides_read_point(f, index);
}

// NOLINTNEXTLINE(misc-no-recursion): a high member has none of its own
const point_result *forecast_points(forecast *f, size_t *count)
{
    for (size_t k = 0; k < f->point_count; k++)
        if (f->stations[k].gauge)
            read_gauge(f, k);
    const point_result *high = f->high && forecast_done(f) ? forecast_points(f->high, count) : NULL;
    for (size_t k = 0; high && k < f->point_count; k++)
        f->points[k].high_member_m =
            fmax(0.0, high[k].point.kind == POINT_COAST ? high[k].coastal_height_m
                                                        : high[k].max_height_m);
    *count = f->point_count;
    return f->points;
}

const point_trace *forecast_trace(const forecast *f, size_t index)
{
    return &f->stations[index].trace;
}
