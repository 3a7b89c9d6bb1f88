/* Flooded land as polygons. Each cell gets a class; the edges between unlike cells are the only
 * ones that GEOS sees, and the areas that they enclose are the merged polygons. */
#include <math.h>
#include <stdlib.h>

#include "api/common/values.h"
#include "api/products/geojson.h"
#include "api/products/shapes.h"

/* Flow depths that part the bands: knee deep, a car afloat, a wooden house lost, two floors. */
static const double BAND_FROM_M[] = {0, 0.5, 1, 2, 5, 10};

/* A class is twice the band, plus one where flooding is resolved. */
enum {
    BAND_COUNT = sizeof BAND_FROM_M / sizeof *BAND_FROM_M,
    CLASS_COUNT = 2 * BAND_COUNT,
    NOT_FLOODED = CLASS_COUNT
};

typedef struct {
    json_t *polygons;
    double area_m2, deepest_m;
} flood_class;

static void classify(const report *r, uint8_t *class_of, flood_class classes[CLASS_COUNT])
{
    const mesh *m = r->region->mesh;
    for (int32_t cell = 0; cell < m->cell_count; cell++) {
        float depth_m = r->fields[FORECAST_FLOOD_DEPTH_M][cell];
        class_of[cell] = NOT_FLOODED;
        if (isnan(depth_m))
            continue;
        int band = BAND_COUNT - 1;
        while (band > 0 && depth_m < BAND_FROM_M[band])
            band--;
        class_of[cell] = 2 * band + region_flooding_resolved(r->region, cell);
        flood_class *class = &classes[class_of[cell]];
        class->area_m2 += mesh_area_m2(m, cell);
        class->deepest_m = fmax(class->deepest_m, depth_m);
    }
}

/* Each border is drawn once, from the side with the lower class. */
static void draw_borders(shapes *s, const mesh *m, const uint8_t *class_of)
{
    for (int32_t cell = 0; cell < m->cell_count; cell++)
        for (int edge = 0; edge < 3 && class_of[cell] != NOT_FLOODED; edge++) {
            int32_t across = m->across[cell][edge];
            if (across < 0 || class_of[cell] < class_of[across])
                shapes_add_segment(s, mesh_corner(m, cell, edge), mesh_corner(m, cell, edge + 1));
        }
}

/* The cell under some point inside a polygon, or -1. */
static int32_t cell_inside(shapes *s, const GEOSGeometry *polygon, const mesh_locator *locator)
{
    GEOSGeometry *point = GEOSPointOnSurface_r(s->geos, polygon);
    mesh_point at;
    bool found = point && GEOSGeomGetX_r(s->geos, point, &at.x) == 1 &&
                 GEOSGeomGetY_r(s->geos, point, &at.y) == 1;
    shapes_destroy(s, point);
    return found ? mesh_locate(locator, at) : -1;
}

static void gather_polygons(shapes *s, const region *reg, const uint8_t *class_of,
                            flood_class classes[CLASS_COUNT])
{
    GEOSGeometry *areas = shapes_enclose(s);
    int count = areas ? GEOSGetNumGeometries_r(s->geos, areas) : 0;
    for (int i = 0; i < count; i++) {
        const GEOSGeometry *area = GEOSGetGeometryN_r(s->geos, areas, i);
        int32_t cell = cell_inside(s, area, reg->locator);
        if (cell >= 0 && class_of[cell] != NOT_FLOODED) {
            flood_class *class = &classes[class_of[cell]];
            class->polygons = shapes_append(s, class->polygons, area);
        }
    }
    shapes_destroy(s, areas);
}

static json_t *class_feature(const report *r, int index, const flood_class *class)
{
    int band = index / 2;
    const member properties[] = {
        {"from_depth_m", measured(band ? BAND_FROM_M[band] : r->summary.flood_threshold_m)},
        {"to_depth_m", measured(band + 1 < BAND_COUNT ? BAND_FROM_M[band + 1] : NAN)},
        {"max_depth_m", measured(class->deepest_m)},
        {"area_km2", measured(class->area_m2 / 1e6)},
        {"resolved", json_boolean(index % 2)},
        {0},
    };
    return geojson_feature("MultiPolygon", json_incref(class->polygons), object_from(properties));
}

static json_t *flood_features(shapes *s, const report *r)
{
    uint8_t *class_of = malloc(r->region->mesh->cell_count);
    if (!class_of)
        return NULL;
    flood_class classes[CLASS_COUNT];
    for (int i = 0; i < CLASS_COUNT; i++)
        classes[i] = (flood_class){.polygons = json_array()};
    classify(r, class_of, classes);
    draw_borders(s, r->region->mesh, class_of);
    gather_polygons(s, r->region, class_of, classes);
    free(class_of);

    json_t *features = json_array();
    for (int i = 0; i < CLASS_COUNT; i++) {
        if (classes[i].area_m2 > 0)
            features = array_with(features, class_feature(r, i, &classes[i]));
        json_decref(classes[i].polygons);
    }
    return features;
}

tsu_status product_inundation_geojson(const report *r, json_t **out, tsu_error *err)
{
    shapes s;
    tsu_status status = shapes_begin(&s, r->coordinates, err);
    if (status != TSU_OK)
        return status;
    return shapes_end(&s, product_collection(r, flood_features(&s, r)), out, err);
}
