/* Grids that need GDAL: those in its formats, and those in a map projection. */
#ifndef SCENARIOS_MESHER_RASTER_H
#define SCENARIOS_MESHER_RASTER_H

#include "scenarios/grid/grid.h"

/* mesher_read_grid, given the file's coordinate system, such as "EPSG:32654". With NULL the file's
 * own is used, or that of a .prj file beside it. */
tsu_status raster_read(const char *path, const char *crs, const grid_request *request, grid **out,
                       tsu_error *err);

#endif
