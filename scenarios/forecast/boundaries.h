/* The "boundaries" of a scenario. */
#ifndef SCENARIOS_FORECAST_BOUNDARIES_H
#define SCENARIOS_FORECAST_BOUNDARIES_H

#include "scenarios/forecast/scenario.h"

/* Changes those that the scenario in the file `naming` lists. */
void boundaries_from_json(const fields *f, const char *naming, scenario *s);

#endif
