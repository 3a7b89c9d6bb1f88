#include "api/products/report.h"

#include <math.h>
#include <string.h>

/* What keeps every level of the run from being final, or NULL. */
static const char *run_doubt(const report *r)
{
    if (r->complete && r->source)
        return forecast_doubt_name(r->source->doubt);
    bool active = strcmp(r->state, "queued") == 0 || strcmp(r->state, "running") == 0;
    return active ? "unfinished" : "stopped";
}

static verdict judge(const report *r, double height_m, double runup_m, const char *own_doubt)
{
    const char *doubt = run_doubt(r);
    if (!doubt)
        doubt = own_doubt;
    return (verdict){level_rank(r->levels, height_m, runup_m, !doubt), doubt, 0, false};
}

/* The ensemble speaks while a level is in doubt, or always if the centre has set a percentile. It
 * can show a threat, but never the absence of one. */
static verdict with_outlook(const report *r, verdict own, const height_range *range, double lean)
{
    const double percentile = r->levels->percentile;
    if (!range_is_known(range) || !(own.doubt || percentile > 0))
        return own;
    double height_m = percentile > 0 ? range_height_m(range, percentile / 100)
                                     : lean * range->quantile_m[RANGE_MEDIAN];
    int rank = level_rank(r->levels, height_m, NAN, false);
    return rank > own.rank ? (verdict){rank, own.doubt, 0, true} : own;
}

double report_observed_m(const report *r, const area_result *area, const point_result *point)
{
    for (const gauge_reading *g = r->readings; g < r->readings + r->reading_count; g++)
        if (area ? strcmp(g->area, area->id) == 0
                 : !point || strcmp(g->station, point->point.id) == 0)
            return g->height_m;
    return NAN;
}

/* What has been measured can raise a level, and never lowers one. */
static verdict with_observed(const report *r, verdict own, double height_m)
{
    int rank = level_rank(r->levels, height_m, NAN, false);
    return rank > own.rank ? (verdict){rank, own.doubt, 0, false} : own;
}

static double lean_of(const report *r, bool estimated)
{
    return estimated ? r->levels->lean : 1;
}

static double point_lean(const report *r, const point_result *p)
{
    return lean_of(r, p->point.kind == POINT_COAST && !p->resolved);
}

/* A run that is complete is still too early where it ended before the wave had come. */
static bool tells(const report *r, const char *doubt)
{
    return r->complete && !(doubt && strcmp(doubt, forecast_doubt_name(DOUBT_TOO_EARLY)) == 0);
}

bool report_can_tell(const report *r)
{
    return r->whole && tells(r, forecast_doubt_name(r->whole->doubt));
}

static verdict no_lower_than(verdict own, const report *earlier, verdict before)
{
    if (before.rank <= 0 || before.rank <= own.rank)
        return own;
    return (verdict){before.rank, own.doubt, earlier->revision, before.from_outlook};
}

const point_result *report_find_point(const report *r, const point_result *like, size_t hint)
{
    for (size_t i = 0; i < r->point_count; i++) {
        const point_result *p = &r->points[(hint + i) % r->point_count];
        if (strcmp(p->point.id, like->point.id) == 0)
            return p;
    }
    return NULL;
}

const area_result *report_find_area(const report *r, const area_result *like, size_t hint)
{
    for (size_t i = 0; i < r->area_count; i++) {
        const area_result *a = &r->areas[(hint + i) % r->area_count];
        if (strcmp(a->id, like->id) == 0)
            return a;
    }
    return NULL;
}

const zone_result *report_find_zone(const report *r, const zone_result *like)
{
    for (size_t i = r->zone_count; i-- > 0;)
        if (strcmp(r->zones[i].name, like->name) == 0)
            return &r->zones[i];
    return NULL;
}

static verdict own_zone_verdict(const report *r, const zone_result *zone)
{
    double runup_m = zone->resolved ? zone->max_runup_m : NAN;
    verdict own = judge(r, lean_of(r, !zone->resolved) * zone->coastal_height_m, runup_m,
                        forecast_doubt_name(zone->doubt));
    return with_outlook(r, own, &zone->range, r->levels->lean);
}

static verdict own_run_verdict(const report *r)
{
    verdict whole = r->whole ? own_zone_verdict(r, r->whole) : judge(r, NAN, NAN, "unfinished");
    for (size_t i = 0; i < r->zone_count; i++) {
        int rank = own_zone_verdict(r, &r->zones[i]).rank;
        if (rank > 0 && rank > whole.rank)
            whole.rank = rank; /* by a run-up that only this zone resolves */
    }
    return with_observed(r, whole, report_observed_m(r, NULL, NULL));
}

double report_point_height_m(const point_result *point)
{
    return isnan(point->coastal_height_m) ? point->max_height_m : point->coastal_height_m;
}

static verdict own_point_verdict(const report *r, const point_result *point)
{
    if (point->status == POINT_OUTSIDE)
        return (verdict){LEVEL_UNDETERMINED,
                         forecast_doubt_name(point->doubt ? point->doubt : DOUBT_OUTSIDE), 0,
                         false};

    /* A coarse cell is as high as the hills behind a town, so that it stays dry says nothing of
     * the town, unless no coast of the region is threatened at all. */
    const char *doubt = forecast_doubt_name(point->doubt);
    if (!doubt && point->status == POINT_DRY && !point->resolved && own_run_verdict(r).rank != 0)
        doubt = "land_unresolved";
    verdict own = judge(r, point_lean(r, point) * report_point_height_m(point), NAN, doubt);
    own = with_outlook(r, own, &point->range, lean_of(r, point->point.kind == POINT_COAST));
    return with_observed(r, own, report_observed_m(r, NULL, point));
}

static verdict own_area_verdict(const report *r, const area_result *a)
{
    verdict own =
        judge(r, lean_of(r, !a->resolved) * a->height_m, NAN, forecast_doubt_name(a->doubt));
    own = with_outlook(r, own, &a->range, r->levels->lean);
    return with_observed(r, own, report_observed_m(r, a, NULL));
}

point_span report_point_threat(const report *r, const point_result *p)
{
    double least_m = r->levels->bands[1].from_m / point_lean(r, p);
    if (!(p->spans[0].height_m > 0 && report_point_height_m(p) >= least_m))
        return (point_span){NAN, NAN, NAN};
    int k = 0;
    while (k + 1 < POINT_SPANS && p->spans[k].height_m > least_m)
        k++;
    return p->spans[k];
}

/* Each of these looks back through the earlier runs, as far as one that could tell. */

verdict report_run_verdict(const report *r)
{
    verdict v = own_run_verdict(r), last = v;
    for (; r->earlier && !tells(r, last.doubt); r = r->earlier)
        v = no_lower_than(v, r->earlier, last = own_run_verdict(r->earlier));
    return v;
}

verdict report_zone_verdict(const report *r, const zone_result *zone)
{
    verdict v = own_zone_verdict(r, zone), last = v;
    for (; r->earlier && !tells(r, last.doubt); r = r->earlier)
        if (report_find_zone(r->earlier, zone)) {
            last = own_zone_verdict(r->earlier, report_find_zone(r->earlier, zone));
            v = no_lower_than(v, r->earlier, last);
        }
    return v;
}

verdict report_area_verdict(const report *r, const area_result *area)
{
    verdict v = own_area_verdict(r, area), last = v;
    size_t hint = r->earlier ? (size_t)(area - r->areas) : 0;
    for (; r->earlier && !tells(r, last.doubt); r = r->earlier) {
        const area_result *before = report_find_area(r->earlier, area, hint);
        if (before)
            v = no_lower_than(v, r->earlier, last = own_area_verdict(r->earlier, before));
    }
    return v;
}

verdict report_point_verdict(const report *r, const point_result *point)
{
    verdict v = own_point_verdict(r, point), last = v;
    size_t hint = r->earlier ? (size_t)(point - r->points) : 0;
    for (; r->earlier && !tells(r, last.doubt); r = r->earlier) {
        const point_result *before = report_find_point(r->earlier, point, hint);
        if (before)
            v = no_lower_than(v, r->earlier, last = own_point_verdict(r->earlier, before));
    }
    return v;
}
