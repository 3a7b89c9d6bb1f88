/* A region's elevation: layers, of which the last to have data at a place counts there. */
#ifndef SCENARIOS_MESHER_TERRAIN_H
#define SCENARIOS_MESHER_TERRAIN_H

#include "scenarios/mesher/plan.h"

/* A grid in metres, positive up; else a formula, taken at each cell's centre; else a flat bed at
 * the plan's offset. */
typedef struct {
    const layer_plan *plan;
    char *path;     /* that the plan's file led to */
    bool is_global; /* it is "relief" or "etopo5" */
    grid *grid;
    double (*formula)(mesh_point at);
} terrain_layer;

typedef struct {
    mesh_coordinates coordinates;
    mesh_bounds bounds;
    terrain_layer layers[PLAN_MAX_LAYERS];
    size_t count;
} terrain;

/* Reads what the plan's bounds need of each layer. The plan must outlive the terrain, which the
 * caller frees on failure too. */
tsu_status terrain_read(const region_plan *plan, const char *naming,
                        const mesher_listener *listener, terrain *out, tsu_error *err);
void terrain_free(terrain *t);

/* The part of ETOPO5 in a window. Caller owns *out. */
tsu_status terrain_read_etopo5(const mesh_bounds *window, grid **out, tsu_error *err);

/* Elevation from the first `count` layers; NaN where none has data. */
double terrain_sample(const terrain *t, size_t count, mesh_point at);

/* Fails, saying that there is no data at a place and what to do about it. */
tsu_status terrain_hole(const terrain *t, mesh_point at, tsu_error *err);

/* Gives each of a region's cells its mean elevation and the spacing of the data under it. */
tsu_status terrain_lay_bed(const terrain *t, region *r, tsu_error *err);

/* Takes the steps out of the sea floor between a layer of a grid and those before it. */
tsu_status terrain_blend(const terrain *t, size_t index, const mesher_listener *listener,
                         tsu_error *err);

/* Refuses a grid that is plainly upside down, and warns of one that may be. */
tsu_status terrain_check_signs(const terrain *t, const mesher_listener *listener, tsu_error *err);

/* Records the layers and their datum in the region, warning if datums differ. */
void terrain_record(const terrain *t, const mesher_listener *listener, region *r);

/* The invented coast of the training region. */
double terrain_training(mesh_point at);

#endif
