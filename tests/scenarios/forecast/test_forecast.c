/* Whole forecasts on a small sea across the date line, with a beach to the east and another sea
 * behind. */
#include <stdlib.h>
#include <string.h>

#include "scenarios/forecast/forecast.h"
#include "scenarios/forecast/reach.h"
#include "solver/earth.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

enum { BUOY, FAR_BUOY, SHORE, LOW_LAND, HILL, OTHER_SEA, OUTSIDE, POINTS };

static forecast_point PLACES[POINTS] = {
    {"buoy", "", {-179.0, 0.0}, POINT_BUOY, 0},    {"far", "", {178.1, 1.9}, POINT_BUOY, 0},
    {"shore", "", {-178.45, 0.0}, POINT_COAST, 0}, {"low", "", {-178.47, 0.02}, POINT_LAND, 0},
    {"hill", "", {-178.38, 0.02}, POINT_LAND, 0},  {"other", "", {-178.1, 0.0}, POINT_BUOY, 0},
    {"outside", "", {170.0, 0.0}, POINT_BUOY, 0}};

/* Green's law from 50 m to 8 m. A harbour's ringing adds a little to a wave of a metre. */
static const double SHOALING = 1.581;

static double sea_and_land(mesh_point at)
{
    return at.x < 181.5 ? -1000.0 : at.x < 181.6 ? 0.5 : at.x < 181.8 ? 30.0 : -5.0;
}

static region *region_over(surface_function *bed)
{
    basin b =
        basin_create(&(basin_plan){{178, 182, -2, 2}, 40, 40, .geographic = true, .bed = bed});
    region *r = calloc(1, sizeof *r);
    if (!r)
        abort();
    *r = (region){
        .name = "strait", .arrival_threshold_m = 0.01, .flood_threshold_m = 0.01, .mesh = b.mesh};
    b.mesh = NULL;
    basin_destroy(&b);
    assert_int_equal(region_prepare(r, NULL), TSU_OK);
    return r;
}

static int build(void **state)
{
    *state = region_over(sea_and_land);
    return 0;
}

static int demolish(void **state)
{
    region_destroy(*state);
    return 0;
}

/* Its points are borrowed, so it is never cleared. */
static event thrust(double longitude, double magnitude, double duration_s)
{
    event e = event_empty();
    e.latitude = 0.0;
    e.longitude = longitude;
    e.depth_km = 15.0;
    e.magnitude = magnitude;
    e.mechanism = (event_plane){0.0, 30.0, 90.0};
    e.duration_s = duration_s;
    e.points = (point_list){PLACES, POINTS};
    return e;
}

static forecast *start(const region *r, const event *e)
{
    forecast_setup setup = forecast_default_setup(r, e);
    setup.solver.threads = 1;
    forecast *f;
    tsu_error err;
    assert_ok(forecast_create(r, &setup, &f, &err), &err);
    return f;
}

static const point_result *finish(forecast *f, double slice_s)
{
    tsu_error err;
    size_t count;
    while (!forecast_done(f)) {
        assert_int_not_equal(forecast_points(f, &count)[BUOY].doubt, DOUBT_NONE);
        assert_ok(forecast_advance(f, slice_s, &err), &err);
    }
    return forecast_points(f, &count);
}

static zone_result whole_region(forecast *f)
{
    size_t count;
    const zone_result *zones = forecast_zones(f, &count);
    return zones[count - 1];
}

static void neither_slices_nor_the_longitude_convention_change_the_wave(void **state)
{
    event west = thrust(-179.9, 8.0, 1800.0), east = thrust(180.1, 8.0, 1800.0);
    forecast *whole = start(*state, &west), *sliced = start(*state, &west),
             *other = start(*state, &east);
    const point_result *a = finish(whole, INFINITY), *b = finish(sliced, 0.0),
                       *c = finish(other, INFINITY);
    assert_between(a[BUOY].first_peak_m, 0.2, 3.0);
    assert_int_equal(a[BUOY].sample_count, b[BUOY].sample_count);
    assert_memory_equal(a[BUOY].surface_m, b[BUOY].surface_m, a[BUOY].sample_count * sizeof(float));
    assert_near(c[BUOY].first_peak_m, a[BUOY].first_peak_m, 1e-4);
    forecast_destroy(whole);
    forecast_destroy(sliced);
    forecast_destroy(other);
}

static void each_kind_of_point_says_what_it_can_know(void **state)
{
    event e = thrust(180.1, 8.0, 2400.0);
    forecast *f = start(*state, &e);
    const point_result *p = finish(f, INFINITY);
    assert_int_equal(p[BUOY].doubt, DOUBT_NONE);
    assert_near(p[BUOY].first_peak_s, p[BUOY].travel_time_s + 300.0, 300.0);
    assert_between(p[SHORE].coastal_height_m / (p[SHORE].max_height_m * SHOALING), 0.95, 1.4);
    assert_int_equal(p[FAR_BUOY].doubt, DOUBT_TOO_EARLY);
    assert_int_equal(whole_region(f).doubt, DOUBT_TOO_EARLY);
    assert_int_equal(p[OUTSIDE].status, POINT_OUTSIDE);
    assert_int_equal(p[OUTSIDE].doubt, DOUBT_OUTSIDE);
    assert_true(isnan(p[OUTSIDE].max_height_m));
    assert_int_equal(p[OTHER_SEA].doubt, DOUBT_CUT_OFF);
    assert_int_equal(p[HILL].status, POINT_DRY);
    assert_true(isnan(p[HILL].arrival_s) && isnan(p[HILL].max_height_m) &&
                isnan(p[HILL].first_peak_m));
    assert_true(isnan(p[HILL].surface_m[p[HILL].sample_count - 1]));
    assert_near(p[HILL].travel_time_s, p[SHORE].travel_time_s, 100.0);
    forecast_destroy(f);
}

/* A shelf 3 m deep and 70 km wide, which cells of 11 km cannot carry a wave across. */
static double wide_shelf(mesh_point at)
{
    return at.x < 180.9 ? -1000.0 : at.x < 181.5 ? -3.0 : 30.0;
}

static void a_port_behind_a_coarse_shelf_is_estimated_from_deep_water(void **state)
{
    (void)state;
    region *r = region_over(wide_shelf);
    event e = thrust(180.1, 8.0, 2400.0);
    forecast *f = start(r, &e);
    const point_result *port = &finish(f, INFINITY)[SHORE];
    float *height_m = calloc((size_t)r->mesh->cell_count, sizeof *height_m);
    assert_non_null(height_m);
    forecast_read_field(f, FORECAST_MAX_HEIGHT_M, height_m);
    double edge_m = height_m[mesh_locate(r->locator, (mesh_point){180.89, 0.01})];
    assert_between(port->coastal_height_m / (edge_m * SHOALING), 0.8, 1.4);
    assert_between(port->max_height_m, -1.0, 0.2 * edge_m);
    free(height_m);
    forecast_destroy(f);
    region_destroy(r);
}

static void the_usual_duration_lets_the_wave_reach_every_point(void **state)
{
    event e = thrust(180.1, 7.0, NAN);
    forecast *f = start(*state, &e);
    assert_int_equal(finish(f, INFINITY)[FAR_BUOY].doubt, DOUBT_NONE);
    zone_result whole = whole_region(f);
    assert_int_equal(whole.doubt, DOUBT_NONE);
    assert_true(whole.flooded_km2 == 0.0 && isnan(whole.max_runup_m) && !whole.resolved);
    forecast_destroy(f);
}

/* Everything sinks by a metre, so the sea does not move against its bed and the land at 0.5 m stays
 * dry, until the ocean comes in from the borders. */
static void on_a_sinking_coast_arrival_is_when_the_water_comes(void **state)
{
    float sinking_m[4] = {-1.0f, -1.0f, -1.0f, -1.0f};
    grid everywhere = {MESH_GEOGRAPHIC, 2, 2, {181.0, -1.0}, {1.0, 2.0}, 1, .values = sinking_m};
    event e = thrust(181.0, NAN, 3600.0);
    e.uplift = &everywhere; /* which reaches west to 180.5 */
    forecast *f = start(*state, &e);
    const point_result *p = finish(f, INFINITY);
    const double seconds_per_degree =
        EARTH_RADIUS_M * RADIANS_PER_DEGREE / sqrt(GRAVITY_M_S2 * 1000.0);
    assert_near(p[BUOY].surface_m[0], -1.0, 1e-4);
    assert_true(p[BUOY].arrival_s == 0.0); /* inside the source */
    assert_int_equal(p[BUOY].first_motion, 1);
    assert_between(p[LOW_LAND].arrival_s, seconds_per_degree, 3500.0);
    size_t flooded = (size_t)(p[LOW_LAND].arrival_s / p[LOW_LAND].interval_s);
    assert_true(isnan(p[LOW_LAND].surface_m[flooded - 30]));
    assert_near(p[LOW_LAND].surface_m[flooded + 30], -0.49, 0.01);
    assert_int_equal(p[HILL].status, POINT_DRY);
    assert_between(whole_region(f).flooded_km2 / (0.1 * 4.0 * 111.2 * 111.2), 0.49,
                   1.0); /* of the beach */
    forecast_destroy(f);
}

static reach reach_of(const region *r, const event *e)
{
    rupture faults;
    assert_int_equal(rupture_of_event(e, MESH_GEOGRAPHIC, &faults, NULL), TSU_OK);
    reach found = forecast_reach(r, e, &faults);
    rupture_clear(&faults);
    return found;
}

static void a_source_off_the_mesh_is_never_a_calm_sea(void **state)
{
    const region *r = *state;
    event off = thrust(170.0, 8.0, 600.0), cut = thrust(178.05, 8.0, 600.0);
    forecast_setup setup = forecast_default_setup(r, &off);
    forecast *f;
    tsu_error err;
    assert_int_equal(forecast_create(r, &setup, &f, &err), TSU_INVALID);
    assert_non_null(strstr(err.message, "outside region strait"));
    assert_int_equal(reach_of(r, &off).verdict, REACH_OFF_MESH);

    reach found = reach_of(r, &cut);
    assert_int_equal(found.verdict, REACH_RUNS);
    assert_between(found.share_on_mesh, 0.5, 0.7);
    f = start(r, &cut);
    assert_int_equal(finish(f, INFINITY)[BUOY].doubt, DOUBT_SOURCE_OFF_MESH);
    assert_int_equal(whole_region(f).doubt, DOUBT_SOURCE_OFF_MESH);
    forecast_destroy(f);
}

static void a_source_smaller_than_the_cells_is_in_doubt_unless_harmless(void **state)
{
    fault small = {.at = {180.03, 0.03},
                   .depth_km = 1.5,
                   .dip_deg = 45,
                   .rake_deg = 90,
                   .length_km = 4,
                   .width_km = 3};
    event e = thrust(180.0, NAN, 60.0);
    e.faults = &small;
    e.fault_count = 1;
    const double slips_m[] = {5.0, 0.05};
    for (int k = 0; k < 2; k++) {
        small.slip_m = slips_m[k];
        forecast *f = start(*state, &e);
        const forecast_source *source = forecast_describe_source(f);
        assert_between(source->max_uplift_m, 0.005 * small.slip_m, 0.1 * small.slip_m);
        assert_int_equal(source->doubt, k ? DOUBT_NONE : DOUBT_SOURCE_UNRESOLVED);
        assert_non_null(
            strstr(source->assumptions[source->assumption_count - 1], "smaller than the cells"));
        forecast_destroy(f);
    }
}

static void an_invented_region_runs_only_exercises_that_name_it(void **state)
{
    region r = *(const region *)*state;
    r.invented = true;
    char names[][EVENT_NAME_SIZE] = {"strait", "elsewhere"};
    const struct {
        event_mode mode;
        int name;
        reach_verdict verdict;
    } cases[] = {{EVENT_EXERCISE, 0, REACH_RUNS},
                 {EVENT_TEST, 0, REACH_RUNS},
                 {EVENT_ACTUAL, 0, REACH_INVENTED},
                 {EVENT_EXERCISE, -1, REACH_INVENTED},
                 {EVENT_EXERCISE, 1, REACH_NOT_NAMED}};
    for (int k = 0; k < 5; k++) {
        event e = thrust(180.0, 8.0, NAN);
        e.mode = cases[k].mode;
        e.regions = cases[k].name < 0 ? NULL : names + cases[k].name;
        e.region_count = cases[k].name >= 0;
        assert_int_equal(reach_of(&r, &e).verdict, cases[k].verdict);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(neither_slices_nor_the_longitude_convention_change_the_wave),
        cmocka_unit_test(each_kind_of_point_says_what_it_can_know),
        cmocka_unit_test(a_port_behind_a_coarse_shelf_is_estimated_from_deep_water),
        cmocka_unit_test(the_usual_duration_lets_the_wave_reach_every_point),
        cmocka_unit_test(on_a_sinking_coast_arrival_is_when_the_water_comes),
        cmocka_unit_test(a_source_off_the_mesh_is_never_a_calm_sea),
        cmocka_unit_test(a_source_smaller_than_the_cells_is_in_doubt_unless_harmless),
        cmocka_unit_test(an_invented_region_runs_only_exercises_that_name_it)};
    return cmocka_run_group_tests(tests, build, demolish);
}
