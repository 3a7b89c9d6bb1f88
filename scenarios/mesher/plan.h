/* What a region file asks the mesher for. */
#ifndef SCENARIOS_MESHER_PLAN_H
#define SCENARIOS_MESHER_PLAN_H

#include "scenarios/mesher/mesher.h"

enum { PLAN_MAX_LAYERS = 250 };

/* Edge lengths: `deep_m` at 5000 m, shrinking with the root of depth down to `coast_m`. */
typedef struct {
    double deep_m, coast_m;
    bool uniform; /* coast_m at any depth */
} size_rule;

/* One item of "elevation". Strings are borrowed from the JSON, and NULL where not given. */
typedef struct {
    const char *file; /* a path or a built-in name; NULL for a flat bed at offset_m */
    const char *variable, *crs, *datum;
    enum { SIGN_UP, SIGN_DOWN, SIGN_UNSTATED } positive;
    double unit_m, nodata, offset_m; /* each NaN if not given */
    bool blend;
} layer_plan;

typedef struct {
    mesh_coordinates coordinates;
    const char *mesh_file; /* replaces bounds and size */
    mesh_bounds bounds;
    size_rule size, zone_sizes[REGION_MAX_ZONES];
    layer_plan layers[PLAN_MAX_LAYERS];
    size_t layer_count;
} region_plan;

/* Reads a region object: its settings and zones into r, and the rest into the plan. It leaves the
 * points, which may be in another file. */
tsu_status plan_read(const json_t *description, region_plan *plan, region *r, tsu_error *err);

/* Moves the zones into the region's run of longitudes, and clips them to its bounds. */
tsu_status plan_fit_zones(const region_plan *plan, region *r, tsu_error *err);

/* Each formats a sentence for the listener, which may be NULL. */
void mesher_stage(const mesher_listener *listener, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void mesher_warn(const mesher_listener *listener, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* mesh_describe, before there is a mesh. */
static inline mesh_place plan_describe(mesh_coordinates coordinates, mesh_point at)
{
    return mesh_describe(&(mesh){.coordinates = coordinates}, at);
}

#endif
