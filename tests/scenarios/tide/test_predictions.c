/* The predictor against NOAA's own predictions. */
#include <math.h>
#include <stdlib.h>

#include "scenarios/event/iso_time.h"
#include "scenarios/text/table.h"
#include "scenarios/tide/tide.h"
#include "tests/support/check.h"

static void predictions_are_within_three_centimetres_of_noaas(void **state)
{
    (void)state;
    static const struct {
        const char *file;
        mesh_point at;
        double zero_m; /* of the table, below mean sea level; NaN for mean lower low water */
    } CHECKS[] = {
        {"tides/tide-checks/crescent_city_9419750_predicted.csv", {-124.18439, 41.74561}, 2.254},
        {"tides/tide-checks/hilo_1617760_predicted.csv", {-155.0556, 19.7303}, NAN},
        {"tides/tide-checks/kahului_1615680_predicted.csv", {-156.4692, 20.895}, NAN},
        {"tides/tide-checks/honolulu_1612340_predicted.csv", {-157.8645, 21.3033}, NAN},
    };
    tsu_error err;
    tide_station_list list = {0};
    assert_ok(tide_stations_read(shared_data("tides/tides.json.gz"), NULL, &list, &err), &err);
    for (size_t k = 0; k < sizeof CHECKS / sizeof *CHECKS; k++) {
        const tide_station *s = tide_station_near(&list, CHECKS[k].at);
        assert_non_null(s);
        const double zero_m = isnan(CHECKS[k].zero_m) ? -tide_datum_m(s, "MLLW") : CHECKS[k].zero_m;
        table *t;
        assert_ok(table_read(shared_data(CHECKS[k].file), &t, &err), &err);
        assert_true(table_rows(t) > 90);
        double sum_m = 0.0, low_m = INFINITY, high_m = -INFINITY;
        for (size_t row = 0; row < table_rows(t); row++) {
            double time_s, level_m;
            assert_true(iso_time_parse(table_cell(t, row, 0), &time_s));
            assert_ok(table_number(t, row, 1, &level_m, &err), &err);
            const double error_m = tide_level_m(s, time_s) + zero_m - level_m;
            sum_m += error_m;
            low_m = fmin(low_m, error_m);
            high_m = fmax(high_m, error_m);
        }
        const double mean_m = sum_m / (double)table_rows(t);
        print_message("%s: off by %.3f to %.3f m, and %.3f in the mean\n", s->name, low_m, high_m,
                      mean_m);
        /* The tables do not state their datum, so the level and the shape are judged apart. */
        assert_near(mean_m, 0.0, 0.03);
        assert_near(low_m, mean_m, 0.03);
        assert_near(high_m, mean_m, 0.03);
        table_destroy(t);
    }
    free(list.items);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(predictions_are_within_three_centimetres_of_noaas)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
