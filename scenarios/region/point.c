#include "scenarios/region/point.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/text/fields.h"
#include "solver/earth.h"

void point_list_free(point_list *list)
{
    free(list->items);
    *list = (point_list){0};
}

const char *point_kind_name(point_kind kind)
{
    static const char *const names[] = {"coast", "buoy", "land"};
    return names[kind];
}

size_t point_list_find(const point_list *list, const char *id)
{
    size_t index = 0;
    while (index < list->count && strcmp(list->items[index].id, id) != 0)
        index++;
    return index;
}

tsu_status point_list_merge(point_list *list, const point_list *more, tsu_error *err)
{
    if (more->count == 0)
        return TSU_OK;
    forecast_point *items = reallocarray(list->items, list->count + more->count, sizeof *items);
    if (!items)
        return tsu_no_memory(err);
    list->items = items;
    for (size_t k = 0; k < more->count; k++) {
        size_t index = point_list_find(list, more->items[k].id);
        list->count += index == list->count;
        items[index] = more->items[k];
    }
    return TSU_OK;
}

void point_list_name(point_list *list)
{
    for (size_t k = 0; k < list->count; k++) {
        forecast_point *p = &list->items[k];
        if (!*p->id) {
            /* The name serves if it fits and is free; places do share names. */
            char id[POINT_ID_SIZE] = "";
            if (strlen(p->name) < sizeof id)
                memcpy(id, p->name, strlen(p->name));
            for (size_t n = k + 1; point_list_find(list, id) < list->count; n += list->count)
                snprintf(id, sizeof id, "point-%zu", n);
            memcpy(p->id, id, sizeof id);
        }
        if (!*p->name)
            memcpy(p->name, p->id, sizeof p->id);
    }
}

static void read_point(const fields *f, mesh_coordinates coordinates, forecast_point *p)
{
    const json_t *id = fields_get(f, "id");
    if (json_is_number(id)) /* buoys go by numbers */
        snprintf(p->id, sizeof p->id, "%.15g", json_number_value(id));
    else
        snprintf(p->id, sizeof p->id, "%s", fields_string(f, "id", sizeof p->id - 1, ""));
    snprintf(p->name, sizeof p->name, "%s", fields_string(f, "name", sizeof p->name - 1, ""));
    p->kind = (point_kind)fields_choice(f, "kind", "coast buoy land", POINT_COAST);
    if (coordinates == MESH_CARTESIAN) {
        fields_require(f, "x y");
        p->at.x = fields_number(f, "x", -INFINITY, INFINITY, 0.0);
        p->at.y = fields_number(f, "y", -INFINITY, INFINITY, 0.0);
    } else {
        fields_require(f, "latitude longitude");
        p->at.y = fields_number(f, "latitude", -90.0, 90.0, 0.0);
        p->at.x = longitude_near(fields_number(f, "longitude", -180.0, 360.0, 0.0), 0.0);
    }
}

tsu_status points_from_json(const json_t *array, const char *path, mesh_coordinates coordinates,
                            point_list *out, tsu_error *err)
{
    *out = (point_list){0};
    size_t count = json_array_size(array);
    if (array && !json_is_null(array) && !json_is_array(array))
        return tsu_fail(err, TSU_INVALID, "%s is not an array; give a list of points, in [ ]",
                        path);
    if (count > POINT_MAX_COUNT)
        return tsu_fail(err, TSU_INVALID, "%s has %zu items; give at most %d", path, count,
                        POINT_MAX_COUNT);
    if (count > 0 && !(out->items = calloc(count, sizeof *out->items)))
        return tsu_no_memory(err);
    const char *known =
        coordinates == MESH_CARTESIAN ? "id name x y kind" : "id name latitude longitude kind";
    tsu_status status = TSU_OK;
    for (; status == TSU_OK && out->count < count; out->count++) {
        char item[80];
        snprintf(item, sizeof item, "%s[%zu]", path, out->count);
        fields f = fields_open(json_array_get(array, out->count), item, known, &status, err);
        forecast_point *p = &out->items[out->count];
        read_point(&f, coordinates, p);
        if (*p->id && point_list_find(out, p->id) < out->count)
            fields_refuse(&f, "id", "repeats \"%s\"; give each point its own id", p->id);
    }
    if (status == TSU_OK)
        point_list_name(out);
    else
        point_list_free(out);
    return status;
}

tsu_status points_from_field(const json_t *value, const char *naming, mesh_coordinates coordinates,
                             point_list *out, tsu_error *err)
{
    *out = (point_list){0};
    const char *file = json_string_value(value), *encoding = NULL;
    tsu_status status = TSU_OK;
    if (json_is_object(value)) {
        fields f = fields_open(value, "points", "file encoding", &status, err);
        fields_require(&f, "file");
        file = fields_string(&f, "file", 4095, NULL);
        encoding = fields_string(&f, "encoding", 63, NULL);
    }
    if (status != TSU_OK)
        return status;
    if (!file)
        return points_from_json(value, "points", coordinates, out, err);
    char *path = file_beside(naming, file);
    status = path ? points_read(path, encoding, coordinates, out, err) : tsu_no_memory(err);
    free(path);
    return status;
}

json_t *points_to_json(const point_list *list, mesh_coordinates coordinates)
{
    bool plane = coordinates == MESH_CARTESIAN;
    json_t *array = json_array();
    for (size_t k = 0; array && k < list->count; k++) {
        const forecast_point *p = &list->items[k];
        json_t *item =
            json_pack("{ss ss sf sf ss}", "id", p->id, "name", p->name, plane ? "x" : "latitude",
                      plane ? p->at.x : p->at.y, plane ? "y" : "longitude",
                      plane ? p->at.y : p->at.x, "kind", point_kind_name(p->kind));
        if (json_array_append_new(array, item) != 0) {
            json_decref(array);
            return NULL;
        }
    }
    return array;
}
