/* The order of the queue. */
#include <math.h>

#include "api/desk/plan.h"
#include "tests/support/check.h"

static void urgency_weighs_magnitude_against_distance(void **state)
{
    (void)state;
    const double region_m = 2500e3, ocean_m = 17000e3, hour_s = 3600;
    const int64_t in_order[] = {
        plan_rank(EVENT_ACTUAL, 9.1, 100e3, 3 * hour_s),
        plan_rank(EVENT_ACTUAL, 9.1, region_m, 3 * hour_s),
        plan_rank(EVENT_ACTUAL, 9.1, region_m, 72 * hour_s),
        plan_rank(EVENT_ACTUAL, 8.0, region_m, 3 * hour_s),
        plan_rank(EVENT_ACTUAL, 9.1, ocean_m, 24 * hour_s),
        plan_rank(EVENT_ACTUAL, NAN, region_m, 3 * hour_s),
        plan_rank(EVENT_ACTUAL, 7.0, region_m, hour_s),
        plan_rank(EVENT_ACTUAL, -3.0, ocean_m, 72 * hour_s),
        plan_rank(EVENT_EXERCISE, 10.0, 1, 1),
        plan_rank(EVENT_TEST, 10.0, 1, 1),
    };
    for (size_t i = 1; i < sizeof in_order / sizeof in_order[0]; i++)
        assert_true(in_order[i - 1] < in_order[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(urgency_weighs_magnitude_against_distance)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
