/* Text in any encoding, tables, and the forecast points in them. */
#include <math.h>

#include "scenarios/region/point.h"
#include "scenarios/text/table.h"
#include "tests/fuzz/fuzz.h"

static void read_cells(const char *text)
{
    table *t = NULL;
    tsu_error err = {""};
    if (!fuzz_accepts(table_parse(text, &t, &err), &err))
        return;
    for (size_t row = 0; row < table_rows(t); row++) {
        for (int column = 0; column < table_columns(t); column++) {
            double value;
            if (fuzz_accepts(table_number(t, row, column, &value, &err), &err))
                fuzz_require(isfinite(value));
        }
    }
    table_destroy(t);
}

static void read_points(const decoded_text *text, mesh_coordinates coordinates)
{
    point_list points = {0};
    tsu_error err = {""};
    if (fuzz_accepts(points_parse(text, coordinates, &points, &err), &err)) {
        json_t *json = points_to_json(&points, coordinates);
        fuzz_require(json);
        json_decref(json);
    }
    point_list_free(&points);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decoded_text text;
    if (text_decode(data, size, &(text_options){.max_size = 1 << 20}, &text, NULL) != TSU_OK)
        return 0;
    read_cells(text.data);
    read_points(&text, size % 4 ? MESH_GEOGRAPHIC : MESH_CARTESIAN);
    free(text.data);
    return 0;
}
