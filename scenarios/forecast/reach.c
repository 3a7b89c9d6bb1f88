#include "scenarios/forecast/reach.h"

#include <math.h>
#include <string.h>

#include "scenarios/forecast/uplift.h"

/* No derived rupture reaches further than this from its epicentre. */
static const double LONGEST_REACH_M = 2e6;

static bool names(const event *e, const region *r)
{
    for (size_t k = 0; k < e->region_count; k++)
        if (strcmp(e->regions[k], r->name) == 0)
            return true;
    return false;
}

static double share_on_mesh(const region *r, const event *e, const rupture *faults)
{
    if (r->mesh->coordinates == MESH_CARTESIAN)
        return 0.0;
    return e->slide    ? region_contains(r, e->slide->at)
           : e->uplift ? uplift_examine(e->uplift, r->mesh, r->locator).share_on_mesh
                       : rupture_share_on(faults, r->mesh, r->locator);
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

reach forecast_reach(const region *r, const event *e, const rupture *faults)
{
    if (e->region_count && !names(e, r))
        return (reach){REACH_NOT_NAMED, 0.0, NAN};
    if (r->invented && (e->mode == EVENT_ACTUAL || !names(e, r)))
        return (reach){REACH_INVENTED, 0.0, NAN};
    double share = share_on_mesh(r, e, faults);
    if (!(share > 0.0))
        return (reach){REACH_OFF_MESH, 0.0, NAN};
    return (reach){REACH_RUNS, share, sea_distance_m(r, (mesh_point){e->longitude, e->latitude})};
}
