/* The files that an operator writes: regions, scenarios and the daemon's configuration. */
#include <string.h>
#include <unistd.h>

#include "api/feeds/sea_level.h"
#include "daemon/config.h"
#include "scenarios/forecast/scenario.h"
#include "scenarios/mesher/plan.h"
#include "tests/fuzz/fuzz.h"

static char folder[] = "/tmp/tsunamid-fuzz-XXXXXX", path[sizeof folder + 8];

static void remove_folder(void)
{
    unlink(path);
    rmdir(folder);
}

/* The input is alone in its folder, so the files that it names do not exist. */
static void write_input(const uint8_t *data, size_t size)
{
    if (!path[0]) {
        fuzz_require(mkdtemp(folder) && atexit(remove_folder) == 0);
        snprintf(path, sizeof path, "%s/input", folder);
    }
    FILE *file = fopen(path, "wb");
    fuzz_require(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

static bool could_leave_folder(char *text)
{
    for (const char *line; (line = text_next_line(&text));)
        if (strncmp(line, "url ", 4) != 0 && (strpbrk(line, "/\\") || strstr(line, "..")))
            return true;
    return false;
}

static void read_region(const json_t *json)
{
    static region_plan plan;
    tsu_error err = {""};
    region *r = calloc(1, sizeof *r);
    fuzz_require(r);
    tsu_status status = plan_read(json, &plan, r, &err);
    if (status == TSU_OK && !plan.mesh_file)
        status = plan_fit_zones(&plan, r, &err);
    const json_t *points = json_object_get(json, "points");
    if (status == TSU_OK && json_is_array(points))
        status = points_from_json(points, "points", plan.coordinates, &r->points, &err);
    fuzz_accepts(status, &err);
    region_destroy(r);
}

/* Two cells of sea, in place of whatever a scenario's region asks for. */
static tsu_status open_square(const json_t *value, const char *naming, region **out, tsu_error *err)
{
    static const mesh_point nodes[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    static const int32_t cells[][3] = {{0, 1, 2}, {0, 2, 3}};
    (void)naming;
    region *r = *out = calloc(1, sizeof *r);
    fuzz_require(r);
    *r = (region){.name = "square", .arrival_threshold_m = 0.01, .flood_threshold_m = 0.01};
    mesh_coordinates coordinates = json_is_object(value) ? MESH_CARTESIAN : MESH_GEOGRAPHIC;
    fuzz_require(mesh_create(coordinates, nodes, 4, cells, 2, &r->mesh, err) == TSU_OK);
    r->mesh->bed_m[0] = r->mesh->bed_m[1] = -10;
    return region_prepare(r, err);
}

static void read_scenario(void)
{
    scenario *s = NULL;
    tsu_error err = {""};
    const scenario_readers readers = {open_square, grid_read, sea_level_parse};
    if (fuzz_accepts(scenario_read(path, &readers, &s, &err), &err))
        scenario_destroy(s);
}

static void read_configuration(void)
{
    config c;
    tsu_error err = {""};
    fuzz_accepts(config_read(&(config_arguments){.file = path}, &c, &err), &err);
    config_clear(&c);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decoded_text text;
    if (text_decode(data, size, &(text_options){.max_size = 1 << 20}, &text, NULL) != TSU_OK)
        return 0;
    bool could_leave = could_leave_folder(text.data);
    free(text.data);
    if (could_leave)
        return 0;

    write_input(data, size);
    json_t *json = NULL;
    if (fields_parse(data, size, &json, NULL) != TSU_OK)
        read_configuration();
    else if (json_object_get(json, "region"))
        read_scenario();
    else
        read_region(json);
    json_decref(json);
    return 0;
}
