/* Messages that agencies have sent, against the values that stand in them. */
#include "api/feeds/tensor.h"
#include "tests/api/feeds/reading.h"

#define USGS "feeds/usgs-geojson/"
#define QUAKEML "feeds/quakeml/"
#define GCMT "feeds/gcmt/"
#define NDK GCMT "six_events_2013.ndk"
#define CMT GCMT "three_events_2015.cmtsolution"
#define BOUGAINVILLE USGS "detail_bougainville2017_all_versions.geojson"

typedef struct {
    const char *id, *time;
    double latitude, longitude, depth_km, magnitude;
    const char *type;
} expected_event;

/* The first `listed` of the file's `count` events. Tolerances are the rounding of the tables. */
static void check_events(const char *file, size_t count, const expected_event *events,
                         size_t listed)
{
    feed_report_list reports = reports_of(text_of(shared_data(file)));
    assert_int_equal(reports.count, count);
    for (size_t i = 0; i < count; i++)
        assert_string_equal(reports.items[i].problem, "");
    for (size_t i = 0; i < listed; i++) {
        const feed_report *r = &reports.items[i];
        const expected_event *e = &events[i];
        assert_string_equal(r->ids[0], e->id);
        assert_near(r->origin.time_s, time_of(e->time), 6e-4);
        assert_near(r->origin.latitude, e->latitude, 6e-5);
        assert_near(r->origin.longitude, e->longitude, 6e-5);
        assert_same(r->origin.depth_km, e->depth_km, 6e-4);
        assert_same(r->magnitude, e->magnitude, 6e-4);
        assert_string_equal(r->magnitude_type, e->type);
        assert_false(r->deleted);
    }
    free(reports.items);
}

#define EVENTS(...)                                                                                \
    (expected_event[]){__VA_ARGS__},                                                               \
        sizeof((expected_event[]){__VA_ARGS__}) / sizeof(expected_event)

static void usgs_geojson(void **state)
{
    (void)state;
    check_events(
        USGS "summary_1994_two_m8.geojson", 2,
        EVENTS({"usp0006dzc", "1994-06-09 00:33:16.230", -13.841, -67.553, 631.3, 8.2, "mw"},
               {"usp0006kdp", "1994-10-04 13:22:55.840", 43.773, 147.321, 14, 8.3, "mw"}));
    check_events(
        USGS "summary_null_magnitude.geojson", 3,
        EVENTS({"ci38088992", "2018-01-18 05:56:04.960", 34.0805, -117.3015, 14.29, 1.19, "ml"},
               {"nc72955525", "2018-01-18 05:56:17.200", 38.7758, -122.7027, 2.69, NAN, ""},
               {"nc72955530", "2018-01-18 05:56:52.220", 38.8207, -122.7503, -0.68, 1.47, "md"}));
    check_events(USGS "summary_empty.geojson", 0, NULL, 0);
    const expected_event tohoku = {
        "official20110311054624120_30", "2011-03-11 05:46:24.120", 38.297, 142.373, 29, 9.1, "mww"};
    check_events(USGS "detail_tohoku2011.geojson", 1, &tohoku, 1);
    check_events("events/tohoku2011/sources/usgs_event.geojson", 1, &tohoku, 1);
    check_events("events/maule2010/sources/usgs_event.geojson", 1,
                 EVENTS({"official20100227063411530_30", "2010-02-27 06:34:11.530", -36.122,
                         -72.898, 22.9, 8.8, "mww"}));
    check_events(
        BOUGAINVILLE, 1,
        EVENTS({"us10007uph", "2017-01-22 04:30:22.960", -6.2464, 155.1718, 135, 7.9, "mww"}));
    check_events(
        USGS "detail_sumatra2016.geojson", 1,
        EVENTS({"us10004u1y", "2016-03-02 12:49:48.360", -4.9082, 94.275, 24, 7.8, "mww"}));
}

static void quakeml(void **state)
{
    (void)state;
    check_events(
        QUAKEML "usgs_sumatra2016.xml", 1,
        EVENTS({"us10004u1y", "2016-03-02 12:49:48.360", -4.9082, 94.275, 24, 7.8, "Mww"}));
    check_events(QUAKEML "usgs_shikotan1994.xml", 1,
                 EVENTS({"usp0006kdp", "1994-10-04 13:22:55.840", 43.773, 147.321, 14, 8.3, "Mw"}));
    check_events(
        QUAKEML "usgs_fiji2012_legacy_units.xml", 1,
        EVENTS({"b00083i6", "2012-02-22 00:07:47.285", -17.755, -178.7675, NAN, 5.598, "Mww"}));
    check_events(QUAKEML "iris_tohoku2011_depth_in_km.xml", 2,
                 EVENTS({"3279407", "2011-03-11 05:46:24.12", 38.297, 142.373, 29, 9.1, "MW"},
                        {"2318174", "2006-09-10 04:26:33.61", 9.614, 121.961, 9, 9.8, "MS"}));
    check_events(
        QUAKEML "emsc_2012_quakeml10.xml", 3,
        EVENTS({"20120404_0000041", "2012-04-04 14:21:42.3", 41.818, 79.689, 1, 4.4, "mb"},
               {"20120404_0000038", "2012-04-04 14:18:37.0", 39.342, 41.044, 14.4, 4.3, "ML"},
               {"20120404_0000039", "2012-04-04 14:08:46.0", 38.017, 37.736, 7, 3.0, "ML"}));
    check_events(
        QUAKEML "geonet_2018p130600.xml", 1,
        EVENTS({"2018p130600", "2018-02-18 07:43:48.128", -39.9490, 176.2995, 20.595, 5.157, "M"}));
    /* No magnitude is preferred, and the first is an mb of 6.96. */
    check_events(
        QUAKEML "sumatra2004_m6plus.xml", 23,
        EVENTS({"7453151", "2004-12-26 00:58:53.08", 3.3148, 95.9829, 26.452, 8.69, "MS"}));
}

static void seiscomp_as_xml_quakeml_and_text(void **state)
{
    (void)state;
    const expected_event five[] = {
        {"gfz2021meng", "2021-06-23 05:39:42.26", -22.619, 171.769, 30.2, 5.39, "Mw"},
        {"gfz2021jtmw", "2021-05-19 17:54:36.232", -36.6749, -110.2756, 10, 5.491, "Mw"},
        {"rs2019qtevor", "2019-08-26 01:52:33.932", -19.6569, -69.3277, 95.147, 2.532, "M"},
        {"rs2019qsodmc", "2019-08-25 17:28:52.374", -7.9169, 159.2431, 63.715, 5.283, "M"},
        {"rs2019qrwzhx", "2019-08-25 08:51:02.993", -34.2194, -72.4805, 10, 4.053, "M"},
    };
    check_events(QUAKEML "geofon_five_events.xml", 5, five, 5);
    check_events("feeds/fdsn-text/seiscomp_five_events.txt", 5, five, 5);
    check_events(
        "feeds/seiscomp/geofon_2021_moment_tensor.xml", 1,
        EVENTS({"gfz2021gmev", "2021-04-03 01:16:40.082", -58.0522, -7.8790, 10, 6.601, "Mw"}));
    check_events(
        "feeds/seiscomp/geonet_2024p344188.xml", 1,
        EVENTS({"2024p344188", "2024-05-07 08:24:09.853", -38.6206, 176.2129, 5.116, 1.409, "M"}));

    const char *text = "feeds/fdsn-text/seiscomp_five_events.txt";
    assert_string_equal(report_of(text_of(shared_data(text)), 0).place,
                        "Südöstlich der Loyalitätsinseln");
    assert_string_equal(report_of(text_of(shared_data(text)), 4).place,
                        "offshore Libertador O'Higgins, Chile");
}

static void emsc_as_text_and_json(void **state)
{
    (void)state;
    check_events(
        "feeds/fdsn-text/emsc_2017.txt", 6,
        EVENTS({"20171031_0000002", "2017-10-31 00:42:12.4", -21.71, 169.11, 25, 6.8, "mw"},
               {"20171024_0000031", "2017-10-24 10:47:47.2", -7.33, 123.03, 548, 6.7, "mw"},
               {"20171010_0000169", "2017-10-10 18:53:33.6", -54.33, 8.49, 10, 6.7, "mw"},
               {"20171008_0000103", "2017-10-08 22:34:33.5", 52.37, 176.83, 121, 6.6, "mw"},
               {"20170919_0000091", "2017-09-19 18:14:38.5", 18.59, -98.47, 50, 7.1, "mw"},
               {"20170908_0000020", "2017-09-08 04:49:21.2", 15.02, -93.81, 72, 8.1, "mw"}));
    check_events(
        "feeds/emsc-json/websocket_create_chile2021.json", 1,
        EVENTS({"20210502_0000100", "2021-05-02 12:46:04.0", -30.07, -71.53, 38, 2.7, "ml"}));
}

typedef struct {
    event_plane planes[2];
    double moment_n_m, latitude, longitude, depth_km;
} expected_mechanism;

static void check_mechanism(const feed_mechanism *m, expected_mechanism e)
{
    assert_between(planes_apart_deg(m->planes[0], e.planes[0]), 0, 0.006);
    assert_between(planes_apart_deg(m->planes[1], e.planes[1]), 0, 0.006);
    assert_near(m->moment_n_m / e.moment_n_m, 1, 5e-4);
    assert_same(m->centroid.latitude, e.latitude, 6e-5);
    assert_same(m->centroid.longitude, e.longitude, 6e-5);
    assert_same(m->centroid.depth_km, e.depth_km, 1e-9);
}

static void check_preferred(char *text, expected_mechanism e)
{
    feed_report r = report_of(text, 0);
    check_mechanism(&r.mechanism, e);
}

static void the_preferred_mechanism_is_read(void **state)
{
    (void)state;
    check_preferred(
        text_of(shared_data(USGS "detail_tohoku2011.geojson")),
        (expected_mechanism){{{192, 8, 78}, {24, 81, 91}}, 5.592e22, 38.22, 142.8799, 11.5});
    check_preferred(
        text_of(shared_data(BOUGAINVILLE)),
        (expected_mechanism){
            {{298.81, 40.13, 80.75}, {130.83, 50.49, 97.72}}, 8.98e20, -6.2087, 154.9289, 140.5});
    check_preferred(
        text_of(shared_data(USGS "detail_sumatra2016.geojson")),
        (expected_mechanism){{{5, 80, -6}, {96, 84, -170}}, 5.811e20, -4.75, 94.17, 34.6});
    check_preferred(
        text_of(shared_data(QUAKEML "usgs_fiji2012_legacy_units.xml")),
        (expected_mechanism){{{222, 24, -45}, {355, 73, -107}}, 2.8e17, -17.636, -178.613, 11});
    check_preferred(text_of(shared_data(QUAKEML "geonet_2018p130600.xml")),
                    (expected_mechanism){{{224, 55, -93}, {50, 35, -85}}, 2.47e16, NAN, NAN, NAN});
    check_preferred(
        text_of(shared_data("feeds/seiscomp/geofon_2021_moment_tensor.xml")),
        (expected_mechanism){
            {{340.15, 84.85, 178.59}, {70.28, 88.60, 5.15}}, 1.005e19, -58.0522, -7.8789, 18});
    check_preferred(
        text_of(shared_data("events/tohoku2011/sources/gcmt.ndk")),
        (expected_mechanism){{{203, 10, 88}, {25, 80, 90}}, 5.312e22, 37.52, 143.05, 20});
    check_preferred(
        text_of(shared_data("events/maule2010/sources/gcmt.csv")),
        (expected_mechanism){{{19, 18, 116}, {172, 74, 82}}, 1.858e22, -35.98, -73.15, 23.2});
}

/* A detail in which only the tensors with one code are left. */
static char *detail_with_only(const char *file, const char *code)
{
    json_t *detail = json_load_file(shared_data(file), 0, NULL);
    json_t *tensors = json_object_get(
        json_object_get(json_object_get(detail, "properties"), "products"), "moment-tensor");
    for (size_t i = json_array_size(tensors); i-- > 0;)
        if (strcmp(json_string_value(json_object_get(json_array_get(tensors, i), "code")), code) !=
            0)
            json_array_remove(tensors, i);
    char *text = json_dumps(detail, 0);
    json_decref(detail);
    return text;
}

static void the_other_mechanisms_are_read_when_preferred(void **state)
{
    (void)state;
    const expected_mechanism mww = {{{274, 84, 169}, {5, 79, 6}}, 5.85e20, -4.71, 94.44, 40.5};
    const expected_mechanism mwb = {
        {{184.49, 89.83, -4.89}, {274.51, 85.11, -179.83}}, 5.56e20, -4.9046, 94.2358, 24};
    check_preferred(detail_with_only(USGS "detail_sumatra2016.geojson", "us_10004u1y_mww"), mww);
    check_preferred(detail_with_only(USGS "detail_sumatra2016.geojson", "us_10004u1y_mwb"), mwb);
    check_preferred(text_of(shared_data(QUAKEML "usgs_sumatra2016.xml")), mww);
    check_preferred(replaced(text_of(shared_data(QUAKEML "usgs_sumatra2016.xml")), "</event>",
                             "<preferredFocalMechanismID>quakeml:us.anss.org/focalmechanism/"
                             "10004u1y/mwb</preferredFocalMechanismID></event>"),
                    mwb);

    feed_report zeros = report_of(detail_with_only(BOUGAINVILLE, "us_10007uph_mwb"), 0);
    assert_true(isnan(zeros.mechanism.centroid.latitude));
    assert_near(zeros.mechanism.centroid.depth_km, 150, 0);
}

static void ids_models_and_legacy_units(void **state)
{
    (void)state;
    assert_int_equal(report_of(text_of(shared_data(USGS "detail_tohoku2011.geojson")), 0).id_count,
                     7);
    feed_report r = report_of(text_of(shared_data(BOUGAINVILLE)), 0);
    assert_mentions(r.finite_fault_url, "us10007uph_1/us/1539813199164/complete_inversion.fsp");

    r = report_of(text_of(shared_data(QUAKEML "usgs_fiji2012_legacy_units.xml")), 0);
    assert_near(r.mechanism.centroid.time_s, time_of("2012-02-22 00:07:46.286"), 1e-4);
    assert_mentions(r.notes[0], "read as km");
    assert_mentions(r.notes[1], "dyne cm");
    r = report_of(text_of(shared_data(QUAKEML "iris_tohoku2011_depth_in_km.xml")), 0);
    assert_mentions(r.notes[0], "read as km");
}

static const struct {
    const char *file;
    size_t index;
    expected_event event;
    double shift_s;
    expected_mechanism mechanism;
} global_cmt[] = {
    {GCMT "chile2006.ndk",
     0,
     {"C200604092050A", "2006-04-09 20:50:46.0", -20.45, -70.24, 34.6, 5.73, "Mw"},
     5.3,
     {{{49, 30, 106}, {211, 61, 81}}, 5.035e17, -20.46, -70.73, 39.0}},
    {NDK,
     0,
     {"C201303010329A", "2013-03-01 03:29:46.8", 21.76, 143.98, 153.2, 5.47, "Mw"},
     1.9,
     {{{313, 38, 159}, {60, 77, 54}}, 2.052e17, 21.86, 144.22, 152.1}},
    {NDK,
     1,
     {"C201303011253A", "2013-03-01 12:53:51.1", 50.90, 157.45, 33.0, 6.37, "Mw"},
     7.5,
     {{{210, 33, 90}, {30, 57, 90}}, 4.505e18, 50.70, 157.75, 44.4}},
    {NDK,
     2,
     {"C201303011320A", "2013-03-01 13:20:49.9", 50.96, 157.41, 29.0, 6.54, "Mw"},
     5.3,
     {{{214, 32, 87}, {37, 58, 92}}, 8.07e18, 50.68, 157.90, 41.1}},
    {NDK,
     3,
     {"C201303020011A", "2013-03-02 00:11:08.4", 5.51, 126.98, 86.6, 5.17, "Mw"},
     -2.3,
     {{{152, 52, 52}, {23, 52, 127}}, 7.14e16, 5.52, 127.05, 64.6}},
    {NDK,
     4,
     {"C201303020130A", "2013-03-02 01:30:38.6", 24.68, 92.22, 38.7, 5.24, "Mw"},
     3.9,
     {{{332, 37, 147}, {89, 71, 58}}, 9.05e16, 24.56, 92.28, 45.1}},
    {NDK,
     5,
     {"C201303020753A", "2013-03-02 07:53:43.8", -22.06, 170.12, 45.9, 5.06, "Mw"},
     0.1,
     {{{321, 27, 90}, {141, 63, 90}}, 4.878e16, -22.26, 170.05, 29.2}},
    {CMT,
     0,
     {"201501010942A", "2015-01-01 09:42:00.70", 55.29, 163.06, 10, 4.86, "Mw"},
     5.34,
     {{{200, 30, 75}, {37, 61, 99}}, 2.42e16, 55.07, 163.94, 29.4}},
    {CMT,
     1,
     {"201501010947A", "2015-01-01 09:47:44.00", -13.75, -111.75, 10, 4.85, "Mw"},
     -0.34,
     {{{187, 88, 167}, {277, 77, 2}}, 2.36e16, -13.45, -111.99, 17.42}},
    {CMT,
     2,
     {"201501011007A", "2015-01-01 10:08:27.70", -13.68, -111.93, 10, 4.86, "Mw"},
     0.66,
     {{{182, 79, 164}, {275, 74, 12}}, 2.49e16, -13.40, -111.92, 24.54}},
};

/* In either order. Published planes are whole degrees, and NDK's tensors have three decimals. */
static void assert_same_planes(const event_plane found[2], const event_plane expected[2])
{
    int first = planes_apart_deg(found[0], expected[0]) > planes_apart_deg(found[1], expected[0]);
    assert_between(planes_apart_deg(found[first], expected[0]), 0, 1);
    assert_between(planes_apart_deg(found[!first], expected[1]), 0, 1);
}

static void global_cmt_and_the_planes_of_its_tensors(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof global_cmt / sizeof *global_cmt; i++) {
        const expected_event *e = &global_cmt[i].event;
        const expected_mechanism *em = &global_cmt[i].mechanism;
        feed_report r = report_of(text_of(shared_data(global_cmt[i].file)), global_cmt[i].index);
        const feed_mechanism *m = &r.mechanism;
        assert_string_equal(r.ids[0], e->id);
        assert_near(r.origin.time_s, time_of(e->time), 1e-4);
        assert_near(r.origin.latitude, e->latitude, 1e-9);
        assert_near(r.origin.longitude, e->longitude, 1e-9);
        assert_near(r.origin.depth_km, e->depth_km, 1e-9);
        assert_near(r.magnitude, e->magnitude, 1e-9);
        assert_string_equal(r.magnitude_type, e->type);
        assert_near(m->centroid.time_s - r.origin.time_s, global_cmt[i].shift_s, 1e-4);
        assert_near(m->centroid.latitude, em->latitude, 1e-9);
        assert_near(m->centroid.longitude, em->longitude, 1e-9);
        assert_near(m->centroid.depth_km, em->depth_km, 1e-9);
        assert_near(m->moment_n_m / em->moment_n_m, 1, 0.003);
        assert_same_planes(m->planes, em->planes);

        event_plane derived[2];
        assert_true(tensor_planes(m->tensor, derived));
        assert_same_planes(derived, em->planes);
    }
}

static void warning_products_are_not_taken_for_messages(void **state)
{
    (void)state;
    const char *files[] = {
        "feeds/cap/wcatwc_2011_warning.xml", "feeds/cap/ntwc_2022_information.xml",
        "feeds/bulletins/ptwc_illapel2015_first.txt", "feeds/bulletins/ptwc_illapel2015_third.txt"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        feed_report_list reports;
        tsu_error err;
        assert_int_equal(try_message(text_of(shared_data(files[i])), &reports, &err),
                         TSU_UNREADABLE);
        assert_mentions(err.message, "not recognised");
    }
}

int main(void)
{
    shared_data("feeds");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(usgs_geojson),
        cmocka_unit_test(quakeml),
        cmocka_unit_test(seiscomp_as_xml_quakeml_and_text),
        cmocka_unit_test(emsc_as_text_and_json),
        cmocka_unit_test(the_preferred_mechanism_is_read),
        cmocka_unit_test(the_other_mechanisms_are_read_when_preferred),
        cmocka_unit_test(ids_models_and_legacy_units),
        cmocka_unit_test(global_cmt_and_the_planes_of_its_tensors),
        cmocka_unit_test(warning_products_are_not_taken_for_messages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
