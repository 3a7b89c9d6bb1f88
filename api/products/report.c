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
    return (verdict){level_rank(r->levels, height_m, runup_m, !doubt), doubt};
}

verdict report_zone_verdict(const report *r, const zone_result *zone)
{
    double runup_m = zone->resolved ? zone->max_runup_m : NAN;
    return judge(r, zone->coastal_height_m, runup_m, forecast_doubt_name(zone->doubt));
}

verdict report_run_verdict(const report *r)
{
    verdict whole = r->whole ? report_zone_verdict(r, r->whole) : judge(r, NAN, NAN, "unfinished");
    for (size_t i = 0; i < r->zone_count; i++) {
        int rank = report_zone_verdict(r, &r->zones[i]).rank;
        if (rank > 0 && rank > whole.rank)
            whole.rank = rank; /* by a run-up that only this zone resolves */
    }
    return whole;
}

double report_point_height_m(const point_result *point)
{
    return isnan(point->coastal_height_m) ? point->max_height_m : point->coastal_height_m;
}

verdict report_point_verdict(const report *r, const point_result *point)
{
    if (point->status == POINT_OUTSIDE)
        return (verdict){LEVEL_UNDETERMINED, forecast_doubt_name(DOUBT_OUTSIDE)};

    /* A coarse cell is as high as the hills behind a town, so that it stays dry says nothing of
     * the town, unless no coast of the region is threatened at all. */
    const char *doubt = forecast_doubt_name(point->doubt);
    if (!doubt && point->status == POINT_DRY && !point->resolved && report_run_verdict(r).rank != 0)
        doubt = "land_unresolved";
    return judge(r, report_point_height_m(point), NAN, doubt);
}
