#include "scenarios/mesher/mesher.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/mesher/base.h"
#include "scenarios/mesher/gmsh.h"
#include "scenarios/mesher/review.h"
#include "scenarios/region/shore.h"
#include "scenarios/text/fields.h"
#include "solver/earth.h"
#include "solver/mesh/msh.h"
#include "solver/mesh/order.h"
#include "solver/mesh/ugrid.h"

static void tell(void (*hear)(void *, const char *), void *context, const char *format,
                 va_list args)
{
    char text[2 * sizeof(tsu_error)];
    vsnprintf(text, sizeof text, format, args); // NOLINT(clang-analyzer-valist.Uninitialized)
    hear(context, text);
}

void mesher_stage(const mesher_listener *listener, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    if (listener && listener->stage)
        tell(listener->stage, listener->context, format, args);
    va_end(args);
}

void mesher_warn(const mesher_listener *listener, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    if (listener && listener->warning)
        tell(listener->warning, listener->context, format, args);
    va_end(args);
}

typedef struct {
    const char *naming;
    bool builtin, builtin_areas;
    const mesher_listener *listener;
    based_region base;
    region_plan plan;
    terrain terrain;
    mesh *unsorted;
} job;

static tsu_status read_points(const job *j, const json_t *value, bool builtin, point_list *out,
                              tsu_error *err)
{
    const embedded_file *file = builtin && json_is_string(value)
                                    ? embedded_find(mesher_builtin_files, json_string_value(value))
                                    : NULL;
    if (!file)
        return points_from_field(value, j->naming, j->plan.coordinates, out, err);
    return points_parse(&(decoded_text){.data = (char *)file->data}, j->plan.coordinates, out, err);
}

/* "coasts" names the built-in areas, of the whole world. */
static tsu_status read_areas(job *j, const json_t *value, region *r, tsu_error *err)
{
    if (!value || json_is_null(value))
        return TSU_OK;
    const char *name = json_string_value(value);
    j->builtin_areas = name && strcmp(name, "coasts") == 0;
    char *path = name ? file_beside(j->naming, name) : NULL;
    const embedded_file *world = embedded_find(mesher_builtin_files, "coasts.geojson");
    json_t *json = name ? NULL : json_incref((json_t *)value);
    tsu_status status =
        !name ? TSU_OK
        : j->builtin_areas
            ? fields_parse(world->data, (size_t)(world->end - world->data), &json, err)
        : path ? fields_read(path, &json, err)
               : tsu_no_memory(err);
    if (status == TSU_OK &&
        (status = areas_from_json(json, j->plan.coordinates, &r->areas, err)) != TSU_OK)
        tsu_error_prefix(err, "%s", path ? path : "areas");
    json_decref(json);
    free(path);
    return status;
}

static tsu_status read_tides(const job *j, const json_t *value, region *r, tsu_error *err)
{
    const char *usual = getenv(MESHER_TIDES_VARIABLE);
    value = json_is_null(value) ? NULL : value;
    if (j->plan.coordinates == MESH_CARTESIAN)
        return value ? tsu_fail(err, TSU_INVALID, "tides need a region in latitude and longitude")
                     : TSU_OK;
    if (!value && !(usual && *usual))
        return TSU_OK;
    char *path = json_is_string(value) ? file_beside(j->naming, json_string_value(value)) : NULL;
    tsu_status status =
        value && !path ? tide_stations_from_json(value, &j->plan.bounds, &r->tides, err)
                       : tide_stations_read(path ? path : usual, &j->plan.bounds, &r->tides, err);
    free(path);
    if (status != TSU_OK)
        tsu_error_prefix(err, "tides");
    else if (r->tides.count == 0)
        mesher_warn(j->listener, "no tide station lies in the region, so no tide is predicted");
    return status;
}

/* Text goes through the decoder, for its encoding; a binary mesh only needs unpacking. */
static tsu_status read_msh_bytes(const char *path, file_bytes *out, tsu_error *err)
{
    static const size_t MAX_SIZE = (size_t)1 << 33;
    file_bytes stored;
    tsu_status status = file_read(path, &stored, err);
    if (status != TSU_OK)
        return status;
    decoded_text text;
    if (text_decode(stored.data, stored.size, &(text_options){.max_size = MAX_SIZE}, &text, NULL) ==
        TSU_OK)
        *out = (file_bytes){text.data, text.size};
    else if ((status = file_unpack(stored.data, stored.size, MAX_SIZE, out, err)) != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    free(stored.data);
    return status;
}

static tsu_status read_msh(job *j, tsu_error *err)
{
    mesher_stage(j->listener, "reading %s", j->plan.mesh_file);
    char *path = file_beside(j->naming, j->plan.mesh_file);
    file_bytes bytes = {0};
    mesh_welds welds = {0};
    tsu_status status = path ? read_msh_bytes(path, &bytes, err) : tsu_no_memory(err);
    if (status == TSU_OK) {
        status = msh_parse(bytes.data, bytes.size, j->plan.coordinates, &j->unsorted, &welds, err);
        if (status == TSU_OK)
            j->plan.bounds = j->unsorted->bounds;
        else
            tsu_error_prefix(err, "%s", path);
    }
    if (status == TSU_OK && welds.count > 0)
        mesher_warn(j->listener,
                    "%s: merged %d pair%s of nodes that nearly coincide, the first at %s",
                    j->plan.mesh_file, welds.count, welds.count == 1 ? "" : "s",
                    mesh_describe(j->unsorted, welds.first).text);
    free(bytes.data);
    free(path);
    return status;
}

static tsu_status triangulate(job *j, const region *r, tsu_error *err)
{
    mesher_stage(j->listener, "choosing the sizes of cells");
    size_field field;
    mesh *plane = NULL;
    tsu_status status = sizes_create(&j->plan, r, &j->terrain, &field, err);
    if (status == TSU_OK) {
        mesher_stage(j->listener, "triangulating about %.0f thousand cells",
                     1e-3 * field.cells + 0.5);
        status = gmsh_triangulate(&field, j->listener, &plane, err);
    }
    for (int32_t n = 0; status == TSU_OK && n < plane->node_count; n++)
        plane->nodes[n] = sizes_place(&field, plane->nodes[n]);
    if (status == TSU_OK)
        status = mesh_create(j->plan.coordinates, plane->nodes, plane->node_count,
                             (const int32_t(*)[3])plane->cell_nodes, plane->cell_count,
                             &j->unsorted, err);
    mesh_destroy(plane);
    sizes_free(&field);
    return status;
}

/* A base's factors stand for harbours that it lacks. One that is now meshed would count twice. */
static void drop_amplification_in_harbours(region *r)
{
    for (const region_zone *z = r->zones; z < r->zones + r->zone_count; z++)
        for (forecast_point *p = r->points.items; p < r->points.items + r->points.count; p++) {
            const mesh_bounds box = z->bounds;
            const double x = longitude_near(p->at.x, 0.5 * (box.west + box.east));
            if (z->size_m <= REGION_RESOLVING_M && x >= box.west && x <= box.east &&
                p->at.y >= box.south && p->at.y <= box.north)
                p->amplification = 0.0;
        }
}

/* All that can be checked comes before the triangulation, which is slow. */
static tsu_status prepare(job *j, const json_t *description, region *r, tsu_error *err)
{
    tsu_status status = plan_read(description, &j->plan, r, err);
    if (status != TSU_OK && j->naming)
        tsu_error_prefix(err, "%s", j->naming);
    if (status == TSU_OK)
        status = read_points(j, j->base.points, j->base.builtin, &r->points, err);
    drop_amplification_in_harbours(r);
    point_list own = {0};
    if (status == TSU_OK)
        status = read_points(j, json_object_get(description, "points"), j->builtin, &own, err);
    if (status == TSU_OK)
        status = point_list_merge(&r->points, &own, err);
    point_list_free(&own);
    if (status == TSU_OK)
        status = read_areas(j, json_object_get(description, "areas"), r, err);
    if (status == TSU_OK && j->plan.mesh_file)
        status = read_msh(j, err);
    if (status == TSU_OK)
        status = read_tides(j, json_object_get(description, "tides"), r, err);
    if (status == TSU_OK)
        status = plan_fit_zones(&j->plan, r, err);
    if (status == TSU_OK)
        status = terrain_read(&j->plan, j->naming, j->listener, &j->terrain, err);
    if (status == TSU_OK)
        status = terrain_check_signs(&j->terrain, j->listener, err);
    for (size_t k = 1; status == TSU_OK && k < j->terrain.count; k++)
        if (j->plan.layers[k].blend && j->terrain.layers[k].grid)
            status = terrain_blend(&j->terrain, k, j->listener, err);
    return status;
}

/* Where the data end with the mesh, an edge this shallow is taken for the shore. */
static bool has_land_beyond(const terrain *t, const mesh *m, int32_t cell, int edge)
{
    const mesh_point a = mesh_corner(m, cell, edge), b = mesh_corner(m, cell, edge + 1),
                     centre = mesh_centroid(m, cell);
    const mesh_point middle = {0.5 * (a.x + b.x), 0.5 * (a.y + b.y)};
    for (int step = 1; step <= 3; step++) {
        mesh_point beyond = {middle.x + step * (middle.x - centre.x),
                             middle.y + step * (middle.y - centre.y)};
        double elevation_m = terrain_sample(t, t->count, beyond);
        if (elevation_m >= 0.0 ||
            (isnan(elevation_m) && terrain_sample(t, t->count, middle) > -2.0))
            return true;
    }
    return false;
}

/* A user's mesh may end at the coastline, which must reflect the wave. */
static tsu_status mark_shores(const job *j, mesh *m, tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (int32_t k = 0; status == TSU_OK && k < 3 * m->cell_count; k++) {
        int boundary = mesh_edge_boundary(m, k / 3, k % 3);
        if (boundary < 0 || m->bed_m[k / 3] >= 0.0f ||
            !has_land_beyond(&j->terrain, m, k / 3, k % 3))
            continue;
        char name[MESH_NAME_SIZE];
        snprintf(name, sizeof name, "%.56s" REGION_SHORE_ENDING, m->boundary_names[boundary]);
        status = mesh_name_edge(m, k / 3, k % 3, name, err);
    }
    return status;
}

static tsu_status run(job *j, const json_t *description, region *r, tsu_error *err)
{
    tsu_status status = prepare(j, description, r, err);
    if (status == TSU_OK && !j->plan.mesh_file)
        status = triangulate(j, r, err);
    if (status == TSU_OK)
        status = mesh_sort(j->unsorted, &r->mesh, err);
    if (status == TSU_OK) {
        mesher_stage(j->listener, "averaging elevation over %d cells", r->mesh->cell_count);
        status = terrain_lay_bed(&j->terrain, r, err);
    }
    if (status == TSU_OK && j->plan.mesh_file && j->plan.coordinates == MESH_GEOGRAPHIC)
        status = mark_shores(j, r->mesh, err);
    if (status == TSU_OK) {
        terrain_record(&j->terrain, j->listener, r);
        status = region_prepare(r, err);
    }
    if (status == TSU_OK && j->builtin_areas)
        shore_drop_empty_areas(r);
    return status == TSU_OK ? review_region(r, &j->plan, j->listener, err) : status;
}

static tsu_status build(const json_t *description, const char *naming, bool builtin,
                        const mesher_listener *listener, region **out, tsu_error *err)
{
    job *j = calloc(1, sizeof *j);
    region *r = calloc(1, sizeof *r);
    tsu_status status = j && r ? TSU_OK : tsu_no_memory(err);
    if (status == TSU_OK) {
        j->naming = naming;
        j->builtin = builtin;
        j->listener = listener;
        status = base_apply(description, naming, &j->base, err);
        if (status == TSU_OK)
            status = run(j, j->base.description, r, err);
        base_clear(&j->base);
        terrain_free(&j->terrain);
        mesh_destroy(j->unsorted);
    }
    free(j);
    if (status != TSU_OK)
        region_destroy(r);
    *out = status == TSU_OK ? r : NULL;
    return status;
}

tsu_status mesher_build(const json_t *description, const char *naming,
                        const mesher_listener *listener, region **out, tsu_error *err)
{
    return build(description, naming, false, listener, out, err);
}

/* The length of a built-in file's name without ".json", or 0 if it is not a region. */
static size_t region_name_length(const embedded_file *file)
{
    const char *extension = strstr(file->name, ".json");
    return extension ? (size_t)(extension - file->name) : 0;
}

const embedded_file *mesher_find_builtin(const char *name)
{
    for (const embedded_file *file = mesher_builtin_files; file->name; file++)
        if (*name && region_name_length(file) == strlen(name) &&
            strncmp(file->name, name, strlen(name)) == 0)
            return file;
    return NULL;
}

static tsu_status no_such_region(const char *path, tsu_error *err)
{
    tsu_error_set(err, "%s: no such file; give a region file or a built-in region:", path);
    const char *comma = "";
    for (const embedded_file *file = mesher_builtin_files; err && file->name; file++)
        if (region_name_length(file) > 0) {
            tsu_error_set(err, "%s%s %.*s", err->message, comma, (int)region_name_length(file),
                          file->name);
            comma = ",";
        }
    return TSU_NOT_FOUND;
}

static tsu_status open_path(const char *name, const char *path, const mesher_listener *listener,
                            region **out, tsu_error *err)
{
    char head[4];
    tsu_status status = file_peek(path, head, sizeof head, err);
    const embedded_file *builtin = status == TSU_OK ? NULL : mesher_find_builtin(name);
    if (status != TSU_OK && !builtin)
        return status == TSU_NOT_FOUND ? no_such_region(path, err) : status;
    if (netcdf_recognise(head, sizeof head))
        return region_load(path, out, err);
    if (memcmp(head, "$Mes", 4) == 0)
        return tsu_fail(
            err, TSU_INVALID,
            "%s has triangles but no elevation; name it in a region file, as in {\"name\": "
            "\"bay\", \"mesh\": \"bay.msh\", \"elevation\": [\"relief\"]}",
            path);
    json_t *description;
    status = builtin ? fields_parse(builtin->data, (size_t)(builtin->end - builtin->data),
                                    &description, err)
                     : fields_read(path, &description, err);
    if (status == TSU_OK)
        status = build(description, builtin ? NULL : path, builtin, listener, out, err);
    json_decref(description);
    return status;
}

tsu_status mesher_open(const char *name, const char *naming, const mesher_listener *listener,
                       region **out, tsu_error *err)
{
    *out = NULL;
    char *path = file_beside(naming, name);
    tsu_status status = path ? open_path(name, path, listener, out, err) : tsu_no_memory(err);
    free(path);
    return status;
}
