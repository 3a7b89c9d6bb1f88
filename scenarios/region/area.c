#include "scenarios/region/area.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/text/array.h"
#include "scenarios/text/fields.h"
#include "solver/earth.h"

static void clear_area(region_area *a)
{
    for (size_t k = 0; k < a->ring_count; k++)
        free(a->rings[k].corners);
    free(a->rings);
}

void area_list_free(area_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        clear_area(&list->items[k]);
    free(list->items);
    *list = (area_list){0};
}

void area_list_remove(area_list *list, size_t index)
{
    clear_area(&list->items[index]);
    memmove(&list->items[index], &list->items[index + 1],
            (--list->count - index) * sizeof *list->items);
}

typedef struct {
    mesh_coordinates coordinates;
    size_t corners; /* so far */
} reading;

static mesh_point read_corner(const reading *in, const fields *f, const json_t *position)
{
    const json_t *x = json_array_get(position, 0), *y = json_array_get(position, 1);
    mesh_point at = {json_number_value(x), json_number_value(y)};
    if (!json_is_number(x) || !json_is_number(y))
        fields_refuse(f, "coordinates", "has a corner that is not a pair of numbers");
    else if (in->coordinates == MESH_GEOGRAPHIC && (fabs(at.y) > 90.0 || fabs(at.x) > 540.0))
        fields_refuse(f, "coordinates",
                      "has the corner [%g, %g]; give longitude and then latitude, in degrees", at.x,
                      at.y);
    return at;
}

static void read_ring(reading *in, const fields *f, const json_t *positions, area_ring *ring)
{
    size_t count = json_array_size(positions);
    count -=
        count > 1 && json_equal(json_array_get(positions, 0), json_array_get(positions, count - 1));
    if (count < 3)
        fields_refuse(f, "coordinates", "has a ring of fewer than three corners");
    if ((in->corners += count) > AREA_MAX_CORNERS)
        fields_refuse(f, "coordinates", "passes %d corners in all; simplify the polygons",
                      AREA_MAX_CORNERS);
    if (*f->status == TSU_OK && !(ring->corners = calloc(count, sizeof *ring->corners)))
        *f->status = tsu_no_memory(f->err);
    mesh_bounds *box = &ring->box;
    *box = (mesh_bounds){INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (; *f->status == TSU_OK && ring->count < count; ring->count++) {
        mesh_point at = read_corner(in, f, json_array_get(positions, ring->count));
        if (ring->count > 0 && in->coordinates == MESH_GEOGRAPHIC)
            at.x = longitude_near(at.x, ring->corners[ring->count - 1].x);
        ring->corners[ring->count] = at;
        *box = (mesh_bounds){fmin(box->west, at.x), fmax(box->east, at.x), fmin(box->south, at.y),
                             fmax(box->north, at.y)};
    }
}

static void read_polygon(reading *in, const fields *f, const json_t *rings, region_area *a)
{
    for (size_t k = 0; *f->status == TSU_OK && k < json_array_size(rings); k++) {
        if (!ARRAY_RESERVE(a->rings, a->ring_count, a->ring_capacity)) {
            *f->status = tsu_no_memory(f->err);
            return;
        }
        a->rings[a->ring_count] = (area_ring){.is_hole = k > 0};
        read_ring(in, f, json_array_get(rings, k), &a->rings[a->ring_count++]);
    }
}

/* GIS programs write an id as a number or a text, and among the properties or beside them. */
static void read_labels(const fields *feature, region_area *a)
{
    fields properties = fields_object(feature, "properties", NULL);
    const fields *holder = fields_get(&properties, "id") ? &properties : feature;
    const json_t *id = fields_get(holder, "id");
    if (json_is_number(id))
        snprintf(a->id, sizeof a->id, "%.15g", json_number_value(id));
    else
        snprintf(a->id, sizeof a->id, "%s", fields_string(holder, "id", sizeof a->id - 1, ""));
    if (!id)
        fields_refuse(feature, NULL, "has no id; give each area an \"id\" among its properties");
    snprintf(a->name, sizeof a->name, "%s",
             fields_string(&properties, "name", sizeof a->name - 1, a->id));
}

static void read_area(reading *in, const fields *feature, region_area *a)
{
    read_labels(feature, a);
    fields_require(feature, "geometry");
    fields geometry = fields_object(feature, "geometry", NULL);
    fields_require(&geometry, "type coordinates");
    const json_t *coordinates = fields_get(&geometry, "coordinates");
    if (fields_choice(&geometry, "type", "Polygon MultiPolygon", 0) == 0)
        read_polygon(in, &geometry, coordinates, a);
    else
        for (size_t k = 0; k < json_array_size(coordinates); k++)
            read_polygon(in, &geometry, json_array_get(coordinates, k), a);
    if (a->ring_count == 0)
        fields_refuse(&geometry, "coordinates", "has no polygon");
}

tsu_status areas_from_json(const json_t *json, mesh_coordinates coordinates, area_list *out,
                           tsu_error *err)
{
    *out = (area_list){0};
    tsu_status status = TSU_OK;
    reading in = {coordinates, 0};
    fields top = fields_open(json, "", NULL, &status, err);
    fields_require(&top, "features");
    size_t count = fields_count(&top, "features", AREA_MAX_COUNT);
    if (count > 0 && !(out->items = calloc(count, sizeof *out->items)))
        return tsu_no_memory(err);
    while (status == TSU_OK && out->count < count) {
        fields feature = fields_item(&top, "features", out->count, NULL);
        region_area *a = &out->items[out->count++];
        read_area(&in, &feature, a);
        for (const region_area *other = out->items; other < a; other++)
            if (strcmp(other->id, a->id) == 0)
                fields_refuse(&feature, NULL,
                              "repeats the id \"%s\"; make the two one MultiPolygon", a->id);
    }
    if (status != TSU_OK)
        area_list_free(out);
    return status;
}

static json_t *area_json(const region_area *a)
{
    json_t *polygons = json_array(), *rings = NULL;
    int failed = 0;
    for (const area_ring *ring = a->rings; ring < a->rings + a->ring_count && !failed; ring++) {
        if (!ring->is_hole)
            failed = json_array_append_new(polygons, rings = json_array());
        json_t *corners = failed ? NULL : json_array();
        failed = failed || json_array_append_new(rings, corners);
        for (size_t k = 0; k <= ring->count && !failed; k++) {
            mesh_point at = ring->corners[k < ring->count ? k : 0];
            failed = json_array_append_new(corners, json_pack("[ff]", at.x, at.y));
        }
    }
    json_t *feature = failed ? NULL
                             : json_pack("{ss s{ss ss} s{ss sO}}", "type", "Feature", "properties",
                                         "id", a->id, "name", a->name, "geometry", "type",
                                         "MultiPolygon", "coordinates", polygons);
    json_decref(polygons);
    return feature;
}

json_t *areas_to_json(const area_list *list)
{
    json_t *features = json_array();
    for (size_t k = 0; features && k < list->count; k++)
        if (json_array_append_new(features, area_json(&list->items[k])) != 0) {
            json_decref(features);
            return NULL;
        }
    return json_pack("{ss so}", "type", "FeatureCollection", "features", features);
}

/* Lowers *nearest_m to a ring's edge, and says whether the ring encloses the place. */
static bool encloses(const area_ring *ring, mesh_point at, mesh_point unit_m, double *nearest_m)
{
    bool inside = false;
    for (size_t k = 0, last = ring->count - 1; k < ring->count; last = k++) {
        mesh_point a = {unit_m.x * (ring->corners[last].x - at.x),
                        unit_m.y * (ring->corners[last].y - at.y)};
        mesh_point b = {unit_m.x * (ring->corners[k].x - at.x),
                        unit_m.y * (ring->corners[k].y - at.y)};
        mesh_point d = {b.x - a.x, b.y - a.y};
        inside ^= (a.y > 0.0) != (b.y > 0.0) && a.x - a.y * d.x / d.y > 0.0;
        double along = fmax(0.0, fmin(1.0, -(a.x * d.x + a.y * d.y) / (d.x * d.x + d.y * d.y)));
        mesh_point gap = {a.x + along * d.x, a.y + along * d.y};
        *nearest_m = fmin(*nearest_m, sqrt(gap.x * gap.x + gap.y * gap.y));
    }
    return inside;
}

double area_distance_m(const region_area *a, mesh_coordinates coordinates, mesh_point at,
                       double reach_m)
{
    const double degree_m = EARTH_RADIUS_M * RADIANS_PER_DEGREE;
    bool sphere = coordinates == MESH_GEOGRAPHIC;
    mesh_point unit_m = {NAN, sphere ? degree_m : 1.0};
    double nearest_m = INFINITY;
    int depth = 0;
    for (const area_ring *ring = a->rings; ring < a->rings + a->ring_count; ring++) {
        const mesh_bounds box = ring->box;
        if (unit_m.y * (box.south - at.y) > reach_m || unit_m.y * (at.y - box.north) > reach_m)
            continue;
        if (isnan(unit_m.x))
            unit_m.x = sphere ? degree_m * cos(RADIANS_PER_DEGREE * at.y) : 1.0;
        at.x = sphere ? longitude_near(at.x, 0.5 * (box.west + box.east)) : at.x;
        if (unit_m.x * fmax(box.west - at.x, at.x - box.east) <= reach_m &&
            encloses(ring, at, unit_m, &nearest_m))
            depth += ring->is_hole ? -1 : 1;
    }
    return depth > 0 ? 0.0 : nearest_m;
}
