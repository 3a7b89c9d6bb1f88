#include "scenarios/region/content.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double MAX_LATITUDE_DEG = 85.0, MAX_METRES = 1e8;

#define READ_TEXT(f, name, out)                                                                    \
    snprintf(out, sizeof(out), "%s", fields_string(f, name, sizeof(out) - 1, ""))

void region_read_settings(const fields *f, mesh_coordinates coordinates, region *r)
{
    READ_TEXT(f, "name", r->name);
    for (const char *c = r->name; *c; c++)
        if (!isalnum((unsigned char)*c) && (c == r->name || !strchr("-_.", *c)))
            fields_refuse(f, "name",
                          "is \"%s\"; it goes into URLs and file names, so use only letters and "
                          "digits, with '-', '_' or '.' between, and put the rest in description",
                          r->name);
    READ_TEXT(f, "description", r->description);
    READ_TEXT(f, "datum", r->datum);
    r->invented = fields_boolean(f, "invented", false);
    r->manning = fields_number(f, "manning", 0.0, 1.0, coordinates == MESH_CARTESIAN ? 0.0 : 0.025);
    r->arrival_threshold_m =
        fields_positive(f, "arrival_threshold_m", 10.0, REGION_USUAL_THRESHOLD_M);
    r->flood_threshold_m = fields_positive(f, "flood_threshold_m", 10.0, REGION_USUAL_THRESHOLD_M);
}

mesh_bounds region_read_bounds(const fields *f, mesh_coordinates coordinates)
{
    static const char sides[] = "west east south north";
    bool plane = coordinates == MESH_CARTESIAN;
    double most_x = plane ? MAX_METRES : 360.0, most_y = plane ? MAX_METRES : MAX_LATITUDE_DEG;
    fields_require(f, "bounds");
    fields b = fields_object(f, "bounds", sides);
    fields_require(&b, sides);
    for (int k = 0; !plane && k < 2; k++)
        if (fabs(json_number_value(fields_get(&b, k ? "north" : "east"))) > 720.0)
            fields_refuse(&b, NULL,
                          "are not degrees; for metres, add \"coordinates\": \"cartesian\"");
    mesh_bounds box;
    box.west = fields_number(&b, "west", -most_x, most_x, 0.0);
    box.east = fields_number(&b, "east", -most_x, most_x, 1.0);
    box.south = fields_number(&b, "south", -most_y, most_y, 0.0);
    box.north = fields_number(&b, "north", -most_y, most_y, 1.0);
    /* Only bounds that pass the end of their convention, at 180 or 360, may run backwards. */
    if (!plane && box.east < box.west &&
        (box.east < 0.0 ? box.west > 0.0 : box.west - box.east > 180.0))
        box.east += 360.0;
    if (box.east <= box.west)
        fields_refuse(&b, "east", "is %.10g; give more than west, %.10g", box.east, box.west);
    if (box.north <= box.south)
        fields_refuse(&b, "north", "is %.10g; give more than south, %.10g", box.north, box.south);
    if (!plane && box.east - box.west > 360.0)
        fields_refuse(&b, NULL, "span %g degrees of longitude; give at most 360",
                      box.east - box.west);
    return box;
}

/* Takes over both, and frees them on failure. */
static json_t *appended(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

static const char *text_or_null(const char *text)
{
    return *text ? text : NULL;
}

char *region_settings_text(const region *r)
{
    json_t *zones = json_array(), *boundaries = json_array();
    for (size_t z = 0; z < r->zone_count; z++) {
        const region_zone *zone = &r->zones[z];
        mesh_bounds b = zone->bounds;
        zones = appended(zones, json_pack("{ss s{sf sf sf sf} so}", "name", zone->name, "bounds",
                                          "west", b.west, "east", b.east, "south", b.south, "north",
                                          b.north, "size_m", fields_real_or_null(zone->size_m)));
    }
    for (int b = 0; b < r->mesh->boundary_count; b++)
        boundaries = appended(boundaries, json_string(r->mesh->boundary_names[b]));
    /* clang-format off */
    json_t *settings = json_pack("{ss ss* ss* ss* sb sf sf sf so so so so}",
        "name", r->name,
        "description", text_or_null(r->description),
        "elevation", text_or_null(r->elevation),
        "datum", text_or_null(r->datum),
        "invented", r->invented,
        "manning", r->manning,
        "arrival_threshold_m", r->arrival_threshold_m,
        "flood_threshold_m", r->flood_threshold_m,
        "zones", zones,
        "boundaries", boundaries,
        "points", points_to_json(&r->points, r->mesh->coordinates),
        "areas", areas_to_json(&r->areas));
    /* clang-format on */
    if (r->tides.count &&
        json_object_set_new(settings, "tides", tide_stations_to_json(&r->tides))) {
        json_decref(settings);
        return NULL;
    }
    char *text = settings ? json_dumps(settings, JSON_COMPACT | JSON_REAL_PRECISION(15)) : NULL;
    json_decref(settings);
    return text;
}

static void read_zones(const fields *f, region *r)
{
    size_t count = fields_count(f, "zones", REGION_MAX_ZONES);
    if (count > 0 && !(r->zones = calloc(count, sizeof *r->zones))) {
        *f->status = tsu_no_memory(f->err);
        return;
    }
    for (; r->zone_count < count; r->zone_count++) {
        region_zone *zone = &r->zones[r->zone_count];
        fields item = fields_item(f, "zones", r->zone_count, NULL);
        READ_TEXT(&item, "name", zone->name);
        zone->bounds = region_read_bounds(&item, MESH_CARTESIAN); /* as they are, never wrapped */
        zone->size_m = fields_positive(&item, "size_m", INFINITY, NAN);
    }
}

static void read_boundaries(const fields *f, mesh *m)
{
    m->boundary_count = (int)fields_count(f, "boundaries", MESH_MAX_BOUNDARIES);
    for (int b = 0; b < m->boundary_count; b++) {
        const char *name =
            json_string_value(json_array_get(fields_get(f, "boundaries"), (size_t)b));
        snprintf(m->boundary_names[b], MESH_NAME_SIZE, "%s", name ? name : "");
    }
}

tsu_status region_parse_settings(const char *text, region *r, tsu_error *err)
{
    json_t *settings;
    tsu_status status = fields_parse(text, strlen(text), &settings, err);
    fields f = fields_open(settings, "", NULL, &status, err);
    fields_require(&f, "name");
    region_read_settings(&f, r->mesh->coordinates, r);
    READ_TEXT(&f, "elevation", r->elevation);
    read_zones(&f, r);
    read_boundaries(&f, r->mesh);
    if (status == TSU_OK)
        status = points_from_json(fields_get(&f, "points"), "points", r->mesh->coordinates,
                                  &r->points, err);
    if (status == TSU_OK && fields_get(&f, "areas"))
        status = areas_from_json(fields_get(&f, "areas"), r->mesh->coordinates, &r->areas, err);
    if (status == TSU_OK && fields_get(&f, "tides"))
        status = tide_stations_from_json(fields_get(&f, "tides"), NULL, &r->tides, err);
    json_decref(settings);
    return status;
}

/* FNV-1a, of 64 bits. */
static uint64_t mix(uint64_t sum, const void *data, size_t size)
{
    for (size_t at = 0; at < size; at++)
        sum = (sum ^ ((const unsigned char *)data)[at]) * UINT64_C(0x100000001b3);
    return sum;
}

void region_checksum(const region *r, const char *settings, char out[17])
{
    const mesh *m = r->mesh;
    size_t cells = (size_t)m->cell_count;
    uint64_t sum = mix(UINT64_C(0xcbf29ce484222325), settings, strlen(settings));
    sum = mix(sum, &(uint8_t){m->coordinates == MESH_CARTESIAN}, 1);
    sum = mix(sum, m->nodes, (size_t)m->node_count * sizeof *m->nodes);
    sum = mix(sum, m->cell_nodes, cells * sizeof *m->cell_nodes);
    sum = mix(sum, m->across, cells * sizeof *m->across);
    sum = mix(sum, m->bed_m, cells * sizeof *m->bed_m);
    sum = mix(sum, r->data_spacing_m, cells * sizeof *r->data_spacing_m);
    if (r->has_water)
        sum = mix(sum, r->has_water, cells);
    snprintf(out, 17, "%016" PRIx64, sum);
}
