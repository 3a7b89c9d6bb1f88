/* Finds a grid in a NetCDF file by the CF conventions, and by common names where a file keeps to
 * none. The caller holds netcdf_lock. */
#ifndef SCENARIOS_GRID_CF_H
#define SCENARIOS_GRID_CF_H

#include "scenarios/grid/grid.h"

enum { CF_X, CF_Y, CF_TIME, CF_AXES, CF_MAX_RANK = 6 };

typedef struct {
    int position; /* among the variable's dimensions, or -1 if it has no such axis */
    int variable; /* that holds the coordinates */
    size_t length;
} cf_axis;

typedef struct {
    int variable, rank;
    cf_axis axes[CF_AXES];
} cf_grid;

/* name may be NULL if the file has one grid, or one with a usual name for heights. */
tsu_status cf_find_grid(int file, const char *name, cf_grid *out, tsu_error *err);

/* Metres or seconds in a variable's unit; 1 for any other unit, or none. */
double cf_unit_scale(int file, int variable);

bool cf_positive_down(int file, int variable);

/* Reads up to `most` numbers from an attribute and returns how many it had. */
size_t cf_numbers(int file, int variable, const char *name, double *out, size_t most);

/* Whether a text attribute starts with one of some prefixes, parted by '|', in any case. */
bool cf_says(int file, int variable, const char *attribute, const char *prefixes);

#endif
