#include "scenarios/forecast/reach.h"

#include <math.h>
#include <string.h>

#include "scenarios/forecast/source.h"
#include "solver/earth.h"

/* No derived rupture reaches further than this from its epicentre. */
static const double LONGEST_REACH_M = 2e6;

static bool names(const event *e, const region *r)
{
    for (size_t k = 0; k < e->region_count; k++)
        if (strcmp(e->regions[k], r->name) == 0)
            return true;
    return false;
}

static bool far_from(const mesh *m, double longitude, double latitude)
{
    mesh_point at = mesh_unwrap(m, (mesh_point){longitude, latitude});
    return !(earth_distance_m(at.x, at.y, fmax(m->bounds.west, fmin(m->bounds.east, at.x)),
                              fmax(m->bounds.south, fmin(m->bounds.north, at.y))) <
             LONGEST_REACH_M);
}

static bool plainly_off(const mesh *m, const event *e)
{
    if (m->coordinates == MESH_CARTESIAN)
        return true;
    return !e->faults && !e->slide && !e->uplift && far_from(m, e->longitude, e->latitude) &&
           (isnan(e->centroid.latitude) ||
            far_from(m, e->centroid.longitude, e->centroid.latitude));
}

static double sea_distance_m(const region *r, mesh_point at)
{
    int32_t cell = mesh_locate(r->locator, at);
    if (cell >= 0 && r->ground[cell] == REGION_SEA)
        return 0.0;
    double distance_m;
    return region_nearest_sea(r, at, 2.0 * LONGEST_REACH_M, &distance_m) >= 0 ? distance_m
                                                                              : INFINITY;
}

tsu_status forecast_reach(const region *r, const event *e, reach *out, tsu_error *err)
{
    *out = (reach){REACH_OFF_MESH, 0.0, NAN};
    if (e->region_count && !names(e, r))
        out->verdict = REACH_NOT_NAMED;
    else if (r->invented && (e->mode == EVENT_ACTUAL || !names(e, r)))
        out->verdict = REACH_INVENTED;
    if (out->verdict != REACH_OFF_MESH || plainly_off(r->mesh, e))
        return TSU_OK;
    double share;
    tsu_status status = source_share_on(r, e, &share, err);
    if (status == TSU_OK && share > 0.0)
        *out =
            (reach){REACH_RUNS, share, sea_distance_m(r, (mesh_point){e->longitude, e->latitude})};
    return status;
}
