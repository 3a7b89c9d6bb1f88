/* Which regions an event runs on, and how urgently. */
#ifndef API_PLAN_H
#define API_PLAN_H

#include "api/settings.h"
#include "db/events.h"

typedef struct {
    assessment assessment;
    db_run_list runs; /* ready to be queued, but for their event and revision; most urgent first */
} plan;

/* Refuses an event that names a region which is not served. The caller frees out->runs.items. */
tsu_status plan_event(const api_settings *settings, const event *e, plan *out, tsu_error *err);

/* A run's place in the queue, lowest first. extent_m is the distance from the epicentre to the
 * farthest corner of the region. */
int64_t plan_rank(event_mode mode, double magnitude, double extent_m, double duration_s);

#endif
