/* Results as GeoJSON feature collections. Caller owns *out. */
#ifndef API_PRODUCTS_GEOJSON_H
#define API_PRODUCTS_GEOJSON_H

#include "api/products/report.h"

/* Takes the reference to an array of features. NULL when out of memory. */
json_t *product_collection(const report *r, json_t *features);

/* Flooded land, merged into one feature for each band of flow depth; into two where the mesh
 * resolves flooding in part. Needs the region and FORECAST_FLOOD_DEPTH_M. */
tsu_status product_inundation_geojson(const report *r, json_t **out, tsu_error *err);

/* Lines of equal travel time. Needs the region and FORECAST_TRAVEL_TIME_S. */
tsu_status product_contours_geojson(const report *r, double interval_s, json_t **out,
                                    tsu_error *err);

/* Needs the points. */
tsu_status product_points_geojson(const report *r, json_t **out, tsu_error *err);

/* Needs the areas and the region. */
tsu_status product_areas_geojson(const report *r, json_t **out, tsu_error *err);

/* An area's outer rings, as the coordinates of a MultiPolygon that is cut at 180 degrees. NULL when
 * out of memory. */
json_t *product_area_polygons(const report *r, const char *id);

/* The source's outline, then its faults. Needs both in r->source. */
tsu_status product_source_geojson(const report *r, json_t **out, tsu_error *err);

#endif
