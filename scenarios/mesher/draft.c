#include "scenarios/mesher/draft.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "scenarios/mesher/terrain.h"
#include "solver/earth.h"

/* Each zone's cells are a third of the last's, and it is this many of them across. */
static const double OCEAN_COAST_M = 6000.0, STEP = 3.0, CELLS_ACROSS = 90.0, FINEST_M = 20.0;

/* Cells somewhat smaller than the data still gain, since the scheme damps less on them. */
static const double DATA_SHARE = 0.75;

/* Outlines run overland, along the divides between the oceans. The first that holds a place counts,
 * and the rest of the world faces the Pacific. */
static const struct {
    const char *name;
    size_t count;
    mesh_point outline[24];
} OCEANS[] = {
    {"mediterranean",
     8,
     {{-5.6, 30.6},
      {37, 30.6},
      {42, 41},
      {42, 47.5},
      {3, 47.5},
      {0, 42.5},
      {-5.6, 40},
      {-5.6, 35}}},
    {"atlantic",
     18,
     {{-100, 70},
      {-100, 19.5},
      {-94.5, 17.2},
      {-90, 15},
      {-85.5, 12.5},
      {-83.3, 9.5},
      {-81, 8.5},
      {-79.7, 9.15},
      {-78.5, 9.1},
      {-77.2, 7.7},
      {-76, 5},
      {-67, -20},
      {-70, -45},
      {-69, -53},
      {-67.3, -56},
      {-67.3, -65},
      {20, -65},
      {32, 70}}},
    {"indian",
     14,
     {{20, -55},
      {130, -55},
      {130, -9},
      {119, -8.6},
      {112, -7.6},
      {106, -6.5},
      {104, -4.5},
      {98.5, 2.5},
      {102, 3.5},
      {99, 9},
      {99.3, 12},
      {99, 20},
      {99, 31},
      {30, 31}}},
};

static const char *ocean_facing(mesh_point at)
{
    if (at.y > (fabs(at.x + 33.0) < 64.0 ? 68.0 : 61.7)) /* beyond the Atlantic, or the Pacific */
        return "arctic";
    for (size_t k = 0; k < sizeof OCEANS / sizeof *OCEANS; k++) {
        const region_area ocean = {
            .ring_count = 1,
            .rings = &(area_ring){
                (mesh_point *)OCEANS[k].outline, OCEANS[k].count, {-100, 130, -65, 70}, false}};
        if (area_distance_m(&ocean, MESH_GEOGRAPHIC, at, 0.0) == 0.0)
            return OCEANS[k].name;
    }
    return "pacific";
}

static double rounded(double value, int digits)
{
    double unit = pow(10.0, floor(log10(value)) + 1 - digits);
    return unit * rint(value / unit);
}

static json_t *bounds_around(mesh_point at, double across_m)
{
    double north = 0.5 * across_m / (EARTH_RADIUS_M * RADIANS_PER_DEGREE),
           east = north / cos(RADIANS_PER_DEGREE * at.y);
    return json_pack("{sf sf sf sf}", "west", rint(1e4 * longitude_near(at.x - east, 0.0)) / 1e4,
                     "east", rint(1e4 * longitude_near(at.x + east, 0.0)) / 1e4, "south",
                     rint(1e4 * (at.y - north)) / 1e4, "north", rint(1e4 * (at.y + north)) / 1e4);
}

/* The spacing of the data that count at the place, and whether there is sea near it. */
static tsu_status survey(const terrain *t, mesh_point at, double *data_m, tsu_error *err)
{
    for (size_t k = 0; k < t->count; k++) {
        const grid *g = t->layers[k].grid;
        if (g && !isnan(grid_sample(g, at)))
            *data_m = EARTH_RADIUS_M * RADIANS_PER_DEGREE *
                      fmax(g->step.y, g->step.x * cos(RADIANS_PER_DEGREE * at.y));
    }
    for (int row = -20; row <= 20; row++)
        for (int column = -20; column <= 20; column++)
            if (terrain_sample(t, t->count, (mesh_point){at.x + 0.01 * column, at.y + 0.01 * row}) <
                0.0)
                return TSU_OK;
    return tsu_fail(err, TSU_INVALID, "there is no sea within 20 km of %s; give the latitude first",
                    plan_describe(MESH_GEOGRAPHIC, at).text);
}

/* Cells grow with the root of depth, as the ocean's do, so the steps are even. */
static void add_cost(const terrain *t, mesh_point at, size_rule size, double across_m,
                     region_draft *out)
{
    enum { SAMPLES = 30 };
    const double step_m = across_m / SAMPLES,
                 step_deg = step_m / (EARTH_RADIUS_M * RADIANS_PER_DEGREE);
    for (int row = 0; row < SAMPLES; row++)
        for (int column = 0; column < SAMPLES; column++) {
            double depth_m =
                fmax(1.0, -terrain_sample(t, t->count,
                                          (mesh_point){at.x + step_deg * (column - 0.5 * SAMPLES),
                                                       at.y + step_deg * (row - 0.5 * SAMPLES)}));
            double size_m = fmax(size.coast_m, size.deep_m * sqrt(depth_m / 5000.0)),
                   cells = step_m * step_m / (0.433 * size_m * size_m);
            out->cells += cells;
            out->updates_per_h += cells * 3600.0 * sqrt(GRAVITY_M_S2 * depth_m) / (0.15 * size_m);
        }
}

static json_t *step_down(const terrain *t, const char *name, mesh_point at, region_draft *out)
{
    json_t *zones = json_array();
    const double finest_m = fmax(FINEST_M, DATA_SHARE * out->data_m);
    const int count = (int)ceil(log(OCEAN_COAST_M / finest_m) / log(STEP));
    out->finest_m = OCEAN_COAST_M;
    for (int k = 1; k <= count; k++) {
        const double coast_m = out->finest_m =
            rounded(OCEAN_COAST_M * pow(finest_m / OCEAN_COAST_M, (double)k / count), 2);
        const size_rule size = {rounded(fmin(20000.0, fmax(10.0 * coast_m, 600.0)), 2), coast_m,
                                false};
        char label[REGION_NAME_SIZE];
        snprintf(label, sizeof label, k < count ? "%.48s-%.0fm" : "%.48s-harbour", name, coast_m);
        json_array_append_new(zones, json_pack("{ss so s{sf sf}}", "name", label, "bounds",
                                               bounds_around(at, CELLS_ACROSS * coast_m), "size_m",
                                               "deep", size.deep_m, "coast", size.coast_m));
        add_cost(t, at, size, CELLS_ACROSS * coast_m, out);
    }
    return zones;
}

tsu_status draft_region(const char *name, mesh_point at, json_t *layers,
                        const mesher_listener *listener, region_draft *out, tsu_error *err)
{
    *out = (region_draft){0};
    json_t *elevation = json_pack("[s]", "relief");
    json_array_extend(elevation, layers);
    json_t *near = json_pack("{ss so sO sf}", "name", name, "bounds", bounds_around(at, 300e3),
                             "elevation", elevation, "size_m", 1e3);
    region_plan *plan = calloc(1, sizeof *plan);
    terrain *t = calloc(1, sizeof *t);
    region *r = calloc(1, sizeof *r);
    tsu_status status = near && plan && t && r ? plan_read(near, plan, r, err) : tsu_no_memory(err);
    if (status == TSU_OK)
        status = terrain_read(plan, NULL, listener, t, err);
    if (status == TSU_OK)
        status = terrain_check_signs(t, listener, err);
    if (status == TSU_OK)
        status = survey(t, at, &out->data_m, err);
    if (status == TSU_OK)
        out->description =
            json_pack("{ss ss sO so s[{ss sf sf}]}", "name", name, "base", ocean_facing(at),
                      "elevation", elevation, "zones", step_down(t, name, at, out), "points", "id",
                      name, "latitude", at.y, "longitude", at.x);
    if (t)
        terrain_free(t);
    free(t);
    free(plan);
    region_destroy(r);
    json_decref(near);
    json_decref(elevation);
    return status == TSU_OK && !out->description ? tsu_no_memory(err) : status;
}
