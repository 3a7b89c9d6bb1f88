/* From the motion of the ground to the uplift that the water in one cell feels. */
#ifndef SOLVER_SOURCE_SEA_FLOOR_H
#define SOLVER_SOURCE_SEA_FLOOR_H

#include "solver/mesh/locate.h"
#include "solver/source/ground.h"

typedef struct {
    const mesh *mesh;
    const mesh_locator *locator;
    const ground *ground;
    bool horizontal, kajiura; /* as in quake_setup */
} sea_floor;

/* Writes the cell's mean uplift in each frame. Returns the largest final uplift or subsidence
 * found inside it, which is more than the mean if the cell is too large for the source. */
float sea_floor_uplift(const sea_floor *floor, int32_t cell, float up_m[KEYFRAMES_MAX]);

/* The side of an equilateral triangle of the cell's area. */
double sea_floor_cell_size_m(const mesh *m, int32_t cell);

/* The rise of the sea floor to the east and the north, between places reach_m either side of a
 * cell. Land counts as level with the sea. */
mesh_point sea_floor_slope(const mesh *m, const mesh_locator *locator, int32_t cell,
                           double reach_m);

#endif
