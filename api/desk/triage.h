/* Which events are worth a forecast, and which revisions are worth another. */
#ifndef API_DESK_TRIAGE_H
#define API_DESK_TRIAGE_H

#include "api/desk/settings.h"
#include "db/events.h"

/* Whether an event gives faults, a slide or an uplift, so that its magnitude does not matter. */
bool triage_has_own_source(const event *e);

/* True, with the reason, if the earthquake is too small, too deep or too far from the sea to run.
 * sea_distance_m is from the epicentre, and may be NaN. An event that brings its own source, and
 * an exercise or test that names its regions, always runs. */
bool triage_holds(const desk_thresholds *t, const event *e, double sea_distance_m, assessment *out);

/* Whether forecasts for two versions of an event would differ by less than a magnitude's rounding
 * makes them. Compare with the version that was run, so that small steps add up. */
bool triage_is_trivial(const event *before, const event *after);

#endif
