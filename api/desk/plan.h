/* Which regions an event runs on, and how urgently. */
#ifndef API_DESK_PLAN_H
#define API_DESK_PLAN_H

#include "api/desk/settings.h"
#include "db/events.h"
#include "scenarios/rupture/rupture.h"

typedef struct {
    assessment assessment;
    db_run_list runs; /* ready to be queued, but for their event and revision; most urgent first */
    rupture rupture;  /* derived here, once, for all of them */
} plan;

/* Refuses an event that names a region which is not served. Whatever the outcome, clear *out. */
tsu_status plan_event(const desk_settings *settings, const event *e, plan *out, tsu_error *err);
void plan_clear(plan *p);

/* A run's place in the queue, lowest first. extent_m is the distance from the epicentre to the
 * farthest corner of the region. */
int64_t plan_rank(event_mode mode, double magnitude, double extent_m, double duration_s);

#endif
