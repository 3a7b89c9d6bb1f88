#include "api/best.h"

#include <stdlib.h>
#include <string.h>

#include "db/events.h"
#include "db/runs.h"

/* runs are oldest first and, within a revision, nearest first. */
static const db_run *choose(const db_run_list *runs, int revision, const char *region_name)
{
    const db_run *standing = NULL;
    for (const db_run *run = runs->items; !standing && run < runs->items + runs->count; run++)
        if (run->revision == revision && (!region_name || !strcmp(run->region, region_name)))
            standing = run;
    if (!standing)
        return NULL;
    const db_run *best = standing;
    for (const db_run *run = runs->items; run <= standing; run++)
        if (run->complete && run->mode == standing->mode && !strcmp(run->region, standing->region))
            best = run;
    return best;
}

tsu_status best_run(db *d, const char *event_id, const char *region_name, int64_t *out,
                    tsu_error *err)
{
    int64_t key;
    db_revision newest;
    tsu_status status = db_event_require(d, event_id, &key, err);
    if (status == TSU_OK)
        status = db_revision_read(d, key, DB_NEWEST, &newest, err);
    if (status != TSU_OK)
        return status;
    if (newest.assessment.status != ASSESSED_FORECAST)
        return tsu_fail(err, TSU_NOT_FOUND, "the event has no forecast in force (%s): %s",
                        ASSESSMENT_NAMES[newest.assessment.status], newest.assessment.reason);

    db_run_list runs;
    status = db_runs_of_event(d, key, 0, &runs, err);
    const db_run *best = runs.count ? choose(&runs, newest.runs_revision, region_name) : NULL;
    if (best)
        *out = best->id;
    else if (status == TSU_OK)
        status = tsu_fail(err, TSU_NOT_FOUND,
                          "the event has no run on the region \"%.64s\"; name one of its runs'",
                          region_name ? region_name : "");
    free(runs.items);
    return status;
}
