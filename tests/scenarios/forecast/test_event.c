/* Events in and out of JSON. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/event/event.h"
#include "scenarios/event/iso_time.h"
#include "scenarios/text/fields.h"
#include "tests/support/check.h"

#define PLACE "'latitude': 1, 'longitude': 2, "
#define QUAKE PLACE "'magnitude': 8, "
#define FAULT                                                                                      \
    "'latitude': 1, 'longitude': 2, 'depth_km': 9, 'strike': 0, 'rake': 90, 'length_km': 9, "      \
    "'width_km': 9, "
#define GRID "'west': 179, 'east': 181, 'south': 0, 'north': 1, 'columns': 3, 'rows': 2, "

/* Single quotes stand for double ones. */
static tsu_status read_event(const char *text, event *e, tsu_error *err)
{
    char *copy = strdup(text);
    for (char *c = copy; c && *c; c++)
        if (*c == '\'')
            *c = '"';
    json_t *json;
    assert_ok(fields_parse(copy, strlen(text), &json, err), err);
    tsu_status status = event_from_json(json, e, err);
    json_decref(json);
    free(copy);
    return status;
}

static json_t *canonical(const char *text)
{
    event e;
    tsu_error err;
    assert_ok(read_event(text, &e, &err), &err);
    assert_ok(event_validate(&e, &err), &err);
    json_t *json = event_to_json(&e);
    event_clear(&e);
    return json;
}

static void one_event_has_one_spelling(void **state)
{
    (void)state;
    json_t *a = canonical("{'latitude': -29.7, 'longitude': 182.7, 'magnitude': 8, 'depth_km': "
                          "null, 'time': '2021-03-05 08:28:33.000+13:00'}");
    json_t *b = canonical("{'time': '2021-03-04T19:28:33Z', 'mode': 'actual', 'magnitude': 8.0, "
                          "'longitude': -177.3, 'latitude': -29.7}");
    assert_true(json_equal(a, b));
    assert_true(json_real_value(json_object_get(a, "longitude")) == -177.3);
    assert_null(json_object_get(a, "depth_km"));
    json_decref(a);
    json_decref(b);
}

static void every_field_survives_being_stored(void **state)
{
    (void)state;
    const char *const events[] = {
        "{" QUAKE "'id': 'a.b:c', 'place': '<b>Ōfunato</b>', 'magnitude_type': 'mww', 'mode': "
        "'test', 'depth_km': -1.1, "
        "'time': '1960-05-22T19:11:20.12Z', 'mechanism': {'strike': 1, 'dip': 2, 'rake': 3, "
        "'nodal': true}, "
        "'centroid': {'latitude': 0.12345678901234567, 'longitude': 359}, 'regions': ['a', 'b'], "
        "'duration_s': 60, "
        "'tide_m': 0, 'notes': ['Said.'], 'horizontal_motion': false, 'points': [{'id': 'p', "
        "'latitude': 1, 'longitude': 200}]}",
        "{" PLACE "'faults': [{" FAULT
        "'dip': 90, 'slip_m': 1, 'reference': 'noaa_sift', 'rise_s': 3}]}",
        "{" PLACE "'slide': {'length_m': 1, 'width_m': 2, 'thickness_m': 3, 'azimuth': 4}}",
        "{" PLACE "'uplift': {" GRID "'times_s': [0.5], 'up_m': [0.1, -2, null, 4, 5, 123.4567]}}"};
    const size_t fields_given[] = {17, 4, 4, 4}; /* with the mode */
    for (size_t k = 0; k < 4; k++) {
        json_t *first = canonical(events[k]);
        char *stored = json_dumps(first, JSON_REAL_PRECISION(15));
        json_t *second = canonical(stored);
        assert_int_equal(json_object_size(first), fields_given[k]);
        assert_true(json_equal(first, second));
        json_decref(first);
        json_decref(second);
        free(stored);
    }
}

static void a_grid_may_cross_the_date_line(void **state)
{
    (void)state;
    json_t *json = canonical("{" PLACE "'uplift': {" GRID "'up_m': [1, 2, 3, 4, 5, 6]}}");
    event e;
    tsu_error err;
    assert_ok(event_from_json(json, &e, &err), &err);
    assert_near(grid_sample(e.uplift, (mesh_point){-179.5, 1.0}), 5.5, 1e-9);
    event_clear(&e);
    json_decref(json);
}

static void a_refusal_names_the_field(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"[]", "give an object"},
        {"{'longitude': 2, 'magnitude': 8}", "latitude is missing"},
        {"{" PLACE "'depth_km': 3}", "magnitude is missing"},
        {"{" PLACE "'magnitude': '8'}", "magnitude is a string"},
        {"{" PLACE "'magnitude': 11}", "magnitude is 11"},
        {"{" QUAKE "'depth': 3}", "did you mean \"depth_km\""},
        {"{" QUAKE "'depth_km': 14400}", "depth_km is 14400"},
        {"{" QUAKE "'id': '../x'}", "id must be"},
        {"{" QUAKE "'time': '2011-02-30T00:00:00Z'}", "time is"},
        {"{" QUAKE "'mechanism': {'strike': 1, 'dip': 2}}", "mechanism.rake is missing"},
        {"{" QUAKE "'regions': [3]}", "regions is wrong at item 0"},
        {"{" QUAKE "'duration_s': 0}", "duration_s is 0"},
        {"{" QUAKE "'faults': []}", "faults is empty"},
        {"{" PLACE "'faults': [{" FAULT "'dip': 91, 'slip_m': 1}]}", "faults[0].dip is 91"},
        {"{" PLACE "'faults': [{" FAULT "'dip': 9, 'slip_m': 0}]}", "no slip at all"},
        {"{" PLACE "'uplift': 'grid.nc'}", "names a file"},
        {"{" PLACE "'uplift': {" GRID "'up_m': [1]}}", "uplift.up_m has 1 values"},
        {"{" PLACE "'uplift': {" GRID "'up_m': [0, 0, 0, 0, 0, null]}}", "0 or missing everywhere"},
        {"{" PLACE "'uplift': {" GRID "'up_m': [0, 0, 0, 0, 0, -9999]}}", "marks missing data"},
        {"{" PLACE "'uplift': {" GRID
         "'up_m': [1, 2, 3, 4, 5, 6]}, 'slide': {'length_m': 1, 'width_m': 2, 'thickness_m': 3}}",
         "give one"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        event e;
        tsu_error err;
        assert_int_equal(read_event(cases[k][0], &e, &err), TSU_INVALID);
        if (!strstr(err.message, cases[k][1]))
            fail_msg("\"%s\" lacks \"%s\"", err.message, cases[k][1]);
    }
}

static void times_are_read_in_any_zone_and_written_in_utc(void **state)
{
    (void)state;
    const char *const same[] = {"2011-03-11T05:46:24.12Z", "2011-03-11 14:46:24,120+09:00",
                                "2011-03-10t19:16:24.12-1030", "2011-03-11T05:46:24.12"};
    const char *const wrong[] = {"",
                                 "2011-03-11",
                                 "2011-13-01T00:00Z",
                                 "2011-03-11T24:00Z",
                                 "11/03/2011 05:46",
                                 "2011-03-11T05:46:24 JST"};
    double time_s;
    for (int k = 0; k < 4; k++) {
        assert_true(iso_time_parse(same[k], &time_s));
        assert_near(time_s, 1299822384.12, 1e-6); /* as the USGS gives it */
        assert_string_equal(iso_time_format(time_s).text, "2011-03-11T05:46:24.120Z");
    }
    for (int k = 0; k < 6; k++)
        assert_false(iso_time_parse(wrong[k], &time_s));
    assert_string_equal(iso_time_format(-0.5).text, "1969-12-31T23:59:59.500Z");
}

/* Pairs of planes as the USGS and GEOFON published them. */
static void the_auxiliary_plane_is_the_published_one(void **state)
{
    (void)state;
    const event_plane pairs[][2] = {{{298.81, 40.13, 80.75}, {130.83, 50.49, 97.72}},
                                    {{184.49, 89.83, -4.89}, {274.51, 85.11, -179.83}},
                                    {{340.15, 84.85, 178.59}, {70.28, 88.60, 5.15}}};
    for (int k = 0; k < 6; k++) {
        event_plane found = event_auxiliary_plane(pairs[k / 2][k % 2]),
                    other = pairs[k / 2][1 - k % 2];
        assert_near(found.strike_deg, other.strike_deg, 0.02);
        assert_near(found.dip_deg, other.dip_deg, 0.02);
        assert_near(found.rake_deg, other.rake_deg, 0.02);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_event_has_one_spelling),
        cmocka_unit_test(every_field_survives_being_stored),
        cmocka_unit_test(a_grid_may_cross_the_date_line),
        cmocka_unit_test(a_refusal_names_the_field),
        cmocka_unit_test(times_are_read_in_any_zone_and_written_in_utc),
        cmocka_unit_test(the_auxiliary_plane_is_the_published_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
