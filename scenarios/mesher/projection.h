/* Brings grids from a map projection, or another geodetic datum, to WGS 84. */
#ifndef SCENARIOS_MESHER_PROJECTION_H
#define SCENARIOS_MESHER_PROJECTION_H

#include "scenarios/grid/grid.h"

typedef struct projection projection;

/* crs is a code, WKT or a PROJ string. *out is NULL where it is longitude and latitude within a
 * few metres of WGS 84, or names no place on Earth. Caller owns *out. */
tsu_status projection_create(const char *crs, projection **out, tsu_error *err);
void projection_destroy(projection *p); /* accepts NULL */

double projection_unit_m(const projection *p); /* of its axes; 1 if they are angles */

/* The box in the projection around one in degrees. False if it cannot be told. */
bool projection_window(const projection *p, mesh_bounds degrees, mesh_bounds *out);

/* Interpolates a projected grid to longitude and latitude, as finely. Caller owns *out. */
tsu_status projection_resample(const projection *p, const grid *from, size_t max_values, grid **out,
                               tsu_error *err);

#endif
