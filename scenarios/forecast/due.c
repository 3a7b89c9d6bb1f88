/* When the wave is due, and so whether a quiet record means a quiet sea. */
#include <math.h>
#include <stdlib.h>

#include "scenarios/forecast/state.h"
#include "solver/earth.h"
#include "solver/observe/travel_time.h"

/* A modelled wave runs a little behind its ray, round headlands and over coarse shelves. */
static const double RAY_MARGIN = 1.05;

/* The first crest follows the front by less than this even from the greatest ruptures. */
static const double LONGEST_CREST_S = 1800.0;

/* Land further than this from the sea has no travel time. */
static const double INLAND_M = 1e5;

/* Water that is too narrow for the mesh makes a wave too short to be a threat further than this. */
static const double LOST_WATER_REACH_M = 150e3;

/* The time in which a wave crosses the main part of the source, taken as a square. */
static double crossing_s(const mesh *m, const prepared_source *source)
{
    double area_m2 = 0.0, volume_m3 = 0.0;
    for (int32_t i = 0; i < source->main_count; i++) {
        double cell_m2 = mesh_area_m2(m, source->main_cells[i]);
        area_m2 += cell_m2;
        volume_m3 -= cell_m2 * m->bed_m[source->main_cells[i]];
    }
    return sqrt(area_m2 * area_m2 / (GRAVITY_M_S2 * volume_m3));
}

tsu_status due_prepare(forecast *f, tsu_error *err)
{
    const mesh *m = f->region->mesh;
    const prepared_source *source = &f->source;
    if (source->main_count == 0)
        return TSU_OK;
    f->crest_s = fmin(LONGEST_CREST_S, source->end_s + crossing_s(m, source));
    f->travel_s = malloc((size_t)m->node_count * sizeof *f->travel_s);
    if (!f->travel_s)
        return tsu_no_memory(err);
    travel_origin origin = {source->rupture.faults, source->rupture.fault_count, source->main_cells,
                            source->main_count};
    return travel_march(f->region->travel, f->region->locator, &origin, f->travel_s, err);
}

double due_travel_time_s(const forecast *f, int32_t cell, mesh_point at)
{
    const region *r = f->region;
    if (!f->travel_s)
        return NAN;
    if (r->ground[cell] != REGION_SEA) {
        cell = region_nearest_sea(r, at, INLAND_M, NULL);
        if (cell < 0)
            return NAN;
        at = mesh_centroid(r->mesh, cell);
    }
    return travel_time_at(r->mesh, f->travel_s, cell, at);
}

bool due_is_real(const forecast *f)
{
    return f->setup.event && f->region->mesh->coordinates == MESH_GEOGRAPHIC;
}

static bool is_near_lost_water(const forecast *f, mesh_point at)
{
    const mesh_point lost = f->source.lost_water_at;
    return f->source.loses_water &&
           earth_distance_m(at.x, at.y, lost.x, lost.y) < LOST_WATER_REACH_M;
}

forecast_doubt due_doubt(const forecast *f, mesh_point at, double travel_time_s)
{
    /* The highest wave is often not the first. */
    if (f->source.about.doubt == DOUBT_NONE && water_time_s(f) < f->setup.duration_s)
        return DOUBT_TOO_EARLY;
    return due_doubt_by(f, at, travel_time_s, f->setup.duration_s);
}

forecast_doubt due_doubt_by(const forecast *f, mesh_point at, double travel_time_s, double by_s)
{
    if (f->source.about.doubt != DOUBT_NONE)
        return f->source.about.doubt;
    if (is_near_lost_water(f, at))
        return DOUBT_WATER_UNRESOLVED;
    /* A source too weak to count as an arrival right above it leaves nothing to wait for. */
    double strength_m = fmax(f->source.peak_m, f->source.finest_peak_m);
    if (!f->travel_s || strength_m < f->setup.solver.arrival_threshold_m)
        return DOUBT_NONE;
    if (isnan(travel_time_s))
        return DOUBT_CUT_OFF;
    return by_s < RAY_MARGIN * travel_time_s + f->crest_s ? DOUBT_TOO_EARLY : DOUBT_NONE;
}
