/* Where on the mesh a point is sampled. */
#include <math.h>

#include "scenarios/region/walk.h"
#include "solver/earth.h"

/* A coarse mesh misplaces its shore by up to NEAR cells. A port that is further from its sea than
 * that is on water that the mesh lacks, and beyond FAR cells the sea says nothing of it. Positions
 * are themselves a few kilometres out, so these are never less than the lengths beside them. */
static const double NEAR_CELLS = 2.5, NEAR_M = 5e3, FAR_CELLS = 5.0, FAR_M = 15e3;

/* However coarse the mesh, this much land may part two seas. */
static const double FARTHEST_M = 35e3, SEARCH_M = 100e3;

static bool is_sea(const void *context, int32_t cell)
{
    return ((const region *)context)->ground[cell] == REGION_SEA;
}

/* Cells of kilometres have no true shallows: a wave only crawls and dies in theirs. */
bool region_is_open_sea(const region *r, int32_t cell)
{
    for (int k = 0; k < 3; k++)
        if (r->mesh->across[cell][k] >= 0 && !is_sea(r, r->mesh->across[cell][k]))
            return false;
    double least_m =
        fmax(50.0 * r->flood_threshold_m, fmin(5.0, 1e-3 * region_cell_size_m(r, cell)));
    return is_sea(r, cell) && r->mesh->bed_m[cell] <= -least_m;
}

static double distance_m(const mesh *m, mesh_point at, int32_t cell)
{
    mesh_point to = mesh_centroid(m, cell);
    return m->coordinates == MESH_CARTESIAN ? hypot(to.x - at.x, to.y - at.y)
                                            : earth_distance_m(at.x, at.y, to.x, to.y);
}

int32_t region_nearest_sea(const region *r, mesh_point at, double reach_m, double *away_m)
{
    int32_t cell = mesh_nearest(r->locator, at, reach_m, is_sea, r);
    if (cell >= 0 && away_m)
        *away_m = distance_m(r->mesh, at, cell);
    return cell;
}

static bool is_another_sea(const void *context, int32_t cell)
{
    const sea_walk *w = context;
    return is_sea(w->region, cell) && !walk_has_seen(w, cell);
}

/* Whether a sea that is not joined to a cell's by any short way is nearly as close to a place. */
static bool lies_between_seas(const region *r, mesh_point at, int32_t cell, double away_m)
{
    sea_walk w;
    walk_start(&w, r, cell);
    const struct walk_step *step;
    while ((step = walk_next(&w)) && step->path_m < 5.0 * away_m)
        continue;
    /* A walk that has ended among small cells has shown nothing. */
    return w.count < WALK_MAX_CELLS &&
           mesh_nearest(r->locator, at, 1.3 * away_m, is_another_sea, &w) >= 0;
}

/* The open sea that is nearest by water, or the cell itself if there is none within reach. */
static int32_t out_to_open_sea(const region *r, int32_t cell, double reach_m)
{
    sea_walk w;
    walk_start(&w, r, cell);
    for (const struct walk_step *step; (step = walk_next(&w)) && step->path_m <= reach_m;)
        if (region_is_open_sea(r, step->cell))
            return step->cell;
    return cell;
}

region_placement region_place(const region *r, mesh_point at, point_kind kind)
{
    at = mesh_unwrap(r->mesh, at);
    region_placement outside = {PLACED_OUTSIDE, -1, -1, at, NAN};
    int32_t here = mesh_locate(r->locator, at);
    if (here >= 0 && (kind != POINT_COAST || region_is_open_sea(r, here)))
        return (region_placement){PLACED_IN_CELL, here, here, at, 0.0};
    /* A mesh of the user's own may stop at the shore, and leave its ports just off it. */
    mesh_bounds box = r->mesh->bounds;
    bool in_bounds = at.x >= box.west && at.x <= box.east && at.y >= box.south && at.y <= box.north;
    if (kind != POINT_COAST || (here < 0 && !in_bounds))
        return outside;

    double away_m = 0.0;
    int32_t shore =
        here >= 0 && is_sea(r, here) ? here : region_nearest_sea(r, at, SEARCH_M, &away_m);
    if (shore < 0 || (here < 0 && away_m > 3.0 * region_cell_size_m(r, shore)))
        return outside;
    double resolution_m = region_resolution_m(r, shore),
           far_m = fmax(FAR_M, FAR_CELLS * resolution_m);
    if (away_m > fmin(far_m, FARTHEST_M) ||
        (away_m > 1.5 * resolution_m && lies_between_seas(r, at, shore, away_m)))
        return (region_placement){PLACED_ON_NO_WATER, -1, shore, at, NAN};

    int32_t cell = out_to_open_sea(r, shore, far_m);
    if (cell == here)
        return (region_placement){PLACED_IN_CELL, here, here, at, 0.0};
    bool near = away_m <= fmax(NEAR_M, NEAR_CELLS * resolution_m);
    return (region_placement){near ? PLACED_IN_CELL : PLACED_FAR_OFF, cell, shore,
                              mesh_centroid(r->mesh, cell), distance_m(r->mesh, at, cell)};
}
