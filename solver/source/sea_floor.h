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

/* The centre of one of the n * n equal triangles that make up a triangle. Those of a
 * parallelogram's far half turn about to fill the gaps between the others. */
static inline mesh_point triangle_part(const mesh_point corner[3], int n, int part)
{
    int i = part % n, j = part / n;
    double step = 1.0 / n, s = (i + 1.0 / 3.0) * step, t = (j + 1.0 / 3.0) * step;
    if (i + j >= n) {
        s = 1.0 - s;
        t = 1.0 - t;
    }
    return (mesh_point){(1.0 - s - t) * corner[0].x + s * corner[1].x + t * corner[2].x,
                        (1.0 - s - t) * corner[0].y + s * corner[1].y + t * corner[2].y};
}

/* mesh_centroid, for loops over many cells. */
static inline mesh_point sea_floor_centre(const mesh *m, int32_t cell)
{
    mesh_point a = mesh_corner(m, cell, 0), b = mesh_corner(m, cell, 1),
               c = mesh_corner(m, cell, 2);
    return (mesh_point){(a.x + b.x + c.x) * (1.0 / 3.0), (a.y + b.y + c.y) * (1.0 / 3.0)};
}

/* The length of a degree east and north at a place; 1 on the plane. */
mesh_point sea_floor_metres_per_unit(const mesh *m, mesh_point at);

/* The side of an equilateral triangle of the cell's area. */
double sea_floor_cell_size_m(const mesh *m, int32_t cell);

/* The rise of the sea floor to the east and the north, between places reach_m either side of a
 * cell. Land counts as level with the sea. */
mesh_point sea_floor_slope(const mesh *m, const mesh_locator *locator, int32_t cell,
                           double reach_m);

#endif
