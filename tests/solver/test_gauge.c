/* A gauge, fed by hand. */
#include <math.h>

#include "solver/observe/gauge.h"
#include "tests/support/check.h"

static int make_gauge(void **state)
{
    gauge *g = NULL;
    tsu_status status = gauge_create(&(gauge_setup){10.0, 100.0, 0.01, 0.05}, &g, NULL);
    *state = g;
    return status != TSU_OK;
}

static int free_gauge(void **state)
{
    gauge_destroy(*state);
    return 0;
}

/* The surface every 8 s, over a bed that has been lifted. */
static void feed(gauge *g, const float *surface_m, int count, float bed_m, float lift_m)
{
    solver_probe probe = gauge_probe(g, 0, (mesh_point){0, 0});
    for (int i = 0; i < count; i++) {
        solver_sample sample = {8.0 * i, surface_m[i], surface_m[i] - bed_m, 0.0f, 0.0f, lift_m};
        probe.observe(probe.context, &sample);
    }
}

static void the_first_peak_is_neither_the_ripple_nor_the_highest(void **state)
{
    const float surface_m[] = {0, 0, 0.04f, -0.1f, 0.5f, 0.45f, 0.6f, -0.2f, 1.0f, 0};
    feed(*state, surface_m, 10, -100.0f, 0.0f);
    gauge_summary seen = gauge_summarise(*state);
    assert_near(seen.arrival_s, 10.0, 1e-4);
    assert_near(seen.first_peak_m, 0.6, 1e-6);
    assert_near(seen.first_peak_s, 48.0, 0.0);
    assert_near(seen.max_height_m, 1.0, 0.0);
    assert_near(seen.max_height_s, 64.0, 0.0);

    size_t count = 0;
    const float *series = gauge_series(*state, &count);
    assert_int_equal(count, 8);
    assert_near(series[2], -0.03, 1e-6);
}

static void a_crest_that_has_not_passed_is_no_peak_yet(void **state)
{
    feed(*state, (const float[]){0, 0.2f, 0.5f, 0.49f}, 4, -100.0f, 0.0f);
    assert_true(isnan(gauge_summarise(*state).first_peak_m));
}

static void a_sea_that_only_moved_with_its_bed_has_no_arrival(void **state)
{
    feed(*state, (const float[]){-1.0f, -1.0f, -0.995f}, 3, -101.0f, -1.0f);
    assert_true(isnan(gauge_summarise(*state).arrival_s));
}

static void land_under_a_film_is_dry(void **state)
{
    feed(*state, (const float[]){30.0f, 30.0f, 30.02f, 30.0f}, 4, 30.0f, 0.0f);
    gauge_summary seen = gauge_summarise(*state);
    assert_false(seen.wet);
    assert_true(isnan(seen.arrival_s) && isnan(seen.max_height_m) && isnan(seen.first_peak_m));
    size_t count = 0;
    assert_true(isnan(gauge_series(*state, &count)[2]));
}

int main(void)
{
#define GAUGE_TEST(name) cmocka_unit_test_setup_teardown(name, make_gauge, free_gauge)
    const struct CMUnitTest tests[] = {
        GAUGE_TEST(the_first_peak_is_neither_the_ripple_nor_the_highest),
        GAUGE_TEST(a_crest_that_has_not_passed_is_no_peak_yet),
        GAUGE_TEST(a_sea_that_only_moved_with_its_bed_has_no_arrival),
        GAUGE_TEST(land_under_a_film_is_dry),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
