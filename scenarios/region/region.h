/* A region ready for forecasts: its mesh and all that can be worked out before an earthquake.
 * Read-only once loaded, so any number of threads and runs may share it. */
#ifndef SCENARIOS_REGION_REGION_H
#define SCENARIOS_REGION_REGION_H

#include "scenarios/region/point.h"
#include "solver/engine/layout.h"
#include "solver/mesh/locate.h"
#include "solver/observe/travel_time.h"

enum { REGION_NAME_SIZE = 64, REGION_TEXT_SIZE = 512, REGION_MAX_ZONES = 250 };

/* Flooding is resolved where both cells and elevation data are at least this fine. */
#define REGION_RESOLVING_M 100.0

typedef struct {
    char name[REGION_NAME_SIZE];
    mesh_bounds bounds; /* in the mesh's run of longitudes */
    double size_m;      /* as asked for; NaN for the whole region */
    /* The coarser of cell and data, as a mean over the zone's shore; or over all its cells, if it
     * has no shore. */
    double resolution_m;
    bool resolved;
} region_zone;

typedef enum {
    REGION_LAND,
    REGION_SEA,
    REGION_HOLLOW /* below the datum but cut off from the sea: a polder, a lake or a pocket */
} region_ground;

typedef struct {
    char name[REGION_NAME_SIZE]; /* letters, digits, '-', '_' and '.' */
    char description[REGION_TEXT_SIZE];
    char elevation[REGION_TEXT_SIZE]; /* the data that the bed was made from, for people */
    char datum[REGION_NAME_SIZE];     /* what elevation 0 is; empty if not stated */
    bool invented;                    /* runs only for an exercise or test that names it */
    double manning, arrival_threshold_m, flood_threshold_m;

    region_zone whole; /* the region as one zone, under its own name */
    region_zone *zones;
    size_t zone_count;
    point_list points;

    mesh *mesh;
    float *data_spacing_m; /* of the elevation data under each cell; 0 for a flat bed */
    uint8_t *ground;       /* each cell's region_ground */
    mesh_locator *locator;
    solver_layout *layout;
    travel_graph *travel;
    char checksum[17]; /* of the settings, points and mesh, in hexadecimal */
} region;

/* Reads a mesh file, refusing one that is damaged or from a later release. Any thread may call.
 * region_load's messages name the path. Caller owns *out. */
tsu_status region_load(const char *path, region **out, tsu_error *err);
tsu_status region_load_bytes(const void *data, size_t size, region **out, tsu_error *err);
void region_destroy(region *r); /* accepts NULL */

/* Writes the mesh file. A failure leaves any earlier file as it was. */
tsu_status region_save(const region *r, const char *path, tsu_error *err);

/* For builders. Given a region from calloc with its settings, zones' names, bounds and sizes,
 * points and mesh, works out the rest. data_spacing_m may be NULL for exact data. */
tsu_status region_prepare(region *r, tsu_error *err);

/* Whether a place is on the region's mesh. */
bool region_contains(const region *r, mesh_point at);

/* Whether a cell's centre is in a zone. Zones may nest, so a cell may be in several. */
bool region_zone_holds(const region *r, const region_zone *zone, int32_t cell);

/* The edge of the equilateral triangle with a cell's area. */
double region_cell_size_m(const region *r, int32_t cell);

/* The coarser of a cell's size and of the elevation data under it. */
double region_resolution_m(const region *r, int32_t cell);

/* Whether flooding can be believed in a cell: it lies in a zone that is resolved. */
bool region_flooding_resolved(const region *r, int32_t cell);

/* Writes solver_setup's surface_m for a sea at rest at this tide: 0, but on the bed wherever the
 * sea cannot reach, so that hollows start dry. */
tsu_status region_still_surface(const region *r, double tide_m, float *surface_m, tsu_error *err);

typedef enum {
    PLACED_IN_CELL,
    PLACED_OUTSIDE /* off the mesh, or a coast point with no sea near it */
} placement_status;

typedef struct {
    placement_status status;
    int32_t cell;   /* -1 unless in a cell */
    mesh_point at;  /* where to sample, in the mesh's run of longitudes */
    double moved_m; /* 0 if it stayed; NaN unless in a cell */
} region_placement;

/* Where a point is sampled. A coast point that is not in open sea moves to the centre of the
 * nearest cell that is: never to a lake, a pocket or the dead end of a creek. */
region_placement region_place(const region *r, mesh_point at, point_kind kind);

/* The cell of open sea nearest to a place, which may be off the mesh, or -1 if there is none
 * within reach_m. distance_m, to its centre, may be NULL. */
int32_t region_nearest_sea(const region *r, mesh_point at, double reach_m, double *distance_m);

/* Cells a kilometre or more across cannot carry a wave over a shallow shelf, which loses most of
 * its height. From such a cell this is the nearest by sea that is 50 m deep, or else the deepest
 * within a few hundred cells. From any other it is the cell itself. */
int32_t region_offshore_cell(const region *r, int32_t cell);

#endif
