#include "api/products/geojson.h"

#include <string.h>

#include "api/common/values.h"
#include "api/products/results.h"
#include "api/products/shapes.h"

json_t *product_collection(const report *r, json_t *features)
{
    return object_of({"type", json_string("FeatureCollection")},
                     {"forecast", product_heading_json(r)}, {"features", features});
}

tsu_status product_points_geojson(const report *r, json_t **out, tsu_error *err)
{
    json_t *features = json_array();
    for (size_t i = 0; i < r->point_count; i++) {
        const point_result *p = &r->points[i];
        json_t *position = geojson_position(r->coordinates, p->point.at);
        features =
            array_with(features, geojson_feature("Point", position, product_point_json(r, p)));
    }
    *out = product_collection(r, features);
    return *out ? TSU_OK : tsu_no_memory(err);
}

json_t *product_area_polygons(const report *r, const char *id)
{
    shapes s;
    if (shapes_begin(&s, r->coordinates, NULL) != TSU_OK)
        return NULL;
    json_t *parts = json_array();
    const area_list *areas = &r->region->areas;
    for (const region_area *a = areas->items; a < areas->items + areas->count; a++)
        for (size_t k = 0; strcmp(a->id, id) == 0 && k < a->ring_count; k++) {
            if (a->rings[k].is_hole)
                continue;
            /* A ring that crosses itself cannot be cut as it is. */
            GEOSGeometry *drawn = shapes_polygon(&s, a->rings[k].corners, a->rings[k].count);
            GEOSGeometry *valid = drawn ? GEOSMakeValid_r(s.geos, drawn) : NULL;
            parts = shapes_append(&s, parts, valid);
            shapes_destroy(&s, drawn);
            shapes_destroy(&s, valid);
        }
    return shapes_end(&s, parts, &parts, NULL) == TSU_OK ? parts : NULL;
}

tsu_status product_areas_geojson(const report *r, json_t **out, tsu_error *err)
{
    json_t *features = json_array();
    for (const area_result *a = r->areas; a < r->areas + r->area_count; a++)
        features =
            array_with(features, geojson_feature("MultiPolygon", product_area_polygons(r, a->id),
                                                 product_area_json(r, a)));
    *out = product_collection(r, features);
    return *out ? TSU_OK : tsu_no_memory(err);
}

/* Seen from above an upright fault has no area, and is drawn as its trace. */
static json_t *area_feature(shapes *s, const mesh_point *corners, size_t count, json_t *properties)
{
    GEOSGeometry *shape = shapes_polygon(s, corners, count);
    bool has_area = shape && GEOSisValid_r(s->geos, shape) == 1;
    if (!has_area) {
        shapes_destroy(s, shape);
        for (size_t i = 0; i < count; i++)
            shapes_add_segment(s, corners[i], corners[(i + 1) % count]);
        shape = shapes_join(s);
    }
    json_t *parts = shapes_append(s, json_array(), shape);
    shapes_destroy(s, shape);
    return geojson_feature(has_area ? "MultiPolygon" : "MultiLineString", parts, properties);
}

static json_t *fault_feature(shapes *s, const fault *f)
{
    mesh_point corners[4];
    fault_corners(f, s->coordinates, corners);
    const member properties[] = {
        {"kind", json_string("fault")},
        {"slip_m", measured(f->slip_m)},
        {"depth_km", measured(f->depth_km)},
        {"strike", measured(f->strike_deg)},
        {"dip", measured(f->dip_deg)},
        {"rake", measured(f->rake_deg)},
        {"length_km", measured(f->length_km)},
        {"width_km", measured(f->width_km)},
        {"start_s", measured(f->start_s)},
        {"rise_s", measured(f->rise_s)},
        {0},
    };
    return area_feature(s, corners, 4, object_from(properties));
}

tsu_status product_source_geojson(const report *r, json_t **out, tsu_error *err)
{
    shapes s;
    tsu_status status = shapes_begin(&s, r->coordinates, err);
    if (status != TSU_OK)
        return status;
    const forecast_source *source = r->source;
    json_t *features = json_array();
    if (source->outline_count >= 3) {
        json_t *properties =
            object_of({"kind", json_string("outline")}, {"magnitude", measured(source->magnitude)});
        features = array_with(features,
                              area_feature(&s, source->outline, source->outline_count, properties));
    }
    for (size_t i = 0; i < source->fault_count; i++)
        features = array_with(features, fault_feature(&s, &source->faults[i]));
    return shapes_end(&s, product_collection(r, features), out, err);
}
