/* The front of a fast march, for the travel_time files only. */
#ifndef SOLVER_OBSERVE_TRAVEL_FRONT_H
#define SOLVER_OBSERVE_TRAVEL_FRONT_H

#include "solver/observe/travel_time.h"

/* Around a point the front is a circle whose radius is its age, but along the side of a rupture it
 * is straight. Taking either for the other costs about a cell, so each node carries its front's
 * roundness, from 1 for the circle down to this, and hands it on along the rays. */
#define TRAVEL_STRAIGHT 0.03f

/* Writes the time and roundness of the nodes in and around the origin; the others' times are
 * infinite. */
tsu_status travel_start(const mesh *m, const mesh_locator *locator, const travel_origin *origin,
                        float *node_s, float *roundness, tsu_error *err);

#endif
