/* How long edges should be, everywhere in a region.
 *
 * Triangles are made in a plane: Mercator's, for a geographic region, where shapes are true and
 * lengths grow by 1 / cos(latitude). Sizes are the least of several grids in that plane: one for
 * the region, and for each zone a fine one with ever coarser ones around it. */
#ifndef SCENARIOS_MESHER_SIZES_H
#define SCENARIOS_MESHER_SIZES_H

#include "scenarios/mesher/terrain.h"

typedef struct {
    mesh_coordinates coordinates;
    mesh_bounds bounds; /* of the region */
    mesh_bounds box;    /* the same in the plane, whose origin is at its south-west corner */
    double largest;     /* the size where no grid asks for less */
    double cells;       /* a rough count of the triangles to come */
    grid **grids;
    size_t count, capacity;
} size_field;

/* The caller frees *out, on failure too. */
tsu_status sizes_create(const region_plan *plan, const region *r, const terrain *t, size_field *out,
                        tsu_error *err);
void sizes_free(size_field *field);

/* Where a point of the plane lies. The box's edges fall exactly on the bounds. */
mesh_point sizes_place(const size_field *field, mesh_point in_plane);

#endif
