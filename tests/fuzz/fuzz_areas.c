/* A region's areas. What is read must be written and read again as it was. */
#include "scenarios/region/area.h"
#include "scenarios/text/fields.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    json_t *json = NULL;
    area_list areas = {0}, again = {0};
    tsu_error err = {""};
    if (fields_parse(data, size, &json, NULL) == TSU_OK &&
        fuzz_accepts(areas_from_json(json, MESH_GEOGRAPHIC, &areas, &err), &err)) {
        json_t *written = areas_to_json(&areas);
        fuzz_require(areas_from_json(written, MESH_GEOGRAPHIC, &again, &err) == TSU_OK);
        fuzz_require(again.count == areas.count);
        for (size_t k = 0; k < areas.count; k++)
            fuzz_require(area_distance_m(&areas.items[k], MESH_GEOGRAPHIC, (mesh_point){180, 0},
                                         1e5) >= 0.0);
        json_decref(written);
    }
    area_list_free(&areas);
    area_list_free(&again);
    json_decref(json);
    return 0;
}
