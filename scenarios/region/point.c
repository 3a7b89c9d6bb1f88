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

/* The index is a JSON object, for its hash table. Ids that it lacks are at list->count. */
static size_t find_id(const json_t *index, const point_list *list, const char *id)
{
    const json_t *position = json_object_get(index, id);
    return position ? (size_t)json_integer_value(position) : list->count;
}

static bool add_id(json_t *index, const point_list *list, size_t position)
{
    return json_object_set_new_nocheck(index, list->items[position].id,
                                       json_integer((json_int_t)position)) == 0;
}

tsu_status point_list_merge(point_list *list, const point_list *more, tsu_error *err)
{
    if (more->count == 0)
        return TSU_OK;
    forecast_point *items = reallocarray(list->items, list->count + more->count, sizeof *items);
    if (!items)
        return tsu_no_memory(err);
    list->items = items;
    json_t *index = json_object();
    bool indexed = true;
    for (size_t k = 0; indexed && k < list->count; k++)
        indexed = add_id(index, list, k);
    for (size_t k = 0; indexed && k < more->count; k++) {
        size_t position = find_id(index, list, more->items[k].id);
        list->count += position == list->count;
        items[position] = more->items[k];
    }
    json_decref(index);
    return indexed ? TSU_OK : tsu_no_memory(err);
}

/* The name serves as the id if it fits and is free; places do share names. */
static void make_id(const json_t *index, point_list *list, size_t position)
{
    forecast_point *p = &list->items[position];
    if (strlen(p->name) < sizeof p->id)
        memcpy(p->id, p->name, strlen(p->name) + 1);
    for (size_t n = position + 1; !*p->id || json_object_get(index, p->id); n += list->count)
        snprintf(p->id, sizeof p->id, "point-%zu", n);
}

static tsu_status name_points(json_t *index, point_list *list, size_t twins[2], tsu_error *err)
{
    for (size_t k = 0; k < list->count; k++) {
        twins[0] = find_id(index, list, list->items[k].id);
        twins[1] = k;
        if (twins[0] < k)
            return TSU_INVALID;
        if (*list->items[k].id && !add_id(index, list, k))
            return tsu_no_memory(err);
    }
    for (size_t k = 0; k < list->count; k++) {
        forecast_point *p = &list->items[k];
        if (!*p->id)
            make_id(index, list, k);
        if (!add_id(index, list, k))
            return tsu_no_memory(err);
        if (!*p->name)
            memcpy(p->name, p->id, sizeof p->id);
    }
    return TSU_OK;
}

tsu_status point_list_name(point_list *list, size_t twins[2], tsu_error *err)
{
    json_t *index = json_object();
    tsu_status status = name_points(index, list, twins, err);
    json_decref(index);
    return status;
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
    p->amplification = fields_positive(f, "amplification", POINT_MAX_AMPLIFICATION, 0.0);
    if (p->amplification && p->kind != POINT_COAST)
        fields_refuse(f, "amplification", "is for a coast point; leave it out");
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
    const char *known = coordinates == MESH_CARTESIAN
                            ? "id name x y kind amplification"
                            : "id name latitude longitude kind amplification";
    tsu_status status = TSU_OK;
    for (; status == TSU_OK && out->count < count; out->count++) {
        char item[80];
        snprintf(item, sizeof item, "%s[%zu]", path, out->count);
        fields f = fields_open(json_array_get(array, out->count), item, known, &status, err);
        read_point(&f, coordinates, &out->items[out->count]);
    }
    size_t twins[2] = {0};
    if (status == TSU_OK && (status = point_list_name(out, twins, err)) == TSU_INVALID)
        tsu_error_set(err, "%s[%zu].id repeats \"%s\"; give each point its own id", path, twins[1],
                      out->items[twins[1]].id);
    if (status != TSU_OK)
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
        if (p->amplification &&
            json_object_set_new(item, "amplification", json_real(p->amplification)) != 0) {
            json_decref(item);
            item = NULL;
        }
        if (json_array_append_new(array, item) != 0) {
            json_decref(array);
            return NULL;
        }
    }
    return array;
}
