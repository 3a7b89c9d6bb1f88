#include "daemon/trial.h"

#include <stdlib.h>
#include <string.h>

#include "api/desk/plan.h"
#include "scenarios/forecast/forecast.h"
#include "solver/earth.h"

/* The ocean is 6 degrees square and centred on 0 N 0 E, where the fault's upper edge runs north. */
enum { SQUARES = 48, NODES = (SQUARES + 1) * (SQUARES + 1), CELLS = 2 * SQUARES * SQUARES };
static const double HALF_WIDTH_DEG = 3, DEPTH_M = 4000, BUOY_WEST_DEG = 2;

static const double SLICE_S = 0.05;

static tsu_status run_to_point(const region *r, const event *e, const char *id,
                               const atomic_bool *stopping, point_result *found, double *uplift_m,
                               tsu_error *err)
{
    forecast_setup setup = forecast_default_setup(r, e);
    setup.solver.threads = 1;
    forecast *f;
    tsu_status status = forecast_create(r, &setup, &f, err);
    while (status == TSU_OK && !forecast_done(f))
        status = *stopping ? tsu_fail(err, TSU_CONFLICT, "the daemon is stopping")
                           : forecast_advance(f, SLICE_S, err);
    if (status == TSU_OK) {
        size_t count, i = 0;
        const point_result *points = forecast_points(f, &count);
        while (i < count && strcmp(points[i].point.id, id))
            i++;
        if (i < count)
            *found = points[i];
        else
            status = tsu_fail(err, TSU_NOT_FOUND, "%s has no point '%s'", r->name, id);
        *uplift_m = forecast_describe_source(f)->max_uplift_m;
    }
    forecast_destroy(f);
    return status;
}

static tsu_status require_between(const char *what, double value, double low, double high,
                                  tsu_error *err)
{
    if (value >= low && value <= high)
        return TSU_OK;
    return tsu_fail(err, TSU_INVALID, "%s is %.3g, where %.3g to %.3g is expected", what, value,
                    low, high);
}

static tsu_status mesh_ocean(mesh **out, tsu_error *err)
{
    mesh_point nodes[NODES];
    int32_t cells[CELLS][3], count = 0;
    for (int32_t node = 0; node < NODES; node++) {
        int32_t column = node % (SQUARES + 1), row = node / (SQUARES + 1), up = node + SQUARES + 1;
        nodes[node] = (mesh_point){HALF_WIDTH_DEG * (2.0 * column / SQUARES - 1),
                                   HALF_WIDTH_DEG * (2.0 * row / SQUARES - 1)};
        if (column < SQUARES && row < SQUARES) {
            memcpy(cells[count++], (int32_t[]){node, node + 1, up + 1}, sizeof cells[0]);
            memcpy(cells[count++], (int32_t[]){node, up + 1, up}, sizeof cells[0]);
        }
    }
    tsu_status status =
        mesh_create(MESH_GEOGRAPHIC, nodes, NODES, (const int32_t(*)[3])cells, CELLS, out, err);
    for (int32_t cell = 0; status == TSU_OK && cell < CELLS; cell++)
        (*out)->bed_m[cell] = -DEPTH_M;
    return status;
}

static tsu_status build_ocean(region **out, tsu_error *err)
{
    region *r = *out = malloc(sizeof *r);
    if (!r)
        return tsu_no_memory(err);
    *r = (region){.name = "self-test", .arrival_threshold_m = 0.01, .flood_threshold_m = 0.01};
    tsu_status status = mesh_ocean(&r->mesh, err);
    return status == TSU_OK ? region_prepare(r, err) : status;
}

/* A buried thrust that dips at 45 degrees lifts the ground above its upper edge by about half its
 * slip. The hump parts into two waves of half its height, which travel at sqrt(g h). */
tsu_status trial_against_theory(const atomic_bool *stopping, tsu_error *err)
{
    fault thrust = {.reference = FAULT_TOP_CENTER,
                    .depth_km = 30,
                    .dip_deg = 45,
                    .rake_deg = 90,
                    .length_km = 600,
                    .width_km = 120,
                    .slip_m = 4};
    forecast_point buoy = {"buoy", "buoy", {-BUOY_WEST_DEG, 0}, POINT_BUOY, 0};
    double crossing_s = earth_distance_m(0, 0, BUOY_WEST_DEG, 0) / sqrt(GRAVITY_M_S2 * DEPTH_M);
    event e = event_empty();
    e.latitude = e.longitude = 0;
    e.faults = &thrust;
    e.fault_count = 1;
    e.points = (point_list){&buoy, 1};
    e.duration_s = 1.5 * crossing_s;

    region *ocean;
    point_result found;
    double uplift_m;
    tsu_status status = build_ocean(&ocean, err);
    if (status == TSU_OK)
        status = run_to_point(ocean, &e, buoy.id, stopping, &found, &uplift_m, err);
    region_destroy(ocean);
    if (status == TSU_OK)
        status = require_between("uplift over slip", uplift_m / thrust.slip_m, 0.4, 0.6, err);
    if (status == TSU_OK)
        status =
            require_between("height over uplift", found.max_height_m / uplift_m, 0.42, 0.55, err);
    if (status == TSU_OK)
        status = require_between("the crest's time over that of theory",
                                 found.max_height_s / crossing_s, 0.95, 1.15, err);
    return status;
}

tsu_status trial_on_regions(const desk_settings *settings, const event *e,
                            const trial_expectation *expected, const atomic_bool *stopping,
                            tsu_error *err)
{
    plan p;
    point_result found;
    double uplift_m;
    tsu_status status = plan_event(settings, e, &p, err);
    if (status == TSU_OK && !p.runs.count)
        status = tsu_fail(err, TSU_INVALID, "%s", p.assessment.reason);
    if (status == TSU_OK)
        status =
            run_to_point(catalog_region(desk_settings_region(settings, p.runs.items[0].region)), e,
                         expected->point, stopping, &found, &uplift_m, err);
    plan_clear(&p);
    if (status == TSU_OK)
        status = require_between("the point's max_height_m", found.max_height_m,
                                 expected->min_height_m, expected->max_height_m, err);
    return status;
}
