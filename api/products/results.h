/* A run's results as JSON. The caller owns what comes back, which is NULL when out of memory. */
#ifndef API_PRODUCTS_RESULTS_H
#define API_PRODUCTS_RESULTS_H

#include "api/products/report.h"

json_t *product_run_json(const report *r);

/* These need the points. */
json_t *product_point_json(const report *r, const point_result *point);
json_t *product_points_json(const report *r);
json_t *product_series_json(const report *r, const point_result *point);

/* Needs the zones. */
json_t *product_inundation_json(const report *r);

/* The results at any place, given each field's value in the cell that holds it. cell is -1 off the
 * mesh. Needs the region. */
json_t *product_at_json(const report *r, mesh_point at, int32_t cell,
                        const float values[FORECAST_FIELD_COUNT]);

#endif
