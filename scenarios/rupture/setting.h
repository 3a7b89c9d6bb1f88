/* Which fault an earthquake broke, as far as its place and its mechanism can tell. */
#ifndef SCENARIOS_RUPTURE_SETTING_H
#define SCENARIOS_RUPTURE_SETTING_H

#include "scenarios/event/event.h"
#include "scenarios/rupture/plates.h"
#include "scenarios/rupture/sentences.h"

typedef enum {
    SETTING_INTERFACE,
    SETTING_INTRASLAB,
    SETTING_REVERSE,
    SETTING_NORMAL,
    SETTING_STRIKE_SLIP
} setting_kind;

typedef struct {
    setting_kind kind;
    mesh_point centre;
    double depth_km;
    event_plane plane;
    zone_position position; /* of the centre, for SETTING_INTERFACE */
} setting;

/* Adds each choice to `said`, which may be NULL. */
setting setting_of_event(const event *e, sentences *said);

#endif
