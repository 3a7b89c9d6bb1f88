#include "api/run_report.h"

#include <inttypes.h>
#include <stdio.h>

report run_report(const db_run *run, const db_results *results, const level_scheme *levels)
{
    report r = {.event_id = run->event_id,
                .region_name = run->region,
                .datum = run->datum,
                .revision = run->revision,
                .mode = run->mode,
                .state = RUN_STATE_NAMES[run->state],
                .error = run->error,
                .complete = run->complete,
                .origin_s = run->origin_s,
                .queued_s = run->queued_s,
                .started_s = run->started_s,
                .ended_s = run->ended_s,
                .summary = run->summary,
                .source = results->source,
                .whole = results->zone_count ? &results->zones[results->zone_count - 1] : NULL,
                .levels = levels,
                .coordinates = MESH_GEOGRAPHIC,
                .points = results->points,
                .point_count = results->point_count,
                .zones = results->zones,
                .zone_count = results->zone_count};
    snprintf(r.id, sizeof r.id, "%" PRId64, run->id);
    for (int i = 0; i < FORECAST_FIELD_COUNT; i++)
        r.fields[i] = results->fields[i];
    return r;
}
