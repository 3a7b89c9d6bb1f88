/* The header of a classic NetCDF file (CDF-1, 2 or 5). */
#ifndef SOLVER_MESH_CLASSIC_H
#define SOLVER_MESH_CLASSIC_H

#include <stdbool.h>
#include <stddef.h>

/* Whether all that it lists lies within the file. NetCDF-C believes its counts, and would take
 * gigabytes and minutes over one that is damaged or cut short. */
bool classic_header_is_whole(const void *data, size_t size);

#endif
