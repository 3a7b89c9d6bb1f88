/* The best double couple of a moment tensor: Mrr, Mtt, Mpp, Mrt, Mrp, Mtp, with r up, t south and
 * p east. */
#ifndef API_FEEDS_TENSOR_H
#define API_FEEDS_TENSOR_H

#include "scenarios/event/event.h"

#define N_M_PER_DYNE_CM 1e-7

/* The scalar moment of Silver and Jordan (1982): the root of half the sum of all nine squares.
 * NaN if a component is. */
double tensor_moment(const double tensor[6]);

/* The two nodal planes, the gentler first. False if the tensor holds no shear. */
bool tensor_planes(const double tensor[6], event_plane planes[2]);

#endif
