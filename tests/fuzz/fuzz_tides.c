/* Tide stations. What is read must predict a number, and be written and read again. */
#include <math.h>
#include <stdlib.h>

#include "scenarios/text/fields.h"
#include "scenarios/tide/tide.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    json_t *json = NULL;
    tide_station_list list = {0}, again = {0};
    tsu_error err = {""};
    if (fields_parse(data, size, &json, NULL) == TSU_OK &&
        fuzz_accepts(tide_stations_from_json(json, NULL, &list, &err), &err)) {
        json_t *written = tide_stations_to_json(&list);
        fuzz_require(tide_stations_from_json(written, NULL, &again, &err) == TSU_OK);
        for (size_t k = 0; k < list.count; k++)
            fuzz_require(isfinite(tide_level_m(&list.items[k], 1.3e9)));
        json_decref(written);
    }
    free(list.items);
    free(again.items);
    json_decref(json);
    return 0;
}
