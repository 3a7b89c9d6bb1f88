/* A rupture from a magnitude, a place and whatever else is known. */
#ifndef SCENARIOS_RUPTURE_DERIVE_H
#define SCENARIOS_RUPTURE_DERIVE_H

#include "scenarios/rupture/rupture.h"

/* As rupture_of_event, for an event without faults. */
tsu_status rupture_derive(const event *e, sentences *said, rupture *out, tsu_error *err);

#endif
