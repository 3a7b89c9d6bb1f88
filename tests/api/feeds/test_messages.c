/* One invented earthquake in every format, and what agencies and editors do to such files. */
#include "api/feeds/tensor.h"
#include "tests/api/feeds/reading.h"

static char *sample(const char *name)
{
    char path[128];
    snprintf(path, sizeof path, "tests/fuzz/seeds/message/%s", name);
    return text_of(path);
}

static feed_report changed(const char *name, const char *from, const char *to)
{
    return report_of(replaced(sample(name), from, to), 0);
}

static const event_plane thrust = {355, 18, 100};

static void every_format_gives_the_same_earthquake(void **state)
{
    (void)state;
    const char *names[] = {
        "usgs_summary.geojson", "emsc.json",    "fdsn.txt", "usgs_detail.geojson",
        "quakeml.xml",          "seiscomp.xml", "gcmt.ndk", "gcmt.cmtsolution"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        feed_report r = report_of(sample(names[i]), 0);
        assert_string_equal(r.ids[0], "xx1001");
        assert_near(r.origin.time_s, time_of("2019-04-05T06:07:08.5Z"), 1e-6);
        assert_near(r.origin.latitude, -20.5, 0);
        assert_near(r.origin.longitude, -70.9, 0);
        assert_near(r.origin.depth_km, 25, 0);
        assert_near(r.magnitude, 8.2, 1e-9);
        assert_int_equal(r.note_count, 0);
        assert_int_equal(feed_report_has_mechanism(&r), i >= 3);
        if (i < 3)
            continue;
        assert_between(planes_apart_deg(r.mechanism.planes[0], thrust), 0, 0.01);
        assert_near(r.mechanism.moment_n_m, 2.5e21, 1e18);
        assert_near(r.mechanism.centroid.longitude, -71.1, 0);
        assert_near(r.mechanism.centroid.depth_km, 21.5, 0);
    }
}

/* Aki and Richards (2002), box 4.4. */
static void double_couple(event_plane plane, double tensor[6])
{
    double s = RADIANS_PER_DEGREE * plane.strike_deg, d = RADIANS_PER_DEGREE * plane.dip_deg;
    double along = cos(RADIANS_PER_DEGREE * plane.rake_deg),
           up = sin(RADIANS_PER_DEGREE * plane.rake_deg);
    tensor[0] = sin(2 * d) * up;
    tensor[1] = -sin(d) * along * sin(2 * s) - sin(2 * d) * up * sin(s) * sin(s);
    tensor[2] = sin(d) * along * sin(2 * s) - sin(2 * d) * up * cos(s) * cos(s);
    tensor[3] = -cos(d) * along * cos(s) - cos(2 * d) * up * sin(s);
    tensor[4] = cos(d) * along * sin(s) - cos(2 * d) * up * cos(s);
    tensor[5] = -sin(d) * along * cos(2 * s) - 0.5 * sin(2 * d) * up * sin(2 * s);
}

/* Vertical and level planes have several spellings, so the planes are judged by their tensors. */
static void both_planes_of_any_double_couple_give_it_back(void **state)
{
    (void)state;
    for (int i = 0; i < 8 * 7 * 12; i++) {
        int rake_deg = 30 * (i / 56) - 180;
        event_plane plane = {45 * (i % 8), 15 * (i / 8 % 7), rake_deg}, found[2];
        double tensor[6], again[6];
        double_couple(plane, tensor);
        assert_near(tensor_moment(tensor), 1, 1e-12);
        assert_true(tensor_planes(tensor, found));
        for (int k = 0; k < 2; k++) {
            double_couple(found[k], again);
            for (int c = 0; c < 6; c++)
                assert_near(again[c], tensor[c], 1e-7);
        }
    }
    event_plane none[2];
    assert_false(tensor_planes((double[6]){1, 1, 1, 0, 0, 0}, none));
}

static void quakeml_depth_is_metres_or_is_stated_or_is_absent(void **state)
{
    (void)state;
    assert_near(changed("quakeml.xml", "25000", "14400").origin.depth_km, 14.4, 1e-12);
    assert_true(
        isnan(changed("quakeml.xml", "<depth><value>25000</value></depth>", "").origin.depth_km));
    /* The centroid's 21500 shows that this message is in metres. */
    assert_near(changed("quakeml.xml", "25000", "600").origin.depth_km, 0.6, 1e-12);

    feed_report r =
        report_of(replaced(replaced(sample("quakeml.xml"), "25000", "600"), "21500", "590"), 0);
    assert_near(r.origin.depth_km, 0.6, 1e-12);
    assert_mentions(r.notes[0], "written as 600");
    r = report_of(replaced(replaced(sample("quakeml.xml"), "25000", "25"), "21500", "21.5"), 0);
    assert_near(r.origin.depth_km, 25, 0);
    assert_mentions(r.notes[0], "read as km");
    r = changed("seiscomp.xml", "<value>25<", "<value>25000<");
    assert_true(isnan(r.origin.depth_km));
    assert_mentions(r.notes[0], "impossible");
}

static void a_depth_above_sea_level_and_a_sixtieth_second_are_accepted(void **state)
{
    (void)state;
    feed_report r = changed("gcmt.ndk", " 25.0 6.8", " -1.1 6.8");
    assert_string_equal(r.problem, "");
    assert_near(r.origin.depth_km, -1.1, 0);
    assert_near(changed("gcmt.ndk", "07:08.5", "07:60.0").origin.time_s,
                time_of("2019-04-05T06:08:00"), 0);
    assert_near(changed("gcmt.ndk", "21.5  0.2", "21.5100.2").mechanism.centroid.depth_km, 21.5, 0);
}

static void a_time_in_seconds_is_not_taken_for_1970(void **state)
{
    (void)state;
    feed_report r = changed("usgs_summary.geojson", "1554444428500", "1554444428.5");
    assert_near(r.origin.time_s, time_of("2019-04-05T06:07:08.5"), 1e-3);
    assert_mentions(r.notes[0], "seconds");
    r = changed("usgs_summary.geojson", "1554444428500", "1000000000");
    assert_near(r.origin.time_s, time_of("1970-01-12T13:46:40"), 1e-3);
}

static void text_from_a_spreadsheet_or_a_web_page_is_read(void **state)
{
    (void)state;
    for (const char *separator = ";\t"; *separator; separator++) {
        char *text = sample("fdsn.txt");
        for (char *bar = text; (bar = strchr(bar, '|'));)
            *bar = *separator;
        assert_near(report_of(text, 0).magnitude, 8.2, 0);
    }
    assert_near(changed("gcmt.ndk", " -20.50", "\u00a0-20.50").origin.latitude, -20.5, 0);
    assert_string_not_equal(changed("fdsn.txt", "xx1001", "Муде").ids[0],
                            changed("fdsn.txt", "xx1001", "Рисе").ids[0]);
}

static void values_outside_the_schema_do_not_stop_an_event(void **state)
{
    (void)state;
    feed_report r =
        changed("quakeml.xml", "<depth><value>25000",
                "<type>Double Difference</type><new:x/><depth><value>\n 25<!-- km -->000");
    assert_string_equal(r.problem, "");
    assert_near(r.origin.depth_km, 25, 0);
    assert_string_equal(changed("quakeml.xml", "earthquake", "other event").other_kind, "");
    assert_string_equal(changed("quakeml.xml", "earthquake", "quarry blast").other_kind,
                        "quarry blast");
}

static void every_kind_of_deletion_is_known(void **state)
{
    (void)state;
    assert_true(changed("quakeml.xml", "earthquake", "not existing").deleted);
    assert_true(changed("emsc.json", "\"update\"", "\"delete\"").deleted);
    feed_report r = report_of(strdup("{\"id\": \"a\", \"geometry\": null, \"properties\": "
                                     "{\"status\": \"deleted\", \"time\": null, \"mag\": null}}"),
                              0);
    assert_true(r.deleted);
    assert_string_equal(r.problem, "");
}

static void a_deleted_product_takes_its_older_versions_with_it(void **state)
{
    (void)state;
    feed_report r = changed("usgs_detail.geojson", "\"moment-tensor\": [",
                            "\"moment-tensor\": [{\"source\": \"xx\", \"code\": \"xx1001\", "
                            "\"status\": \"DELETE\", \"updateTime\": 2e12},");
    assert_false(r.deleted);
    assert_false(feed_report_has_mechanism(&r));
    assert_mentions(r.finite_fault_url, "1001.param"); /* not its neighbour's .fsp */
}

static void a_moment_overrules_a_saturated_magnitude(void **state)
{
    (void)state;
    feed_report r =
        changed("quakeml.xml", "<type>",
                "<preferredMagnitudeID>smi:example.org/mb</preferredMagnitudeID><type>");
    assert_near(r.magnitude, 8.2, 0);
    assert_mentions(r.notes[0], "replaces the reported 6.8 mb");
}

static void a_bad_event_does_not_lose_the_others(void **state)
{
    (void)state;
    const char *cases[][4] = {
        {"fdsn.txt", "-20.5|", "-20,5|", "line 2: the latitude"},
        {"fdsn.txt", "-20.5|", "-120.5|", "not on the Earth"},
        {"usgs_summary.geojson", "\"features\": [", "\"features\": [7,", "no readable latitude"},
        {"quakeml.xml", "<event ", "<event publicID='a'/><event ", "no readable latitude"},
        {"gcmt.ndk", "PDEW",
         "PDE 2019/01/01 00:00:00.0 1 2 3 0 0 A\nC1 CMT: 1\nCENTROID: 1 0\nPDEW", "five lines"},
        {"gcmt.ndk", "PDEW", "PDE 2019/01/01 00:00:00.0 1 2 3 0 0 A\nC1 CMT: 1\nPDEW",
         "no CENTROID"},
        {"gcmt.cmtsolution", " PDEW", "PDE 2019 1 1 0 0 0 1 2 3 0 0 A\nevent name: a\nPDEW",
         "Mrr to Mtp"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        feed_report_list reports =
            reports_of(replaced(sample(cases[i][0]), cases[i][1], cases[i][2]));
        assert_int_equal(reports.count, 2);
        assert_mentions(reports.items[0].problem, cases[i][3]);
        assert_string_equal(reports.items[1].problem, "");
        assert_between(reports.items[1].magnitude, 5.4, 8.2);
        free(reports.items);
    }
}

static void entities_are_never_resolved(void **state)
{
    (void)state;
    const char *declarations[] = {
        "<!DOCTYPE q [<!ENTITY a SYSTEM 'tests/fuzz/seeds/table/wave.txt'>]><q:quakeml ",
        "<!DOCTYPE q [<!ENTITY b 'word'><!ENTITY a '&b;&b;'>]><q:quakeml ",
        "<!DOCTYPE q SYSTEM 'tests/fuzz/seeds/table/wave.txt'><q:quakeml ",
    };
    for (size_t i = 0; i < sizeof declarations / sizeof *declarations; i++) {
        char *text = replaced(replaced(sample("quakeml.xml"), "Invented", "&a;"), "<q:quakeml ",
                              declarations[i]);
        feed_report_list reports;
        tsu_error err;
        assert_int_equal(try_message(text, &reports, &err), TSU_UNREADABLE);
        assert_mentions(err.message, "DOCTYPE");
    }
}

static void xml_is_read_in_the_encoding_that_it_declares(void **state)
{
    (void)state;
    char *text = replaced(replaced(sample("seiscomp.xml"), "UTF-8", "ISO-8859-7"), "ó", "\xe1");
    assert_string_equal(report_of(text, 0).place, "Invented trench, Regiαn de Prueba");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_gives_the_same_earthquake),
        cmocka_unit_test(both_planes_of_any_double_couple_give_it_back),
        cmocka_unit_test(quakeml_depth_is_metres_or_is_stated_or_is_absent),
        cmocka_unit_test(a_depth_above_sea_level_and_a_sixtieth_second_are_accepted),
        cmocka_unit_test(a_time_in_seconds_is_not_taken_for_1970),
        cmocka_unit_test(text_from_a_spreadsheet_or_a_web_page_is_read),
        cmocka_unit_test(values_outside_the_schema_do_not_stop_an_event),
        cmocka_unit_test(every_kind_of_deletion_is_known),
        cmocka_unit_test(a_deleted_product_takes_its_older_versions_with_it),
        cmocka_unit_test(a_moment_overrules_a_saturated_magnitude),
        cmocka_unit_test(a_bad_event_does_not_lose_the_others),
        cmocka_unit_test(entities_are_never_resolved),
        cmocka_unit_test(xml_is_read_in_the_encoding_that_it_declares),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
