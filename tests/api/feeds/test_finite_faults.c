/* One invented model of slip in every format, and the ways in which such files go wrong. */
#include "tests/api/feeds/reading.h"

static char *sample(const char *extension)
{
    char path[128];
    snprintf(path, sizeof path, "tests/fuzz/seeds/finite_fault/model.%s", extension);
    return text_of(path);
}

static fault first_of(char *text)
{
    finite_fault model = model_of(text);
    fault first = model.faults[0];
    free(model.faults);
    return first;
}

static void every_format_gives_the_same_model(void **state)
{
    (void)state;
    const char *extensions[] = {"fsp", "param", "geojson", "csv"};
    for (size_t i = 0; i < sizeof extensions / sizeof *extensions; i++) {
        finite_fault model = model_of(sample(extensions[i]));
        assert_int_equal(model.count, 4);
        assert_string_equal(model.note, "");
        const fault *f = &model.faults[3];
        assert_int_equal(f->reference, FAULT_CENTROID);
        assert_near(f->at.y, -20.0503, 1e-4);
        assert_near(f->at.x, -70.6724, 1e-4);
        assert_near(f->depth_km, 32.7254, 1e-4);
        event_plane plane = {f->strike_deg, f->dip_deg, f->rake_deg};
        assert_between(planes_apart_deg(plane, (event_plane){0, 18, 100}), 0, 0.01);
        assert_near(f->length_km, 100, 0.02);
        assert_near(f->width_km, 50, 0.02);
        assert_near(f->slip_m, 4.5, 1e-12);
        assert_near(f->start_s, 15, 0);
        assert_near(f->rise_s, 20, 0);
        free(model.faults);
    }
}

/* Part of a rupture would be forecast as a smaller earthquake. */
static void a_model_that_is_cut_short_is_refused(void **state)
{
    (void)state;
    const char *extensions[] = {"fsp", "param", "geojson"};
    for (size_t i = 0; i < sizeof extensions / sizeof *extensions; i++) {
        char *whole = sample(extensions[i]);
        size_t last_word = (size_t)(strrchr(whole, ' ') - whole);
        for (size_t size = 0; size <= last_word; size++) {
            finite_fault model;
            if (try_model(strndup(whole, size), &model, NULL) == TSU_OK)
                fail_msg("%zu bytes of the %s were taken for a model", size, extensions[i]);
        }
        free(whole);
    }
}

static void a_refusal_names_the_line_and_the_cause(void **state)
{
    (void)state;
    const char *cases[][4] = {
        {"csv", "100,2.5,", "100,250,", "line 2: slip is 250 m"},
        {"csv", "100,50,", "100000,50000,", "line 2: length is 100000 km"},
        {"csv", "lon_centre,lat", "lon_centre,place", "no latitude column"},
        {"fsp", "2.500", "2,500", "line 14: expected a number"},
        {"param", "250.0", "*****", "line 11: expected a number"},
        {"geojson", "\"rake\": 100, ", "", "features[0]: the subfault has no rake"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        finite_fault model;
        tsu_error err;
        char *text = replaced(sample(cases[i][0]), cases[i][1], cases[i][2]);
        assert_int_not_equal(try_model(text, &model, &err), TSU_OK);
        assert_mentions(err.message, cases[i][3]);
    }
}

static void headings_give_units_and_reference_points(void **state)
{
    (void)state;
    fault f = first_of(
        strdup("Lat;Lon;Top depth (m);Length [m];Width [m];Strike;Dip;Slip angle;Slip (cm)\n"
               "10,5;190;2000;40000;20000;-10;30;90;-150\n"));
    assert_int_equal(f.reference, FAULT_TOP_CENTER);
    assert_near(f.at.x, -170, 0);
    assert_near(f.depth_km, 2, 0);
    assert_near(f.length_km, 40, 0);
    assert_near(f.strike_deg, 350, 0);
    assert_near(f.slip_m, 1.5, 0);
    assert_near(f.rake_deg, -90, 0);

    f = first_of(
        strdup("lonc,latc,depth_top,length,width,strike,dip,rake,slip\n1,2,3,40,20,0,30,90,1\n"));
    assert_int_equal(f.reference, FAULT_CENTROID);
    assert_near(f.depth_km, 3 + 10 * 0.5, 1e-12);
    f = first_of(strdup("lon,lat,depth,length,width,strike,dip,rake,slip,reference\n1,2,3,40,20,0,"
                        "30,90,1,noaa sift\n"));
    assert_int_equal(f.reference, FAULT_NOAA_SIFT);
}

static void a_segment_has_its_own_size_of_subfault(void **state)
{
    (void)state;
    finite_fault model =
        model_of(replaced(sample("fsp"), "LEN = 200 km WID = 50", "LEN = 120 km WID = 30"));
    assert_near(model.faults[0].length_km, 60, 0);
    assert_near(model.faults[0].width_km, 30, 0);
    assert_near(model.faults[2].length_km, 100, 0);
    free(model.faults);
}

static void corners_may_start_anywhere_run_either_way_and_cross_the_date_line(void **state)
{
    (void)state;
    const char *corners[] = {"[179.9, 0, 0]", "[179.9, 1, 0]", "[-179.9, 1, 22239]",
                             "[-179.9, 0, 22239]"};
    for (int i = 0; i < 8; i++) {
        int step = i < 4 ? 1 : 3;
        char *text;
        assert_true(asprintf(&text,
                             "{\"features\": [{\"properties\": {\"slip\": 1, \"rake\": 90}, "
                             "\"geometry\": {\"coordinates\": [[%s, %s, %s, %s]]}}]}",
                             corners[i % 4], corners[(i + step) % 4], corners[(i + 2 * step) % 4],
                             corners[(i + 3 * step) % 4]) > 0);
        fault f = first_of(text);
        assert_near(fabs(f.at.x), 180, 1e-9);
        assert_near(longitude_near(f.strike_deg, 0), 0, 1e-6);
        assert_near(f.dip_deg, 45, 0.01);
        assert_near(f.length_km, 111.195, 0.001);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_gives_the_same_model),
        cmocka_unit_test(a_model_that_is_cut_short_is_refused),
        cmocka_unit_test(a_refusal_names_the_line_and_the_cause),
        cmocka_unit_test(headings_give_units_and_reference_points),
        cmocka_unit_test(a_segment_has_its_own_size_of_subfault),
        cmocka_unit_test(corners_may_start_anywhere_run_either_way_and_cross_the_date_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
