/* Whether an event runs on a region. Any thread may ask; it takes about a millisecond. */
#ifndef SCENARIOS_FORECAST_REACH_H
#define SCENARIOS_FORECAST_REACH_H

#include "scenarios/region/region.h"
#include "scenarios/rupture/rupture.h"

typedef enum {
    REACH_RUNS,
    REACH_NOT_NAMED, /* the event names its regions, and this is not among them */
    REACH_INVENTED,  /* an invented region runs only an exercise or a test that names it */
    REACH_OFF_MESH,  /* the source lies beyond the mesh, so no wave would start on it */
} reach_verdict;

typedef struct {
    reach_verdict verdict;
    /* These are 0 and NaN unless it runs. */
    double share_on_mesh;  /* of the source, 0 to 1 */
    double sea_distance_m; /* from the epicentre to the mesh's nearest sea; 0 at sea */
} reach;

/* `faults` is the event's rupture. */
reach forecast_reach(const region *r, const event *e, const rupture *faults);

#endif
