#include "api/desk/event_view.h"

#include <stdlib.h>

#include "api/common/values.h"
#include "api/desk/run_view.h"
#include "scenarios/event/iso_time.h"

static tsu_status add_runs(const desk *d, const db_revision *revision, json_t *array,
                           tsu_error *err)
{
    db_run_list runs;
    tsu_status status =
        db_runs_of_event(d->db, revision->event_key, revision->runs_revision, &runs, err);
    for (size_t i = 0; status == TSU_OK && i < runs.count; i++) {
        json_t *run;
        status = run_view_json(d, runs.items[i].id, &run, err);
        if (status == TSU_OK && json_array_append_new(array, run))
            status = tsu_no_memory(err);
    }
    free(runs.items);
    return status;
}

/* What the daemon adds to the fields that were sent. */
static json_t *record_json(const db_revision *revision)
{
    const assessment *found = &revision->assessment;
    return json_pack("{s:i, s:s, s:o, s:o, s:[], s:{s:s, s:o}, s:[]}", "revision", revision->number,
                     "received_time", iso_time_format(revision->received_s).text, "author",
                     text_or_null(revision->author), "message",
                     revision->message ? json_sprintf("%lld", (long long)revision->message)
                                       : json_null(),
                     "aliases", "assessment", "status", ASSESSMENT_NAMES[found->status], "reason",
                     text_or_null(found->reason), "runs");
}

tsu_status event_view_json(const desk *d, int64_t key, int number, bool brief, json_t **out,
                           tsu_error *err)
{
    *out = NULL;
    db_revision revision;
    tsu_status status = db_revision_read(d->db, key, number, &revision, err);
    if (status == TSU_OK)
        status = db_revision_document(d->db, key, number, brief, out, err);
    if (status == TSU_OK && json_object_update_new(*out, record_json(&revision)))
        status = tsu_no_memory(err);
    if (status == TSU_OK)
        status = db_aliases(d->db, key, json_object_get(*out, "aliases"), err);
    if (status == TSU_OK)
        status = add_runs(d, &revision, json_object_get(*out, "runs"), err);
    if (status != TSU_OK) {
        json_decref(*out);
        *out = NULL;
    }
    return status;
}
