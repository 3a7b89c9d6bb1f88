#include "scenarios/event/uplift_file.h"

#include <limits.h>
#include <stdlib.h>

#include "scenarios/event/source_json.h"

static const grid_request FOR_EVENTS = {
    .coordinates = MESH_GEOGRAPHIC, .max_values = EVENT_MAX_UPLIFT_VALUES, .is_motion = true};

grid *grid_from_field(const fields *f, const char *name, const char *naming, grid_reader read,
                      grid_request request)
{
    const char *file;
    if (json_is_object(fields_get(f, name))) {
        fields in = fields_object(f, name, "file variable");
        fields_require(&in, "file");
        request.variable = fields_string(&in, "variable", 256, NULL);
        file = fields_string(&in, "file", PATH_MAX, NULL);
    } else {
        file = fields_string(f, name, PATH_MAX, NULL);
    }
    if (!file)
        return NULL;
    grid *g = NULL;
    char *path = file_beside(naming, file);
    *f->status = path ? read(path, &request, &g, f->err) : tsu_no_memory(f->err);
    if (*f->status != TSU_OK)
        tsu_error_prefix(f->err, "%s%s%s", f->path, *f->path ? "." : "", name);
    free(path);
    return g;
}

/* Destroys the grid if it is refused. */
static tsu_status accept_uplift(grid **g, tsu_error *err)
{
    size_t count = (size_t)(*g)->columns * (size_t)(*g)->rows * (size_t)(*g)->frames;
    for (size_t k = 0; (*g)->says_down && k < count; k++)
        (*g)->values[k] = -(*g)->values[k];
    (*g)->says_down = false;
    tsu_status status = uplift_check(*g, err);
    if (status != TSU_OK) {
        grid_destroy(*g);
        *g = NULL;
    }
    return status;
}

grid *uplift_from_field(const fields *f, const char *naming, grid_reader read, grid_request request)
{
    request.is_motion = true;
    grid *g = grid_from_field(f, "uplift", naming, read, request);
    if (g)
        *f->status = accept_uplift(&g, f->err);
    return g;
}

tsu_status event_inline_uplift(json_t *json, const char *naming, grid_reader read, tsu_error *err)
{
    const json_t *value = json_object_get(json, "uplift");
    if (!json_is_string(value) && !json_object_get(value, "file"))
        return TSU_OK;
    tsu_status status = TSU_OK;
    fields f = fields_open(json, "", NULL, &status, err);
    grid *g = uplift_from_field(&f, naming, read, FOR_EVENTS);
    if (g && json_object_set_new(json, "uplift", uplift_to_json(g)) != 0)
        status = tsu_no_memory(err);
    grid_destroy(g);
    return status;
}

tsu_status event_set_uplift(event *e, const void *data, size_t size, tsu_error *err)
{
    grid *g;
    tsu_status status = grid_parse(data, size, &FOR_EVENTS, &g, err);
    if (status == TSU_OK)
        status = accept_uplift(&g, err);
    if (status != TSU_OK)
        return status;
    free(e->faults);
    free(e->slide);
    grid_destroy(e->uplift);
    e->faults = NULL;
    e->fault_count = 0;
    e->slide = NULL;
    e->uplift = g;
    return TSU_OK;
}
