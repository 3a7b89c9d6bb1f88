#include <stdlib.h>
#include <string.h>

#include "scenarios/region/point.h"
#include "tests/support/check.h"

static tsu_error err;

static tsu_status parse(const char *bytes, const char *encoding, point_list *out)
{
    decoded_text text;
    assert_ok(text_decode(bytes, strlen(bytes), &(text_options){.encoding = encoding}, &text, &err),
              &err);
    tsu_status status = points_parse(&text, MESH_GEOGRAPHIC, out, &err);
    free(text.data);
    return status;
}

static void a_place_may_be_written_many_ways(void **state)
{
    (void)state;
    static const char *const files[] = {
        "id,name,latitude,longitude,kind\n007,\"Valparaíso, muelle\",-33.025,-71.625,buoy\n",
        "Code;Name;Country;Lon;Lat;Kind\n007;Valpara\xEDso, muelle;Chile;288,375;-33,025;BUOY\n",
        ("Ports\n\nid\tname\tLat (°N)\tLon (°W)\tkind\n"
         "007\tValparaíso, muelle\t-33.025\t71.625\tbuoy\n"),
        "id|name|lat|lon|kind\n007|Valparaíso, muelle|33°01'30\"S|W 71 37.5|buoy\n",
    };
    for (size_t k = 0; k < sizeof files / sizeof *files; k++) {
        point_list list;
        assert_ok(parse(files[k], NULL, &list), &err);
        assert_int_equal(list.count, 1);
        assert_string_equal(list.items[0].id, "007");
        assert_string_equal(list.items[0].name, "Valparaíso, muelle");
        assert_near(list.items[0].at.y, -33.025, 1e-12);
        assert_near(list.items[0].at.x, -71.625, 1e-12);
        assert_int_equal(list.items[0].kind, POINT_BUOY);
        point_list_free(&list);
    }
}

static void an_unknown_code_page_is_asked_for(void **state)
{
    (void)state;
    const char *shift_jis = "name,lat,lon\n\x8A\x98\x90\xCE,39.27,141.89\n";
    point_list list;
    assert_int_equal(parse(shift_jis, NULL, &list), TSU_UNREADABLE);
    assert_non_null(strstr(err.message, "\"encoding\""));
    assert_ok(parse(shift_jis, "shift_jis", &list), &err);
    assert_string_equal(list.items[0].name, "釜石");
    point_list_free(&list);
}

static void namesakes_get_ids_of_their_own(void **state)
{
    (void)state;
    point_list list;
    assert_ok(parse("name,lat,lon\nKochi,33.5,133.6\nKochi,10,76.2\n", NULL, &list), &err);
    assert_string_equal(list.items[0].id, "Kochi");
    assert_string_equal(list.items[1].id, "point-2");
    point_list_free(&list);
}

static void faulty_rows_are_refused_with_their_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"id,lat,lon\na,141.9,39.3\n", "line 2: latitude is 141.9"},
        {"id,lat,lon\na,1,2\nb,,3\n", "line 3"},
        {"id,lat,lon\na,1,2\na,2,3\n", "lines 2 and 3"},
        {"name,lat,lon\nA,1,2\nPier, 39,37.8,-122.4\nB,1,2\n", "line 3 has 4 values"},
        {"id,lat,lon,kind\na,1,2,ship\n", "give coast, buoy or land"},
        {"id,lat,lon\na,(1.5),(2.5)\n7,(1.5),(2.5)\n", "line 2, column 2"},
        {"id,lat,lon\na,-1 S,2\n", "line 2"},
        {"a,39.3,141.9\n", "no column is headed latitude"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        point_list list;
        assert_int_equal(parse(cases[k][0], NULL, &list), TSU_INVALID);
        if (!strstr(err.message, cases[k][1]))
            fail_msg("%s", err.message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_place_may_be_written_many_ways),
        cmocka_unit_test(an_unknown_code_page_is_asked_for),
        cmocka_unit_test(namesakes_get_ids_of_their_own),
        cmocka_unit_test(faulty_rows_are_refused_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
