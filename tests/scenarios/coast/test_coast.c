/* The timing of made waves, and the limits of the rule for the height at a coast. */
#include <math.h>

#include "scenarios/coast/height.h"
#include "scenarios/coast/ladder.h"
#include "tests/support/check.h"

static const double DUE_S = 7200.0, PERIOD_S = 1800.0;

/* A train of waves that begins when it is due, behind a ripple, on ground that has tilted. */
static wave_ladder record(double height_m, double ripple_m, double tilt_m)
{
    wave_ladder l = ladder_start(DUE_S);
    for (int step = 0; step < 2000; step++) {
        double t = 10.0 * step, since_s = t - DUE_S - 600.0;
        double surface_m = t < 1000.0         ? tilt_m
                           : t < DUE_S        ? 0.0
                           : since_s < 0.0    ? ripple_m * sin(t / 20.0)
                           : since_s < 3600.0 ? height_m * sin(2.0 * M_PI * since_s / PERIOD_S)
                                              : 0.0;
        ladder_add(&l, t, surface_m);
    }
    return l;
}

static void a_wave_of_any_size_arrives_at_the_same_time(void **state)
{
    (void)state;
    double fifth_s = DUE_S + 600.0 + asin(0.2) / (2.0 * M_PI) * PERIOD_S;
    const double heights_m[] = {0.001, 0.3, -0.3, 20.0};
    for (size_t k = 0; k < sizeof heights_m / sizeof *heights_m; k++) {
        wave_ladder l = record(heights_m[k], 0.05 * heights_m[k], 0.5);
        assert_near(ladder_arrival(&l).time_s, fifth_s, 12.0);
        assert_int_equal(ladder_arrival(&l).first_motion, heights_m[k] > 0.0 ? 1 : -1);
    }
}

static void a_wave_that_is_not_due_has_not_arrived(void **state)
{
    (void)state;
    wave_ladder l = ladder_start(DUE_S);
    ladder_add(&l, 0.0, 0.0);
    ladder_add(&l, 100.0, 0.5);
    assert_true(isnan(ladder_arrival(&l).time_s));
    l = ladder_start(0.0);
    assert_true(ladder_arrival(&l).time_s == 0.0);
}

static void a_span_holds_all_the_time_above_its_height(void **state)
{
    (void)state;
    wave_ladder l = record(1.0, 0.0, 0.0);
    float from_s, until_s;
    ladder_span(&l, 0.5, &from_s, &until_s);
    assert_near(from_s, DUE_S + 600.0 + PERIOD_S / 12.0, 2.0);
    assert_near(until_s, DUE_S + 600.0 + 3600.0 - PERIOD_S / 12.0, 10.0);
    ladder_span(&l, 1.3, &from_s, &until_s);
    assert_true(isnan(from_s) && isnan(until_s));
}

static double height_m(float wave_m, float depth_m, float lift_m, float resolution_m)
{
    coast_cell cell = {depth_m, wave_m + fmaxf(lift_m, 0.0f), lift_m};
    coast_sample sample = {cell, {cell}, 1, resolution_m, {NAN, NAN}};
    return coast_height_m(&COAST_RULE, coast_read(&sample), 0.0);
}

static void a_great_wave_shoals_by_greens_law_and_a_small_one_rings(void **state)
{
    (void)state;
    assert_near(height_m(20.0f, 40.5f, 0.0f, 5e3f), 20.0 * pow(40.5 / 8.0, 0.25), 0.4);
    assert_near(height_m(4e-4f, 8.0f, 0.0f, 5e3f) / height_m(1e-4f, 8.0f, 0.0f, 5e3f), 2.0, 0.01);
    assert_true(height_m(0.0f, 30.0f, 0.0f, 5e3f) == 0.0);
    assert_true(height_m(1.0f, 4000.0f, 0.0f, 5e3f) == height_m(1.0f, 400.0f, 0.0f, 5e3f));
}

static void a_gauge_moves_with_its_ground(void **state)
{
    (void)state;
    double level_m = height_m(1.0f, 30.0f, 0.0f, 5e3f);
    assert_near(height_m(1.0f, 30.0f, 2.0f, 5e3f), level_m, 1e-6);
    assert_near(height_m(1.0f, 30.0f, -0.5f, 5e3f), level_m + 0.5, 1e-6);
}

static void a_resolved_shore_is_taken_as_it_is(void **state)
{
    (void)state;
    assert_near(height_m(1.0f, 30.0f, 0.0f, REGION_RESOLVING_M), 1.0, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wave_of_any_size_arrives_at_the_same_time),
        cmocka_unit_test(a_wave_that_is_not_due_has_not_arrived),
        cmocka_unit_test(a_span_holds_all_the_time_above_its_height),
        cmocka_unit_test(a_great_wave_shoals_by_greens_law_and_a_small_one_rings),
        cmocka_unit_test(a_gauge_moves_with_its_ground),
        cmocka_unit_test(a_resolved_shore_is_taken_as_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
