/* Corrects an earthquake's source from what buoys have seen of its wave. */
#ifndef SCENARIOS_SEALEVEL_CORRECTION_H
#define SCENARIOS_SEALEVEL_CORRECTION_H

#include "scenarios/event/event.h"
#include "scenarios/region/region.h"
#include "scenarios/sealevel/sighting.h"

typedef struct {
    forecast_point station;
    sea_record record; /* sorted */
} observation;

/* Writes a sighting for each observation, whose samples the caller frees whatever the outcome. If
 * they support a correction, puts it in the event in place of any that it had, and sets *corrected.
 * The event needs a time. */
tsu_status correction_find(const region *r, event *e, const observation *observations, size_t count,
                           int threads, sighting *sightings, bool *corrected, tsu_error *err);

#endif
