/* A region ready for forecasts: its mesh and all that can be worked out before an earthquake.
 * Read-only once loaded, so any number of threads and runs may share it. */
#ifndef SCENARIOS_REGION_REGION_H
#define SCENARIOS_REGION_REGION_H

#include "scenarios/region/area.h"
#include "scenarios/tide/tide.h"
#include "solver/engine/layout.h"
#include "solver/mesh/locate.h"
#include "solver/observe/travel_time.h"

enum { REGION_NAME_SIZE = 64, REGION_TEXT_SIZE = 512, REGION_MAX_ZONES = 250 };

/* Flooding is resolved where both cells and elevation data are at least this fine. */
#define REGION_RESOLVING_M 100.0

#define REGION_USUAL_THRESHOLD_M 0.01 /* of an arrival, and of a flood */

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
    area_list areas;
    tide_station_list tides;

    mesh *mesh;
    float *data_spacing_m; /* of the elevation data under each cell; 0 for a flat bed */
    uint8_t *has_water;    /* whether that data has any below the datum in each cell */
    uint8_t *ground;       /* each cell's region_ground */
    mesh_locator *locator;
    solver_layout *layout;
    travel_graph *travel;
    struct linear_sea
        *sea; /* for ensembles: harbours are too fine for its step, and are not carried */
    struct region_shore *shore;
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
 * points and mesh, works out the rest. data_spacing_m and has_water may be NULL for exact data. */
tsu_status region_prepare(region *r, tsu_error *err);

/* The mesher gives the edges of a boundary that have land beyond them its name with this ending. */
#define REGION_SHORE_ENDING ":shore"

/* Whether a boundary of a geographic mesh reflects, unless a scenario says otherwise. */
bool region_boundary_is_shore(const region *r, int boundary);

/* Whether it stands on ETOPO5, which is wrong by tens of metres on the shelves. */
bool region_is_rough(const region *r);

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
    PLACED_FAR_OFF,     /* a coast point, in a cell too far away to vouch for it */
    PLACED_ON_NO_WATER, /* a coast point on water that the mesh lacks, or between two seas */
    PLACED_OUTSIDE      /* off the mesh, or a coast point with no sea near it */
} placement_status;

typedef struct {
    placement_status status;
    int32_t cell;   /* -1 if it is not sampled */
    int32_t shore;  /* for a coast point, the nearest cell of sea; -1 if it is outside */
    mesh_point at;  /* where to sample, in the mesh's run of longitudes */
    double moved_m; /* 0 if it stayed; NaN if it is not sampled */
} region_placement;

/* Where a point is sampled. A coast point goes to the nearest sea, and from there by water alone to
 * the centre of a cell of open sea: never to a lake, a pocket or across land to another sea. */
region_placement region_place(const region *r, mesh_point at, point_kind kind);

/* Sea on every side, and deep enough to carry a wave. */
bool region_is_open_sea(const region *r, int32_t cell);

/* The cell of sea nearest to a place, which may be off the mesh, or -1 if there is none within
 * reach_m. away_m, to its centre, may be NULL. */
int32_t region_nearest_sea(const region *r, mesh_point at, double reach_m, double *away_m);

#endif
