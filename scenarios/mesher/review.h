/* Looks over a finished region for what its maker would want to know. */
#ifndef SCENARIOS_MESHER_REVIEW_H
#define SCENARIOS_MESHER_REVIEW_H

#include "scenarios/mesher/plan.h"

/* Refuses a place on Earth with no sea. Warns of slivers, of zones finer than their data, of
 * ground cut off from the sea, and of points that will get no forecast. */
tsu_status review_region(const region *r, const region_plan *plan, const mesher_listener *listener,
                         tsu_error *err);

#endif
