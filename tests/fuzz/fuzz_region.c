/* A region's JSON, as far as it can be read without opening the files that it names. */
#include "scenarios/mesher/plan.h"
#include "scenarios/text/fields.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static region_plan plan;
    json_t *json = NULL;
    tsu_error err = {""};
    region *r = calloc(1, sizeof *r);
    fuzz_require(r);
    tsu_status status = fields_parse(data, size, &json, &err);
    if (status == TSU_OK)
        status = plan_read(json, &plan, r, &err);
    if (status == TSU_OK && !plan.mesh_file)
        status = plan_fit_zones(&plan, r, &err);
    const json_t *points = json_object_get(json, "points");
    if (status == TSU_OK && json_is_array(points))
        status = points_from_json(points, "points", plan.coordinates, &r->points, &err);
    fuzz_accepts(status, &err);
    region_destroy(r);
    json_decref(json);
    return 0;
}
