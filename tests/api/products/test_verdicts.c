/* Levels at the very edges of the centres' bands, and when they may be called final. */
#include <math.h>
#include <string.h>

#include "api/products/report.h"
#include "tests/support/check.h"

static level_scheme scheme_named(const char *name)
{
    tsu_error err;
    level_scheme scheme = level_scheme_default();
    assert_ok(level_scheme_set(&scheme, "scheme", name, &err), &err);
    return scheme;
}

static void each_centre_grades_heights_as_it_publishes(void **state)
{
    (void)state;
    static const struct {
        const char *scheme;
        double height_m, runup_m;
        const char *level;
    } cases[] = {
        {"ptwc", 0.299, NAN, "no_threat"}, {"ptwc", 0.3, NAN, "0.3_to_1_m"},
        {"ptwc", 1, NAN, "1_to_3_m"},      {"ptwc", 3.01, NAN, "over_3_m"},
        {"ptwc", 0.1, 9, "no_threat"},     {"ntwc", 0.2, NAN, "information"},
        {"ntwc", 0.9, NAN, "advisory"},    {"ntwc", 1.1, NAN, "warning"},
        {"jma", 0.19, NAN, "forecast"},    {"jma", 0.2, NAN, "advisory"},
        {"jma", 2.9, NAN, "warning"},      {"jma", 3.1, NAN, "major_warning"},
        {"neamtws", 0.4, 0.9, "advisory"}, {"neamtws", 0.6, NAN, "watch"},
        {"neamtws", 0.4, 1.1, "watch"},    {"neamtws", NAN, NAN, "information"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        level_scheme scheme = scheme_named(cases[i].scheme);
        int rank = level_rank(&scheme, cases[i].height_m, cases[i].runup_m, true);
        assert_string_equal(level_band_at(&scheme, rank)->name, cases[i].level);
    }
}

static void a_mistake_in_the_bands_names_its_cure(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"band", "red 3 extreme", "such as: red, 3"},
        {"band", "red, high, extreme, Red", "give metres"},
        {"band", "red, 3, awful, Red", "give minor, moderate"},
        {"band", "red, 0, extreme, Red", "each later one higher"},
        {"band", "green, 3, extreme, Red", "is taken"},
        {"band", "undetermined, 3, extreme, Red", "is taken"},
        {"band", "red, 3, extreme, ", "label must be"},
        {"scheme", "jma", "either one scheme or bands"},
        {"sender", "a centre", "leave out"},
        {"colour", "red", "give scheme, band"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tsu_error err;
        level_scheme scheme = level_scheme_default();
        assert_ok(level_scheme_set(&scheme, "band", "green, 0, minor, Green", &err), &err);
        assert_int_equal(level_scheme_set(&scheme, cases[i][0], cases[i][1], &err), TSU_INVALID);
        assert_non_null(strstr(err.message, cases[i][2]));
        assert_int_equal(level_scheme_check(&scheme, &err), TSU_INVALID);
    }
}

/* A finished run that found 10 cm everywhere. */
typedef struct {
    level_scheme levels;
    forecast_source source;
    zone_result whole;
    point_result point;
    report report;
} calm_run;

static void make_calm(calm_run *c)
{
    *c = (calm_run){.levels = level_scheme_default(),
                    .whole = {.coastal_height_m = 0.1, .max_runup_m = NAN},
                    .point = {.coastal_height_m = 0.1, .max_height_m = 0.05}};
    c->report = (report){.state = "done",
                         .complete = true,
                         .levels = &c->levels,
                         .source = &c->source,
                         .whole = &c->whole};
    assert_int_equal(report_run_verdict(&c->report).rank, 0);
    assert_int_equal(report_point_verdict(&c->report, &c->point).rank, 0);
}

static void only_a_complete_run_gives_the_all_clear(void **state)
{
    (void)state;
    static const char *const states[] = {"queued", "running", "failed", "cancelled", "superseded"};
    for (size_t i = 0; i < sizeof states / sizeof *states; i++) {
        calm_run c;
        make_calm(&c);
        c.report.state = states[i];
        c.report.complete = false;
        assert_int_equal(report_run_verdict(&c.report).rank, LEVEL_UNDETERMINED);
        assert_int_equal(report_point_verdict(&c.report, &c.point).rank, LEVEL_UNDETERMINED);

        c.point.coastal_height_m = 1.5; /* but a threat that it has seen stands */
        verdict seen = report_point_verdict(&c.report, &c.point);
        assert_int_equal(seen.rank, 2);
        assert_non_null(seen.doubt);
    }
}

static void every_doubt_withholds_the_all_clear(void **state)
{
    (void)state;
    for (forecast_doubt doubt = DOUBT_NONE + 1; doubt < DOUBT_COUNT; doubt++) {
        calm_run c;
        make_calm(&c);
        c.point.doubt = c.whole.doubt = doubt;
        assert_int_equal(report_run_verdict(&c.report).rank, LEVEL_UNDETERMINED);
        assert_int_equal(report_point_verdict(&c.report, &c.point).rank, LEVEL_UNDETERMINED);
        make_calm(&c);
        c.source.doubt = doubt;
        assert_int_equal(report_point_verdict(&c.report, &c.point).rank, LEVEL_UNDETERMINED);
    }
}

static void a_dry_coarse_cell_is_no_proof_of_safety_beside_a_high_sea(void **state)
{
    (void)state;
    calm_run c;
    make_calm(&c);
    c.point = (point_result){.status = POINT_DRY, .coastal_height_m = NAN, .max_height_m = NAN};
    assert_int_equal(report_point_verdict(&c.report, &c.point).rank, 0);
    c.whole.coastal_height_m = 8;
    assert_int_equal(report_point_verdict(&c.report, &c.point).rank, LEVEL_UNDETERMINED);
    c.point.resolved = true;
    assert_int_equal(report_point_verdict(&c.report, &c.point).rank, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_centre_grades_heights_as_it_publishes),
        cmocka_unit_test(a_mistake_in_the_bands_names_its_cure),
        cmocka_unit_test(only_a_complete_run_gives_the_all_clear),
        cmocka_unit_test(every_doubt_withholds_the_all_clear),
        cmocka_unit_test(a_dry_coarse_cell_is_no_proof_of_safety_beside_a_high_sea),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
