#include "scenarios/grid/cf.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "solver/mesh/ugrid.h"

/* A prefix that ends in '$' must match the whole text. */
static bool starts_with_any(const char *text, const char *prefixes)
{
    while (*prefixes) {
        size_t length = strcspn(prefixes, "|$");
        if (strncasecmp(text, prefixes, length) == 0 && (prefixes[length] != '$' || !text[length]))
            return true;
        prefixes += length + strspn(prefixes + length, "|$");
    }
    return false;
}

bool cf_says(int file, int variable, const char *attribute, const char *prefixes)
{
    char *text = netcdf_get_text(file, variable, attribute);
    bool says = text && starts_with_any(text, prefixes);
    free(text);
    return says;
}

static bool is_named(int file, int variable, const char *prefixes)
{
    char name[NC_MAX_NAME + 1];
    return nc_inq_varname(file, variable, name) == NC_NOERR && starts_with_any(name, prefixes);
}

size_t cf_numbers(int file, int variable, const char *name, double *out, size_t most)
{
    size_t length;
    bool found = nc_inq_attlen(file, variable, name, &length) == NC_NOERR && length <= most &&
                 nc_get_att_double(file, variable, name, out) == NC_NOERR;
    return found ? length : 0;
}

double cf_unit_scale(int file, int variable)
{
    static const struct {
        const char *names;
        double scale;
    } units[] = {{"km$|kilomet", 1e3},
                 {"cm$|centimet", 1e-2},
                 {"mm$|millimet", 1e-3},
                 {"ft$|feet|foot", 0.3048},
                 {"us_survey_f|us survey f", 1200.0 / 3937.0},
                 {"fathom", 1.8288},
                 {"millisec", 1e-3},
                 {"nanosec", 1e-9},
                 {"min", 60.0},
                 {"hour|h$|hr", 3600.0},
                 {"day", 86400.0}};
    for (size_t k = 0; k < sizeof units / sizeof *units; k++)
        if (cf_says(file, variable, "units", units[k].names))
            return units[k].scale;
    return 1.0;
}

bool cf_positive_down(int file, int variable)
{
    if (cf_says(file, variable, "positive", "up"))
        return false;
    return cf_says(file, variable, "positive", "down") ||
           cf_says(file, variable, "standard_name", "sea_floor_depth|depth$");
}

/* Which axis a variable of coordinates is, or -1. Attributes count before names. */
static int axis_role(int file, int variable)
{
    static const struct {
        const char *axis, *units, *titles, *names;
    } signs[CF_AXES] = {{"x", "degrees_e|degree_e|degreese|degreee|degrees e",
                         "lon|projection_x|easting|x$", "x|lon|east|nav_lon"},
                        {"y", "degrees_n|degree_n|degreesn|degreen|degrees n",
                         "lat|projection_y|northing|y$", "y|lat|north|nav_lat"},
                        {"t", "s$|sec|min|hour|day", "time", "t$|time"}};
    for (int role = 0; role < CF_AXES; role++)
        if (cf_says(file, variable, "axis", signs[role].axis) ||
            cf_says(file, variable, "units", signs[role].units) ||
            cf_says(file, variable, "standard_name", signs[role].titles))
            return role;
    for (int role = 0; role < CF_AXES; role++)
        if (is_named(file, variable, signs[role].names) ||
            cf_says(file, variable, "long_name", signs[role].titles))
            return role;
    return -1;
}

/* The variable that runs along a dimension alone, best of all one of the same name; or -1. */
static int coordinate_variable(int file, int dimension)
{
    char name[NC_MAX_NAME + 1];
    int count = 0, namesake = -1, found = -1;
    if (nc_inq_dimname(file, dimension, name) == NC_NOERR)
        nc_inq_varid(file, name, &namesake);
    nc_inq_nvars(file, &count);
    for (int v = 0; v < count; v++) {
        int rank, along;
        if (nc_inq_varndims(file, v, &rank) != NC_NOERR || rank != 1 ||
            nc_inq_vardimid(file, v, &along) != NC_NOERR || along != dimension)
            continue;
        if (v == namesake)
            return v;
        if (found < 0 || axis_role(file, v) >= 0)
            found = v;
    }
    return found;
}

/* False unless a variable runs along two axes, and perhaps time, and no other dimension. */
static bool describe(int file, int variable, cf_grid *out)
{
    *out = (cf_grid){.variable = variable,
                     .axes = {{.position = -1}, {.position = -1}, {.position = -1}}};
    int dimensions[CF_MAX_RANK], unknown_count = 0;
    cf_axis unknown[CF_MAX_RANK];
    if (nc_inq_varndims(file, variable, &out->rank) != NC_NOERR || out->rank > CF_MAX_RANK ||
        nc_inq_vardimid(file, variable, dimensions) != NC_NOERR)
        return false;
    for (int k = 0; k < out->rank; k++) {
        cf_axis axis = {k, coordinate_variable(file, dimensions[k]), 0};
        nc_inq_dimlen(file, dimensions[k], &axis.length);
        if (axis.length == 1)
            continue;
        if (axis.variable < 0 || axis.length == 0 || axis.length > INT32_MAX / 2)
            return false;
        int role = axis_role(file, axis.variable);
        if (role >= 0 && out->axes[role].position < 0)
            out->axes[role] = axis;
        else
            unknown[unknown_count++] = axis;
    }
    /* What nothing identifies is in CF's order: time, y, x. */
    for (int role = CF_X; role < CF_AXES && unknown_count > 0; role++)
        if (out->axes[role].position < 0)
            out->axes[role] = unknown[--unknown_count];
    return unknown_count == 0 && out->axes[CF_X].position >= 0 && out->axes[CF_Y].position >= 0;
}

tsu_status cf_find_grid(int file, const char *name, cf_grid *out, tsu_error *err)
{
    static const char usual[] = "z$|dz$|elevation$|elev$|topo$|topography$|bathy$|bathymetry$|"
                                "depth$|height$|altitude$|band1$|uplift$";
    tsu_error names = {""};
    int count = 0, grids = 0, chosen = 0;
    nc_inq_nvars(file, &count);
    for (int v = 0; v < count; v++) {
        cf_grid found;
        char own[NC_MAX_NAME + 1];
        if (!describe(file, v, &found) || nc_inq_varname(file, v, own) != NC_NOERR)
            continue;
        tsu_error_set(&names, "%s%s%s", names.message, grids++ ? ", " : "", own);
        bool wanted = name ? strcmp(own, name) == 0 : starts_with_any(own, usual);
        chosen += wanted;
        if (wanted || grids == 1)
            *out = found;
    }
    if (grids == 0)
        return tsu_fail(
            err, TSU_UNREADABLE,
            "no variable in this NetCDF file runs along two axes that have coordinates");
    if (name && !chosen)
        return tsu_fail(err, TSU_INVALID, "there is no grid named \"%s\"; choose from: %s", name,
                        names.message);
    if (grids > 1 && chosen != 1)
        return tsu_fail(err, TSU_INVALID,
                        "the file holds several grids; set \"variable\" to one of: %s",
                        names.message);
    return TSU_OK;
}
