#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "scenarios/text/fields.h"
#include "scenarios/text/table.h"
#include "tests/support/check.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static tsu_error err;

static void assert_decodes(const void *data, size_t size, const char *expected, int guessed_line)
{
    decoded_text text;
    assert_ok(text_decode(data, size, NULL, &text, &err), &err);
    assert_string_equal(text.data, expected);
    assert_int_equal(text.guessed_line, guessed_line);
    free(text.data);
}

static void every_encoding_gives_the_same_text(void **state)
{
    (void)state;
    assert_decodes(BYTES("a\né"), "a\né", 0);
    assert_decodes(BYTES("\xEF\xBB\xBF"
                         "a\r\né"),
                   "a\né", 0);
    assert_decodes(BYTES("a\ré\x1A"), "a\né", 0);
    assert_decodes(BYTES("a\r\r\né"), "a\né", 0);
    assert_decodes(BYTES("\xFF\xFE"
                         "a\0\n\0\xE9\0"),
                   "a\né", 0);
    assert_decodes(BYTES("\0a\0\n\0\xE9"), "a\né", 0);
    assert_decodes(BYTES("a\0\0\0\n\0\0\0\xE9\0\0\0"), "a\né", 0);
    assert_decodes(BYTES("a\n\xE9"), "a\né", 2);
    assert_decodes(BYTES(""), "", 0);
}

static void binary_data_is_not_text(void **state)
{
    (void)state;
    decoded_text text;
    assert_int_equal(text_decode(BYTES("abcd\0e"), NULL, &text, &err), TSU_UNREADABLE);
    assert_int_equal(text_decode(BYTES("PK\3\4...."), NULL, &text, &err), TSU_UNREADABLE);
    assert_non_null(strstr(err.message, "save it as CSV"));
}

static void gzip_is_unpacked_within_a_limit(void **state)
{
    (void)state;
    static char plain[300000], packed[4096];
    memset(plain, 'x', sizeof plain - 1);
    z_stream z = {.next_in = (Bytef *)plain,
                  .avail_in = sizeof plain - 1,
                  .next_out = (Bytef *)packed,
                  .avail_out = sizeof packed};
    assert_int_equal(deflateInit2(&z, 9, Z_DEFLATED, 31, 8, Z_DEFAULT_STRATEGY), Z_OK);
    assert_int_equal(deflate(&z, Z_FINISH), Z_STREAM_END);
    deflateEnd(&z);

    assert_decodes(packed, z.total_out, plain, 0);
    file_bytes out;
    assert_int_equal(file_unpack(packed, z.total_out, sizeof plain - 2, &out, &err), TSU_TOO_LARGE);
    assert_int_equal(file_unpack(packed, z.total_out - 3, sizeof plain, &out, &err),
                     TSU_UNREADABLE);
}

static void every_dialect_gives_the_same_table(void **state)
{
    (void)state;
    static const char *const dialects[] = {
        "time,level\n0.5,-1.25\n2,300\n",
        "0.5 -1.25\n   2\t3e2   # a remark\n",
        "0.5, -1.25\n2, 3.0D2",
        "Time (s);Level (m)\n0,5;-1,25\n2;300\n",
        "0,5 -1,25\n2 300\n",
        "sep=|\nt|h\n0.5|\u22121.25\n2|+300\n",
        "Wave maker, run 7\n\ntime,level,\n(s),(m),\n\"0.5\",\"-1.25\",\n,,\n2,300,\n",
        "Input wave of the benchmark\nTime(s)  water surface(m)\n0.5 -1.25\n2 300\n",
        "# time level\n% note\n0.5\t-1.25\n2\t\u00A0300\n",
        "t,h\n０．５,－１．２５\n2,300\n",
        "time,level\n0.5,-1.25\ntime,level\n2,300\n",
    };
    const double expected[] = {0.5, -1.25, 2.0, 300.0};
    for (size_t k = 0; k < sizeof dialects / sizeof *dialects; k++) {
        table *t;
        assert_ok(table_parse(dialects[k], &t, &err), &err);
        if (table_rows(t) != 2)
            fail_msg("%zu rows in: %s", table_rows(t), dialects[k]);
        for (int cell = 0; cell < 4; cell++) {
            double value;
            assert_ok(table_number(t, (size_t)cell / 2, cell % 2, &value, &err), &err);
            assert_near(value, expected[cell], 0.0);
        }
        table_destroy(t);
    }
}

static void assert_cell_refused(const char *text, const char *message)
{
    table *t;
    double value;
    assert_ok(table_parse(text, &t, &err), &err);
    assert_int_equal(table_number(t, 0, 1, &value, &err), TSU_INVALID);
    if (!strstr(err.message, message))
        fail_msg("%s", err.message);
    table_destroy(t);
}

static void a_faulty_first_row_is_reported_and_not_taken_for_a_title(void **state)
{
    (void)state;
    assert_cell_refused("t,h\n0,n/a\n1,2\n2,3\n", "line 2, column 2 (h): \"n/a\" is not a number");
    assert_cell_refused("t,h\n0,\n1,2\n2,3\n", "missing");
    assert_cell_refused("t,h\n#N/A,#DIV/0!\n1,2\n", "line 2");
    assert_cell_refused("0 inf\n1 2\n2 3\n", "not a number");
    assert_cell_refused("t,h\n0.5,\"1,234\"\n1,2\n", "thousands or decimals");
}

static void thousands_are_read_where_the_table_shows_which_mark_parts_them(void **state)
{
    (void)state;
    static const char *const tables[] = {"t,h\n\"2,400\",\"1,200.5\"\n", "t;h\n2.400;1.200,5\n",
                                         "t;h\n2 400;1\u00A0200,5\n"};
    for (size_t k = 0; k < sizeof tables / sizeof *tables; k++) {
        table *t;
        double value[2];
        assert_ok(table_parse(tables[k], &t, &err), &err);
        for (int column = 0; column < 2; column++)
            assert_ok(table_number(t, 0, column, &value[column], &err), &err);
        assert_near(value[0], 2400.0, 0.0);
        assert_near(value[1], 1200.5, 0.0);
        table_destroy(t);
    }
}

static tsu_status read_fault(const char *text)
{
    json_t *json;
    tsu_status status = fields_parse(text, strlen(text), &json, &err);
    fields top = fields_open(json, "", "faults mode", &status, &err);
    fields_choice(&top, "mode", "actual test", 0);
    for (size_t k = 0; k < fields_count(&top, "faults", 2); k++) {
        fields fault = fields_item(&top, "faults", k, "dip depth_km");
        fields_require(&fault, "dip");
        fields_number(&fault, "dip", 0, 90, NAN);
    }
    json_decref(json);
    return status;
}

static void json_faults_name_the_field_and_the_cure(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"{\"faults\": [{\"dip\": 1}, {\"dip\": 91}]}",
         "faults[1].dip is 91; give a number from 0 to 90"},
        {"{\"faults\": [{\"dip\": \"9\"}]}",
         "faults[0].dip is a string; give a number, without quotes"},
        {"{\"faults\": [{\"dip\": null}]}", "faults[0].dip is missing"},
        {"{\"faults\": [{\"depth\": 3}]}", "did you mean \"depth_km\"?"},
        {"{\"fualts\": []}", "did you mean \"faults\"?"},
        {"{\"colour\": 1}", "use one of: faults, mode"},
        {"{\"mode\": \"real\"}", "mode is \"real\"; give one of: actual, test"},
        {"{\"faults\": [1, 2, 3]}", "give at most 2"},
        {"{\"mode\": \"test\",\n \"mode\": \"actual\"}", "line 2"},
        {"[]", "the document is an array"},
    };
    assert_ok(read_fault("{\"faults\": [{\"dip\": 90}]}"), &err);
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        assert_int_not_equal(read_fault(cases[k][0]), TSU_OK);
        if (!strstr(err.message, cases[k][1]))
            fail_msg("%s", err.message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(binary_data_is_not_text),
        cmocka_unit_test(gzip_is_unpacked_within_a_limit),
        cmocka_unit_test(every_dialect_gives_the_same_table),
        cmocka_unit_test(a_faulty_first_row_is_reported_and_not_taken_for_a_title),
        cmocka_unit_test(thousands_are_read_where_the_table_shows_which_mark_parts_them),
        cmocka_unit_test(json_faults_name_the_field_and_the_cure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
