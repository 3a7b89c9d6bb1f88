/* The readers behind grid_parse. On failure each may leave a grid in *out, for the caller to free.
 */
#ifndef SCENARIOS_GRID_FORMATS_H
#define SCENARIOS_GRID_FORMATS_H

#include "scenarios/grid/grid.h"

/* ESRI ASCII, and GeoClaw's topography and dtopo of types 2 and 3. Parsing spoils the text. */
bool grid_is_headed(const char *text);
tsu_status grid_parse_headed(char *text, const grid_request *request, grid **out, tsu_error *err);

/* Rows of x, y and a value, or of t, x, y and a value. */
tsu_status grid_parse_xyz(const char *text, const grid_request *request, grid **out,
                          tsu_error *err);

tsu_status grid_parse_netcdf(const void *data, size_t size, const grid_request *request, grid **out,
                             tsu_error *err);

/* Of an open NetCDF file. */
bool grid_is_old_gmt(int file);
tsu_status grid_parse_old_gmt(int file, const grid_request *request, grid **out, tsu_error *err);

/* Gives a grid the origin and steps of increasing axes. If they are uneven, as a Mercator grid's
 * latitudes are, replaces it with one interpolated to even steps. */
tsu_status grid_set_axes(grid **g, const double *x, const double *y, size_t max_values,
                         tsu_error *err);

#endif
