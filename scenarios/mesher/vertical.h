/* What a grid's coordinate system says of its heights. */
#ifndef SCENARIOS_MESHER_VERTICAL_H
#define SCENARIOS_MESHER_VERTICAL_H

#include "scenarios/grid/grid.h"

/* Gives the grid that was read from `path` its datum and direction; and its unit, unless its values
 * have had one already. crs may be NULL. */
void vertical_describe(const char *path, const char *crs, bool has_unit, grid *g);

#endif
