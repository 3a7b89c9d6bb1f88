#include "solver/observe/gauge.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SAMPLES = 10000000, MOST_CRESTS = 64 };

/* A crest is a main one if it reaches this share of the highest in the record; a lower one ahead
 * of it is a ripple or a shoulder. It has passed once the water has fallen by the second share of
 * its height. */
static const double MAIN_CREST_SHARE = 0.25, CREST_FALL_SHARE = 0.3;

typedef struct {
    double height_m, time_s;
} crest;

struct gauge {
    gauge_setup setup;
    float *series;
    size_t count, capacity;

    bool started, on_land;
    double rest_m; /* the first surface, less the bed's lift */
    solver_sample last;
    gauge_summary summary;

    /* Crests that have passed, each higher than the one before: a lower one can never be first. */
    crest crests[MOST_CRESTS];
    int crest_count;
    crest rising; /* the highest water since the last of them */
};

tsu_status gauge_create(const gauge_setup *setup, gauge **out, tsu_error *err)
{
    *out = NULL;
    double intervals = setup->duration_s / setup->interval_s;
    if (!(setup->interval_s > 0.0) || !(intervals >= 0.0) || intervals > MOST_SAMPLES)
        return tsu_fail(err, TSU_INVALID,
                        "a series of %g s at intervals of %g s needs 1 to %d samples",
                        setup->duration_s, setup->interval_s, MOST_SAMPLES);
    gauge *g = calloc(1, sizeof *g);
    size_t capacity = (size_t)(intervals + 1e-9) + 1;
    float *series = malloc(capacity * sizeof *series);
    if (!g || !series) {
        free(g);
        free(series);
        return tsu_no_memory(err);
    }
    g->setup = *setup;
    g->series = series;
    g->capacity = capacity;
    g->summary = (gauge_summary){false, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    g->rising.height_m = -INFINITY;
    *out = g;
    return TSU_OK;
}

void gauge_destroy(gauge *g)
{
    if (!g)
        return;
    free(g->series);
    free(g);
}

/* Land counts as under water only once it is flooded. */
static bool is_wet(const gauge *g, const solver_sample *sample)
{
    return sample->depth_m > (g->on_land ? g->setup.flood_threshold_m : 0.0);
}

static void extend_series(gauge *g, const solver_sample *now)
{
    const solver_sample *last = &g->last;
    double span_s = now->time_s - last->time_s;
    for (; g->count < g->capacity; g->count++) {
        double time_s = (double)g->count * g->setup.interval_s;
        if (time_s > now->time_s + 1e-9 * g->setup.interval_s)
            break;
        double share = span_s > 0.0 ? (time_s - last->time_s) / span_s : 1.0;
        double surface_m = last->surface_m + share * (now->surface_m - last->surface_m);
        g->series[g->count] = is_wet(g, share < 0.5 ? last : now) ? (float)surface_m : NAN;
    }
}

/* How far the water is from rest: at sea, relative to the bed; on land, its depth. */
static double moved_m(const gauge *g, const solver_sample *sample)
{
    return g->on_land ? sample->depth_m : fabs(sample->surface_m - sample->lift_m - g->rest_m);
}

static void watch_arrival(gauge *g, const solver_sample *now)
{
    double threshold_m = g->on_land ? g->setup.flood_threshold_m : g->setup.arrival_threshold_m;
    double before_m = moved_m(g, &g->last), now_m = moved_m(g, now);
    if (isnan(g->summary.arrival_s) && now_m > threshold_m)
        g->summary.arrival_s = now->time_s - (now->time_s - g->last.time_s) *
                                                 (now_m - threshold_m) / (now_m - before_m);
}

static void watch_maxima(gauge *g, const solver_sample *now)
{
    gauge_summary *sum = &g->summary;
    sum->wet = true;
    if (!(now->surface_m <= sum->max_height_m)) {
        sum->max_height_m = now->surface_m;
        sum->max_height_s = now->time_s;
    }
    sum->max_depth_m = fmax(sum->max_depth_m, now->depth_m);
    sum->max_speed_m_s =
        fmax(sum->max_speed_m_s, sqrtf(now->u_m_s * now->u_m_s + now->v_m_s * now->v_m_s));
}

/* Crests are measured from still water or, on land, from the ground. */
static double crest_base_m(const gauge *g)
{
    return g->on_land ? g->rest_m + g->last.lift_m : 0.0;
}

static void watch_crests(gauge *g, const solver_sample *now)
{
    double highest_m = g->crest_count ? g->crests[g->crest_count - 1].height_m : -INFINITY;
    if (is_wet(g, now) && now->surface_m > g->rising.height_m && now->surface_m > highest_m)
        g->rising = (crest){now->surface_m, now->time_s};
    double height_m = g->rising.height_m - crest_base_m(g);
    if (!(height_m > g->setup.arrival_threshold_m) ||
        g->rising.height_m - now->surface_m < CREST_FALL_SHARE * height_m)
        return;
    if (g->crest_count == MOST_CRESTS) /* the earlier ones are the candidates */
        g->crest_count--;
    g->crests[g->crest_count++] = g->rising;
    g->rising.height_m = -INFINITY;
}

static void observe(void *context, const solver_sample *now)
{
    gauge *g = context;
    if (!g->started) {
        g->started = true;
        g->on_land = now->depth_m <= 0.0f;
        g->rest_m = now->surface_m - now->lift_m;
        g->last = *now;
    }
    extend_series(g, now);
    watch_arrival(g, now);
    if (is_wet(g, now))
        watch_maxima(g, now);
    watch_crests(g, now);
    g->last = *now;
}

solver_probe gauge_probe(gauge *g, int32_t cell, mesh_point at)
{
    return (solver_probe){cell, at, observe, g};
}

const float *gauge_series(const gauge *g, size_t *count)
{
    *count = g->count;
    return g->series;
}

gauge_summary gauge_summarise(const gauge *g)
{
    gauge_summary summary = g->summary;
    double base_m = crest_base_m(g);
    for (int i = 0; i < g->crest_count && isnan(summary.first_peak_m); i++)
        if (g->crests[i].height_m - base_m >= MAIN_CREST_SHARE * (summary.max_height_m - base_m)) {
            summary.first_peak_m = g->crests[i].height_m;
            summary.first_peak_s = g->crests[i].time_s;
        }
    return summary;
}
