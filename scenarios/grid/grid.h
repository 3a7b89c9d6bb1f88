/* Values on a regular grid of nodes, in degrees or metres: elevation, uplift or an initial state.
 * Each node stands for the cell around it, so a grid reaches half a step past its outer nodes. */
#ifndef SCENARIOS_GRID_GRID_H
#define SCENARIOS_GRID_GRID_H

#include <stddef.h>

#include "solver/mesh/mesh.h"

typedef struct {
    mesh_coordinates coordinates;
    int32_t columns, rows;
    mesh_point origin; /* the south-west node */
    mesh_point step;   /* both positive */
    int32_t frames;    /* 1 unless the file holds a series in time */
    double *times_s;   /* of each frame, increasing; NULL where the file has no times */
    float *values;     /* [frame][row from the south][column]; NaN where declared missing */
    bool says_down;    /* the file calls its values positive down; they are left as written */
    double unit_m;     /* of its values, if only its coordinate system says so; else 0 */
    char datum[32];    /* that its coordinate system names, or empty */
} grid;

typedef struct {
    mesh_coordinates coordinates;
    const char *variable;      /* of a NetCDF file that holds several, or NULL */
    const mesh_bounds *window; /* all that is needed, or NULL; a reader may return more */
    size_t max_values;         /* 0 for 2^29; give less for an upload */
    bool is_motion;            /* of the ground, so a table may hold its other components too */
} grid_request;

/* One frame of NaN. Caller owns *out. */
tsu_status grid_create(mesh_coordinates coordinates, int32_t columns, int32_t rows,
                       mesh_point origin, mesh_point step, grid **out, tsu_error *err);

/* The same for any number of frames, whose times start at 0. shape's arrays are not used. */
tsu_status grid_create_like(const grid *shape, size_t max_values, grid **out, tsu_error *err);
void grid_destroy(grid *g); /* accepts NULL */

static inline size_t grid_nodes(const grid *g)
{
    return (size_t)g->columns * (size_t)g->rows;
}

static inline mesh_point grid_node_at(const grid *g, size_t node)
{
    size_t row = node / (size_t)g->columns, column = node % (size_t)g->columns;
    return (mesh_point){g->origin.x + (double)column * g->step.x,
                        g->origin.y + (double)row * g->step.y};
}

/* Reads ESRI ASCII, GeoClaw topography and dtopo, xyz or NetCDF, perhaps gzipped, knowing each by
 * its content. Any thread may call. grid_read's messages name the path. Caller owns *out. */
tsu_status grid_read(const char *path, const grid_request *request, grid **out, tsu_error *err);
tsu_status grid_parse(const void *data, size_t size, const grid_request *request, grid **out,
                      tsu_error *err);

/* Whether bytes start as a TIFF does, which only the mesher reads. */
bool grid_is_tiff(const void *data, size_t size);

/* How far the grid reaches, in its own convention of longitude. */
mesh_bounds grid_bounds(const grid *g);

/* Whether its coordinates are within the range of longitudes and latitudes. */
bool grid_may_be_degrees(const grid *g);
tsu_status grid_not_degrees(const grid *g, tsu_error *err); /* fails, saying that they are not */

bool grid_overlaps(const grid *g, mesh_bounds box);

/* A view of one frame, which borrows g's values. */
grid grid_frame(const grid *g, int32_t frame);

/* Interpolates the first frame bilinearly. Longitudes may be in any convention, and a global grid
 * has no seam. NaN beyond the grid's reach and where the nearest node is missing. */
double grid_sample(const grid *g, mesh_point at);

/* The mean of grid_sample over a cell, counting `outside` wherever that is NaN. */
double grid_cell_mean(const grid *g, const mesh *m, int32_t cell, double outside);

/* Lowers values, one for each node, until none exceeds a neighbour's by more than slope times their
 * distance. */
void grid_limit_slope(const grid *g, float *values, double slope);

enum { GRID_MAX_PARTS = 64 };

/* Into how many parts a cell's edges are cut so that its mean sees every node under it; 0 if the
 * grid is clear of the cell. */
int grid_cell_parts(const grid *g, const mesh *m, int32_t cell);

/* The mean of any function over a cell, from parts^2 samples. Exact for a linear one. */
typedef double (*grid_function)(void *context, mesh_point at);
double grid_average(const mesh *m, int32_t cell, int parts, grid_function function, void *context);

#endif
