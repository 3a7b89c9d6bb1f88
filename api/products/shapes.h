/* GEOS shapes, and their way into RFC 7946 GeoJSON: cut at 180 degrees, with longitudes from -180
 * to 180, outer rings anticlockwise and holes clockwise. On a plane they stay in metres. */
#ifndef API_PRODUCTS_SHAPES_H
#define API_PRODUCTS_SHAPES_H

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>
#include <jansson.h>

#include "solver/mesh/mesh.h"

/* One thread's GEOS context, with a heap of line segments. The first failure is kept until
 * shapes_end, and every function here accepts the NULL that another gave for it. */
typedef struct {
    GEOSContextHandle_t geos;
    mesh_coordinates coordinates;
    GEOSGeometry **segments;
    size_t segment_count, segment_capacity;
    bool failed;
    tsu_error why;
} shapes;

/* *s must stay where it is until shapes_end. */
tsu_status shapes_begin(shapes *s, mesh_coordinates coordinates, tsu_error *err);

/* Hands `product` to *out unless it is NULL or something failed on the way to it. */
tsu_status shapes_end(shapes *s, json_t *product, json_t **out, tsu_error *err);

void shapes_add_segment(shapes *s, mesh_point from, mesh_point to);

/* These empty the heap, and give the polygons that its segments enclose or the lines that they
 * join into. The caller owns the collection. */
GEOSGeometry *shapes_enclose(shapes *s);
GEOSGeometry *shapes_join(shapes *s);

/* A polygon through these corners, which do not repeat the first. The caller owns it. */
GEOSGeometry *shapes_polygon(shapes *s, const mesh_point *corners, size_t count);
void shapes_destroy(shapes *s, GEOSGeometry *shape);

/* Appends a shape's polygons, or its lines, to the coordinates of a MultiPolygon or of a
 * MultiLineString. Returns parts, or NULL as array_with does. */
json_t *shapes_append(shapes *s, json_t *parts, const GEOSGeometry *shape);

json_t *geojson_position(mesh_coordinates coordinates, mesh_point at);

/* Takes the references to coordinates and properties. */
json_t *geojson_feature(const char *type, json_t *coordinates, json_t *properties);

#endif
