/* A run's results as JSON. The caller owns what comes back, which is NULL when out of memory. */
#ifndef API_PRODUCTS_RESULTS_H
#define API_PRODUCTS_RESULTS_H

#include "api/products/report.h"

json_t *product_run_json(const report *r);

/* Which run a product comes from, and how far that run has come. Every product opens with these
 * fields, so that an exercise or a partial result is plain wherever a copy ends up. */
json_t *product_heading_json(const report *r);

/* These need the points. */
json_t *product_point_json(const report *r, const point_result *point);
json_t *product_points_json(const report *r);
json_t *product_series_json(const report *r, const point_result *point);

/* These need the areas. */
json_t *product_area_json(const report *r, const area_result *area);
json_t *product_areas_json(const report *r);

/* Needs the zones. */
json_t *product_inundation_json(const report *r);

/* The results at any place. Needs the region and every field. */
json_t *product_at_json(const report *r, mesh_point at);

#endif
