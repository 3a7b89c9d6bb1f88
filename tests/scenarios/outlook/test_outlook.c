/* Ranges against the log-normal distribution, and what ensembles are drawn from. */
#include <math.h>

#include "scenarios/outlook/members.h"
#include "scenarios/outlook/range.h"
#include "solver/earth.h"
#include "tests/support/check.h"

static void equal_members_give_a_log_normal_range(void **state)
{
    (void)state;
    const height_range r = range_of_members((float[]){2.0f, 2.0f, 2.0f}, 3, SCATTER_AT_SEA);
    const double sigma = log(r.quantile_m[RANGE_HIGH] / 2.0) / 1.644854;
    assert_near(r.quantile_m[RANGE_MEDIAN], 2.0, 1e-3);
    assert_near(r.quantile_m[RANGE_LOW] * r.quantile_m[RANGE_HIGH], 4.0, 1e-2);
    assert_near(range_chance(&r, 2.0 * exp(sigma)), 0.158655, 1e-3);
    assert_near(range_chance(&r, 2.0 * exp(-3.0 * sigma)), 0.998650, 1e-4);
    assert_near(range_height_m(&r, 0.975), 2.0 * exp(1.959964 * sigma), 1e-2);
}

static void a_rare_great_member_shows_in_the_high_end_alone(void **state)
{
    (void)state;
    const float heights_m[] = {0.1f, 0.1f, 0.1f, 0.1f, 0.1f, 0.1f, 0.1f, 0.1f, 0.1f, 10.0f};
    const height_range r = range_of_members(heights_m, 10, SCATTER_AT_SEA);
    assert_near(r.quantile_m[RANGE_HIGH], 10.0, 0.05); /* half of the top tenth */
    assert_between(r.quantile_m[RANGE_MEDIAN], 0.1, 0.11);
    const height_range unknown = range_of_members((float[]){1.0f, NAN}, 2, SCATTER_AT_SEA);
    assert_false(range_is_known(&unknown));
}

typedef struct {
    double mean, deviation;
} moments;

static moments magnitudes_of(const event *e)
{
    enum { COUNT = 32 };
    rupture best, member;
    assert_int_equal(rupture_of_event(e, MESH_GEOGRAPHIC, &best, NULL), TSU_OK);
    double sum = 0.0, squares = 0.0;
    for (int k = 0; k < COUNT; k++) {
        assert_int_equal(member_draw(e, &best, MESH_GEOGRAPHIC, k, COUNT, &member, NULL), TSU_OK);
        double moment_n_m = 0.0;
        for (const fault *f = member.faults; f < member.faults + member.fault_count; f++) {
            assert_true(f->slip_m >= 0.0 && fault_top_km(f) > -1e-6);
            assert_between(earth_distance_m(f->at.x, f->at.y, e->longitude, e->latitude), 0.0,
                           1200e3);
            moment_n_m += fault_moment_n_m(f);
        }
        double excess = magnitude_of_moment(moment_n_m) - best.magnitude;
        sum += excess / COUNT;
        squares += excess * excess / COUNT;
        rupture_clear(&member);
    }
    rupture_clear(&best);
    return (moments){sum, sqrt(squares - sum * sum)};
}

static void the_spread_narrows_as_more_is_known(void **state)
{
    (void)state;
    event e = event_empty();
    e.latitude = 51.3; /* the Aleutians, across 180 */
    e.longitude = 179.9;
    e.magnitude = 8.5;
    const moments first = magnitudes_of(&e);
    e.mechanism = (event_plane){275.0, 20.0, 100.0};
    const moments tensor = magnitudes_of(&e);
    e.faults = &(fault){FAULT_CENTROID, {179.9, 51.3}, 25, 275, 20, 100, 300, 100, 6.4, 0, 0};
    e.fault_count = 1;
    const moments finite = magnitudes_of(&e);
    assert_between(first.mean, 0.1, 0.3);
    assert_near(tensor.mean, 0.0, 0.02);
    assert_true(first.deviation > 2.0 * tensor.deviation && tensor.deviation > finite.deviation);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_members_give_a_log_normal_range),
        cmocka_unit_test(a_rare_great_member_shows_in_the_high_end_alone),
        cmocka_unit_test(the_spread_narrows_as_more_is_known),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
