#include "scenarios/mesher/base.h"

#include <stdlib.h>
#include <string.h>

#include "scenarios/text/fields.h"

/* A file that the base names, as a path that holds from anywhere. Takes and gives a reference. */
static json_t *anchored(json_t *value, const char *base_path)
{
    const json_t *name = json_is_object(value) ? json_object_get(value, "file") : value;
    const char *text = json_string_value(name);
    if (!base_path || !text || !strcmp(text, "relief") || !strcmp(text, "etopo5") ||
        !strcmp(text, "training") || !strcmp(text, "coasts"))
        return value;
    char *path = file_beside(base_path, text);
    json_t *whole = json_string(path);
    free(path);
    if (name == value) {
        json_decref(value);
        return whole;
    }
    json_object_set_new(value, "file", whole);
    return value;
}

/* The base's items, but for those that the region repeats, and then the region's own. */
static json_t *joined(json_t *base, json_t *own, const char *base_path)
{
    json_t *all = json_array(), *lists[] = {base, own};
    for (int k = 0; k < 2; k++)
        for (size_t i = 0;
             lists[k] && i < (json_is_array(lists[k]) ? json_array_size(lists[k]) : 1); i++) {
            json_t *item = json_is_array(lists[k]) ? json_array_get(lists[k], i) : lists[k];
            if (k == 0)
                json_array_append_new(all, anchored(json_incref(item), base_path));
            else if (!json_equal(item, json_array_get(all, i)))
                json_array_append(all, item);
        }
    return all;
}

static tsu_status merge(json_t *base, const char *base_path, based_region *out, tsu_error *err)
{
    json_t *own = out->description;
    if (!json_is_object(base) || json_object_get(base, "base") || json_object_get(base, "mesh"))
        return tsu_fail(err, TSU_INVALID, "it must be a region with its own bounds and size_m");
    out->points = anchored(json_incref(json_object_get(base, "points")), base_path);
    json_object_set_new(
        own, "elevation",
        joined(json_object_get(base, "elevation"), json_object_get(own, "elevation"), base_path));
    json_object_set_new(
        own, "zones", joined(json_object_get(base, "zones"), json_object_get(own, "zones"), NULL));
    json_object_set_new(base, "areas",
                        anchored(json_incref(json_object_get(base, "areas")), base_path));
    json_object_set_new(base, "tides",
                        anchored(json_incref(json_object_get(base, "tides")), base_path));
    json_object_del(base, "name");
    json_object_del(base, "description");
    json_object_del(base, "points");
    json_object_del(own, "base");
    return json_object_update_missing(own, base) ? tsu_no_memory(err) : TSU_OK;
}

tsu_status base_apply(const json_t *description, const char *naming, based_region *out,
                      tsu_error *err)
{
    *out = (based_region){.description = json_deep_copy(description)};
    const json_t *value = json_object_get(description, "base");
    const char *name = json_string_value(value);
    if (!out->description)
        return tsu_no_memory(err);
    if (!value)
        return TSU_OK;
    if (!name)
        return tsu_fail(err, TSU_INVALID,
                        "base must be the name of a built-in region, or a region file");
    const embedded_file *builtin = mesher_find_builtin(name);
    char *beside = file_beside(naming, name),
         *path = beside && !builtin ? realpath(beside, NULL) : NULL;
    json_t *base = NULL;
    tsu_status status =
        builtin ? fields_parse(builtin->data, (size_t)(builtin->end - builtin->data), &base, err)
                : fields_read(path ? path : name, &base, err);
    out->builtin = builtin;
    if (status == TSU_OK)
        status = merge(base, path, out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "base");
    json_decref(base);
    free(beside);
    free(path);
    return status;
}

void base_clear(based_region *b)
{
    json_decref(b->description);
    json_decref(b->points);
    *b = (based_region){0};
}
