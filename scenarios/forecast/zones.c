#include <math.h>
#include <stdlib.h>

#include "scenarios/forecast/outlook.h"
#include "solver/observe/travel_time.h"

tsu_status zones_prepare(forecast *f, const float *surface_m, tsu_error *err)
{
    const mesh *m = f->region->mesh;
    uint8_t *kinds = f->cell_kinds = calloc((size_t)m->cell_count, sizeof *kinds);
    f->zones = calloc(f->region->zone_count + 1, sizeof *f->zones);
    if (!kinds || !f->zones)
        return tsu_no_memory(err);
    const float tide_m = (float)f->setup.solver.tide_m;
    for (int32_t c = 0; c < m->cell_count; c++) {
        if (surface_m[c] > m->bed_m[c] - tide_m)
            continue;
        kinds[c] = CELL_LAND;
        for (int k = 0; k < 3; k++)
            if (m->across[c][k] >= 0 && kinds[m->across[c][k]] == CELL_WATER)
                kinds[m->across[c][k]] = CELL_SHORE;
    }
    return TSU_OK;
}

static bool stays_dry(const forecast *f, int32_t cell)
{
    return f->cell_kinds[cell] == CELL_LAND && isnan(water_read_cell(f, FIELD_MAX_DEPTH_M, cell));
}

/* What one cell adds to the zones that hold it. Most add nothing, and then it is false. */
static bool observe_cell(const forecast *f, int32_t cell, zone_result *seen, double *travel_s)
{
    const region *r = f->region;
    const mesh *m = r->mesh;
    if (f->cell_kinds[cell] == CELL_WATER || stays_dry(f, cell))
        return false;
    double height_m = water_read_cell(f, FIELD_MAX_HEIGHT_M, cell);
    *seen = (zone_result){.max_depth_m = NAN, .max_runup_m = NAN, .arrival_s = NAN};
    *travel_s = NAN;
    if (f->cell_kinds[cell] == CELL_SHORE) {
        const shore_site *site = shore_find(r->shore, cell);
        seen->coastal_height_m = site ? shore_height_m(f, site) : height_m;
        if (f->travel_s)
            *travel_s = travel_time_at(m, f->travel_s, cell, mesh_centroid(m, cell));
        return true;
    }
    seen->coastal_height_m = height_m;
    seen->flooded_km2 = 1e-6 * mesh_area_m2(m, cell);
    seen->max_depth_m = water_read_cell(f, FIELD_MAX_DEPTH_M, cell);
    seen->arrival_s = water_read_cell(f, FIELD_ARRIVAL_S, cell);
    for (int k = 0; k < 3; k++)
        if (m->across[cell][k] >= 0 && stays_dry(f, m->across[cell][k]))
            seen->max_runup_m = height_m;
    return true;
}

/* What a zone needs beside its result until every cell has been seen. */
typedef struct {
    double highest_flood_m;
    double shore_travel_s; /* summed over */
    int shore_cells;
} tally;

static void add_cell(zone_result *zone, tally *sums, const zone_result *seen, double travel_s)
{
    zone->flooded_km2 += seen->flooded_km2;
    zone->max_depth_m = fmax(zone->max_depth_m, seen->max_depth_m);
    zone->max_runup_m = fmax(zone->max_runup_m, seen->max_runup_m);
    zone->arrival_s = fmin(zone->arrival_s, seen->arrival_s);
    zone->coastal_height_m = fmax(zone->coastal_height_m, seen->coastal_height_m);
    if (seen->flooded_km2 > 0.0)
        sums->highest_flood_m = fmax(sums->highest_flood_m, seen->coastal_height_m);
    if (!isnan(travel_s)) {
        sums->shore_travel_s += travel_s;
        sums->shore_cells++;
    }
}

/* The region is never lower or surer than its points. */
static void add_points(forecast *f, zone_result *whole)
{
    size_t count;
    const point_result *points = forecast_points(f, &count);
    for (const point_result *p = points; p < points + count; p++) {
        double height_m = p->point.kind == POINT_COAST ? p->coastal_height_m : p->max_height_m;
        whole->coastal_height_m = fmax(whole->coastal_height_m, height_m);
        if (p->doubt == DOUBT_TOO_EARLY && whole->doubt == DOUBT_NONE)
            whole->doubt = DOUBT_TOO_EARLY;
    }
}

static double mean_travel_s(const tally *sums, double otherwise_s)
{
    return sums->shore_cells ? sums->shore_travel_s / sums->shore_cells : otherwise_s;
}

static void survey_zones(forecast *f)
{
    const region *r = f->region;
    const size_t whole = r->zone_count;
    tally sums[REGION_MAX_ZONES + 1];
    for (size_t z = 0; z <= whole; z++) {
        const region_zone *zone = z < whole ? &r->zones[z] : &r->whole;
        sums[z] = (tally){.highest_flood_m = NAN};
        f->zones[z] = (zone_result){.name = zone->name,
                                    .resolved = zone->resolved && !f->setup.linear,
                                    .resolution_m = zone->resolution_m,
                                    .max_depth_m = NAN,
                                    .max_runup_m = NAN,
                                    .arrival_s = NAN,
                                    .coastal_height_m = NAN};
    }
    for (int32_t c = 0; c < r->mesh->cell_count; c++) {
        zone_result seen;
        double travel_s;
        if (!observe_cell(f, c, &seen, &travel_s))
            continue;
        for (size_t z = 0; z <= whole; z++)
            if (z == whole || region_zone_holds(r, &r->zones[z], c))
                add_cell(&f->zones[z], &sums[z], &seen, travel_s);
    }
    for (size_t z = 0; z <= whole; z++) {
        if (isnan(f->zones[z].max_runup_m)) /* all its land is under water, or none */
            f->zones[z].max_runup_m = sums[z].highest_flood_m;
        const mesh_bounds box = (z < whole ? &r->zones[z] : &r->whole)->bounds;
        mesh_point at = {0.5 * (box.west + box.east), 0.5 * (box.south + box.north)};
        f->zones[z].doubt =
            due_doubt(f, z == whole && f->source.loses_water ? f->source.lost_water_at : at,
                      mean_travel_s(&sums[z], mean_travel_s(&sums[whole], 0.0)));
    }
    for (size_t k = r->shore->beside_land; k < r->shore->count; k++)
        f->zones[whole].coastal_height_m =
            fmax(f->zones[whole].coastal_height_m, shore_height_m(f, &r->shore->sites[k]));
    add_points(f, &f->zones[whole]);
    f->zones[whole].range = outlook_of_whole(f);
}

const zone_result *forecast_zones(forecast *f, size_t *count)
{
    *count = f->region->zone_count + 1;
    survey_zones(f);
    if (!f->high || !forecast_done(f))
        return f->zones;
    survey_zones(f->high);
    for (size_t z = 0; z < *count; z++) {
        const zone_result *high = &f->high->zones[z];
        f->zones[z].high_member.coastal_height_m = high->coastal_height_m;
        f->zones[z].high_member.flooded_km2 = high->flooded_km2;
        f->zones[z].high_member.max_depth_m = high->max_depth_m;
        f->zones[z].high_member.max_runup_m = high->max_runup_m;
    }
    return f->zones;
}
