/* The motion of the ground under many faults, anywhere in a box and at several times.
 *
 * The box is a quadtree of tiles, each holding a bicubic through 4 x 4 Chebyshev nodes. A fault is
 * evaluated on the largest tiles that are about as large as their distance from it, where its field
 * is smooth, and children inherit their parent's sum. So each fault costs some tens of tiles on
 * each level, whatever the mesh, and memory does not grow with faults times cells. */
#ifndef SOLVER_SOURCE_GROUND_H
#define SOLVER_SOURCE_GROUND_H

#include <stddef.h>

#include "solver/source/fault.h"
#include "solver/source/keyframes.h"

typedef struct ground ground;

/* Metres east, north and up, in each frame. */
typedef struct {
    float east[KEYFRAMES_MAX], north[KEYFRAMES_MAX], up[KEYFRAMES_MAX];
} ground_motion;

/* The faults are described by their centroids, and none is above the surface. The number of
 * threads does not change the result. Unless `sideways`, east and north are left 0. Caller
 * owns *out. */
tsu_status ground_create(mesh_coordinates coordinates, const fault *faults, size_t count,
                         bool sideways, int threads, ground **out, tsu_error *err);
void ground_destroy(ground *g); /* accepts NULL */

/* The largest final uplift or subsidence at 16 places on a circle. Needs no tiles. */
double ground_peak_on_circle_m(const ground *g, mesh_point centre, double radius_km);

/* Covers a box with tiles, once. None is split that is finest_km across or less. */
tsu_status ground_cover(ground *g, mesh_bounds box, double finest_km, const keyframe_times *times,
                        tsu_error *err);

/* The size of the tile at a place: nothing in the field there is much finer than this. */
double ground_detail_km(const ground *g, mesh_point at);

typedef struct {
    mesh_point at;
    float weight;
} ground_sample;

/* The weighted sum of the motion at some places. It is fastest where they are close together, and
 * takes the nearest place in the box for one outside. Any thread may call. */
void ground_sum(const ground *g, const ground_sample *samples, int count, ground_motion *out);

#endif
