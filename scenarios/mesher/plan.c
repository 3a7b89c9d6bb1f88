#include "scenarios/mesher/plan.h"

#include <stdlib.h>
#include <string.h>

#include "scenarios/region/content.h"
#include "solver/earth.h"

static const double MAX_SIZE_M = 1e7, MAX_ELEVATION_M = 12000.0;

static size_rule read_size(const fields *f)
{
    fields_require(f, "size_m");
    if (!json_is_object(fields_get(f, "size_m")))
        return (size_rule){.coast_m = fields_positive(f, "size_m", MAX_SIZE_M, 1.0),
                           .uniform = true};
    fields size = fields_object(f, "size_m", "deep coast");
    fields_require(&size, "deep coast");
    size_rule rule = {.deep_m = fields_positive(&size, "deep", MAX_SIZE_M, 1.0)};
    rule.coast_m = fields_positive(&size, "coast", MAX_SIZE_M, 1.0);
    if (rule.coast_m > rule.deep_m)
        fields_refuse(&size, "coast", "is %g; give no more than deep, %g", rule.coast_m,
                      rule.deep_m);
    return rule;
}

static layer_plan read_layer(const fields *top, const json_t *value, const char *path)
{
    static const double unit_m[] = {1.0, 0.01, 0.3048, 1200.0 / 3937.0, 1.8288, NAN};
    layer_plan layer = {.positive = SIGN_UNSTATED, .unit_m = NAN, .nodata = NAN, .offset_m = NAN};
    if (json_is_number(value) && fabs(json_number_value(value)) <= MAX_ELEVATION_M) {
        layer.offset_m = json_number_value(value);
    } else if (json_string_length(value) > 0) {
        layer.file = json_string_value(value);
    } else if (!json_is_object(value)) {
        fields_refuse(top, path,
                      "must be a file's name, \"relief\", an object with a \"file\", or a "
                      "flat bed within %g m of 0",
                      MAX_ELEVATION_M);
    } else {
        fields f =
            fields_open(value, path, "file positive variable crs units nodata datum offset_m blend",
                        top->status, top->err);
        fields_require(&f, "file");
        layer.file = fields_string(&f, "file", 4095, NULL);
        layer.positive = fields_choice(&f, "positive", "up down", SIGN_UNSTATED);
        layer.blend = fields_boolean(&f, "blend", false);
        layer.variable = fields_string(&f, "variable", 256, NULL);
        layer.crs = fields_string(&f, "crs", 4095, NULL);
        layer.unit_m = unit_m[fields_choice(&f, "units", "m cm ft us_ft fathoms", 5)];
        layer.nodata = fields_number(&f, "nodata", -INFINITY, INFINITY, NAN);
        layer.datum = fields_string(&f, "datum", REGION_NAME_SIZE - 1, NULL);
        layer.offset_m = fields_number(&f, "offset_m", -MAX_ELEVATION_M, MAX_ELEVATION_M, NAN);
    }
    return layer;
}

static void read_layers(const fields *f, region_plan *plan)
{
    const json_t *list = fields_get(f, "elevation");
    if (list && !json_is_array(list)) {
        plan->layers[plan->layer_count++] = read_layer(f, list, "elevation");
        return;
    }
    plan->layer_count = fields_count(f, "elevation", PLAN_MAX_LAYERS);
    if (plan->layer_count == 0)
        fields_refuse(f, "elevation",
                      "is missing or empty; list grids, such as [\"relief\", "
                      "\"bay.tif\"], or a flat bed, such as [-4000]");
    for (size_t k = 0; k < plan->layer_count; k++) {
        char path[32];
        snprintf(path, sizeof path, "elevation[%zu]", k);
        plan->layers[k] = read_layer(f, json_array_get(list, k), path);
    }
}

static void read_zones(const fields *f, region_plan *plan, region *r)
{
    size_t count = fields_count(f, "zones", REGION_MAX_ZONES);
    if (count > 0 && !(r->zones = calloc(count, sizeof *r->zones))) {
        *f->status = tsu_no_memory(f->err);
        return;
    }
    for (size_t z = 0; z < count; z++, r->zone_count++) {
        region_zone *zone = &r->zones[z];
        fields item = fields_item(f, "zones", z, "name bounds size_m");
        fields_require(&item, "name");
        snprintf(zone->name, sizeof zone->name, "%s",
                 fields_string(&item, "name", sizeof zone->name - 1, ""));
        for (size_t other = 0; other < z; other++)
            if (strcmp(r->zones[other].name, zone->name) == 0)
                fields_refuse(&item, "name", "repeats \"%s\"; give each zone its own", zone->name);
        zone->bounds = region_read_bounds(&item, plan->coordinates);
        zone->size_m = NAN;
        if (!plan->mesh_file || fields_get(&item, "size_m")) {
            plan->zone_sizes[z] = read_size(&item);
            zone->size_m = plan->zone_sizes[z].coast_m;
        }
    }
}

static mesh_bounds shifted(mesh_bounds box, double by)
{
    return (mesh_bounds){box.west + by, box.east + by, box.south, box.north};
}

tsu_status plan_read(const json_t *description, region_plan *plan, region *r, tsu_error *err)
{
    tsu_status status = TSU_OK;
    fields f =
        fields_open(description, "",
                    "name description coordinates bounds mesh elevation size_m zones manning "
                    "points areas tides datum invented arrival_threshold_m flood_threshold_m",
                    &status, err);
    plan->coordinates = fields_choice(&f, "coordinates", "geographic cartesian", MESH_GEOGRAPHIC);
    fields_require(&f, "name");
    region_read_settings(&f, plan->coordinates, r);
    plan->mesh_file = fields_string(&f, "mesh", 4095, NULL);
    if (!plan->mesh_file) {
        plan->bounds = region_read_bounds(&f, plan->coordinates);
        plan->size = read_size(&f);
    } else if (fields_get(&f, "bounds") || fields_get(&f, "size_m")) {
        fields_refuse(&f, "mesh", "replaces bounds and size_m; remove either it or them");
    }
    if (plan->coordinates == MESH_GEOGRAPHIC)
        plan->bounds = shifted(plan->bounds, -360.0 * floor((plan->bounds.west + 180.0) / 360.0));
    read_layers(&f, plan);
    read_zones(&f, plan, r);
    return status;
}

tsu_status plan_fit_zones(const region_plan *plan, region *r, tsu_error *err)
{
    mesh_bounds all = plan->bounds;
    for (size_t z = 0; z < r->zone_count; z++) {
        mesh_bounds box = r->zones[z].bounds;
        double apart = 0.5 * (box.west + box.east - all.west - all.east);
        if (plan->coordinates == MESH_GEOGRAPHIC)
            box = shifted(box, -360.0 * rint(apart / 360.0));
        box = (mesh_bounds){fmax(box.west, all.west), fmin(box.east, all.east),
                            fmax(box.south, all.south), fmin(box.north, all.north)};
        if (box.west >= box.east || box.south >= box.north)
            return tsu_fail(err, TSU_INVALID,
                            "zone \"%s\" lies outside the region; correct its bounds",
                            r->zones[z].name);
        r->zones[z].bounds = box;
    }
    return TSU_OK;
}
