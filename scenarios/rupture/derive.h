/* A rupture from a magnitude, a place and whatever else is known. */
#ifndef SCENARIOS_RUPTURE_DERIVE_H
#define SCENARIOS_RUPTURE_DERIVE_H

#include "scenarios/rupture/rupture.h"

/* As rupture_of_event, for an event without faults. */
tsu_status rupture_derive(const event *e, sentences *said, rupture *out, tsu_error *err);

/* The same with a length and a width that are these multiples of the scaling law's. */
typedef struct {
    double length, width;
} rupture_size;
tsu_status rupture_derive_sized(const event *e, rupture_size size, sentences *said, rupture *out,
                                tsu_error *err);

#endif
