/* Turns the description of a region into a region. It needs GDAL and the gmsh program, so only
 * tsunamictl links it. */
#ifndef SCENARIOS_MESHER_MESHER_H
#define SCENARIOS_MESHER_MESHER_H

#include "scenarios/embedded.h"
#include "scenarios/grid/grid.h"
#include "scenarios/region/region.h"

/* Hears of each stage as it starts, and of what the user should check. May be NULL. */
typedef struct {
    void (*stage)(void *context, const char *text);
    void (*warning)(void *context, const char *text);
    void *context;
} mesher_listener;

/* Builds a region object found in the file `naming`, to which its paths are relative (NULL for
 * the working folder). Caller owns *out. */
tsu_status mesher_build(const json_t *description, const char *naming,
                        const mesher_listener *listener, region **out, tsu_error *err);

/* Opens a mesh file, or builds a region file or a built-in region. A relative path is resolved
 * against `naming`, and a file goes before a built-in name. Caller owns *out. */
tsu_status mesher_open(const char *name, const char *naming, const mesher_listener *listener,
                       region **out, tsu_error *err);

/* grid_read, and also GeoTIFF and whatever else GDAL reads. Projected data is brought to
 * longitude and latitude if the request is geographic. */
tsu_status mesher_read_grid(const char *path, const grid_request *request, grid **out,
                            tsu_error *err);

/* The files of scenarios/regions; each NAME.json is a built-in region. */
extern const embedded_file mesher_builtin_files[];

/* Names the tide stations for a region that names none itself. */
#define MESHER_TIDES_VARIABLE "TSUNAMID_TIDES"

#endif
