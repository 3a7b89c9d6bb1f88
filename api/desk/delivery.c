#include "api/desk/delivery.h"

#include "db/feeds.h"

/* Whether the intake will call a revision a repeat is known only afterwards, so the message is
 * stored in a step that can be undone. */
static tsu_status begin(const delivery *d, intake *in, tsu_error *err)
{
    *in = (intake){.desk = d->desk, .message = d->message};
    tsu_status status = db_step_begin(d->desk->db, err);
    if (status == TSU_OK && d->data && !d->message)
        status = db_message_add(d->desk->db, format_name(d->format), d->data, d->size, &in->message,
                                err);
    return status;
}

static tsu_status end(delivery *d, const intake *in, const intake_result *result, tsu_status status,
                      tsu_error *err)
{
    d->queue_full |= status == TSU_TOO_LARGE && result->queue_full;
    if (status == TSU_OK && !result->changed) {
        status = db_step_end(d->desk->db, TSU_CONFLICT, err);
        return status == TSU_CONFLICT ? TSU_OK : status;
    }
    status = db_step_end(d->desk->db, status, err);
    if (status == TSU_OK) {
        d->message = in->message;
        d->revisions++;
    }
    return status;
}

tsu_status delivery_revise(delivery *d, event *e, const assessment *hold, bool late, int64_t *key,
                           tsu_error *err)
{
    intake in;
    intake_result result = {0};
    tsu_status status = begin(d, &in, err);
    in.hold = hold;
    in.late = late;
    if (status == TSU_OK)
        status = intake_event(&in, e, &result, err);
    if (status == TSU_OK)
        *key = result.revision.event_key;
    return end(d, &in, &result, status, err);
}

tsu_status delivery_withdraw(delivery *d, int64_t key, const char *reason, tsu_error *err)
{
    intake in;
    intake_result result = {0};
    tsu_status status = begin(d, &in, err);
    if (status == TSU_OK)
        status = intake_withdraw(&in, key, reason, &result, err);
    return end(d, &in, &result, status, err);
}
