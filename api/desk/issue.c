#include "api/desk/issue.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/log.h"
#include "api/desk/standing.h"
#include "api/products/cap.h"
#include "api/products/wording.h"
#include "db/alerts.h"

typedef enum { LOOK_ONLY, KEEP, SEND_UNKEPT } issue_mode;

typedef struct {
    const desk *desk;
    standing standing;
    db_alert_list sent;
    issue_mode mode;
    bool by_officer; /* so a new message is due, even if nothing has changed */
    int64_t key;     /* of the message that was found or kept */
} issue;

static const db_run *run_of(const issue *i, int64_t id)
{
    const db_run *run = i->standing.runs.items;
    while (run->id != id)
        run++;
    return run;
}

static bool is_in_force(const issue *i, const db_alert *a)
{
    for (const db_alert *later = a + 1; later < i->sent.items + i->sent.count; later++)
        if (later->cancels > run_of(i, a->run)->revision)
            return false;
    return !a->cancels;
}

/* The public has not seen the drafts, so a message that is none does not refer to them. */
static bool is_replaced_by(const issue *i, const db_alert *earlier, const alert *a,
                           const db_run *own)
{
    const db_run *run = run_of(i, earlier->run);
    if (run->mode != own->mode || !is_in_force(i, earlier) ||
        (earlier->is_draft && !cap_is_draft(a)))
        return false;
    return a->cancelled ? run->revision < a->cancelled_revision
                        : !a->newer_revision || run->revision <= own->revision;
}

static size_t count_replaced(const issue *i, const alert *a, const db_run *own, cap_name *out)
{
    size_t count = 0;
    for (const db_alert *e = i->sent.items; e < i->sent.items + i->sent.count; e++) {
        if (!is_replaced_by(i, e, a, own))
            continue;
        if (out)
            out[count] =
                (cap_name){e->sender[0] ? e->sender : a->levels->sender, e->identifier, e->sent_s};
        count++;
    }
    return count;
}

/* One that is out of date bears the time of its results, so that it cannot pass for the latest. One
 * that cannot be kept is told from the next by what it says and when. */
static db_alert name_message(const issue *i, const alert *a, const db_run *own, int64_t substance)
{
    db_alert m = {.event_key = own->event_key,
                  .run = own->id,
                  .cancels = a->cancelled_revision,
                  .substance = substance,
                  .is_draft = cap_is_draft(a),
                  .sent_s = floor(a->newer_revision ? wording_results_s(a->runs) : i->desk->now_s)};
    for (size_t k = 0; k < i->sent.count && !a->newer_revision; k++)
        m.sent_s = fmax(m.sent_s, i->sent.items[k].sent_s);
    sentence mark = i->mode == KEEP ? sentence_of("%zu", i->sent.count + 1)
                                    : sentence_of("%" PRIx64 "-%.0f", substance, m.sent_s);
    snprintf(m.identifier, sizeof m.identifier, "%s-r%d-%s-run%" PRId64 "-%s%.40s", own->event_id,
             own->revision, own->region, own->id, a->cancelled ? "cancel" : "m", mark.text);
    snprintf(m.sender, sizeof m.sender, "%s", a->levels->sender);
    return m;
}

static tsu_status send_new(issue *i, const alert *a, const db_run *own, int64_t substance,
                           file_bytes *out, tsu_error *err)
{
    cap_name *references = calloc(i->sent.count + 1, sizeof *references);
    if (!references)
        return tsu_no_memory(err);
    db_alert m = name_message(i, a, own, substance);
    tsu_status status = product_cap(a, (cap_name){m.sender, m.identifier, m.sent_s}, references,
                                    count_replaced(i, a, own, references), out, err);
    free(references);
    if (status == TSU_OK && i->mode == KEEP)
        status = db_alert_add(i->desk->db, &m, out, err);
    i->key = m.key;
    return status;
}

/* A Cancel must name what it cancels. If nobody asked for the alert, it is written now. */
static tsu_status record_cancelled(issue *i, tsu_error *err)
{
    alert before = i->standing.alert;
    const db_run *run = &i->standing.views->run;
    before.newer_revision = before.cancelled_revision;
    before.cancelled = NULL;
    before.cancelled_revision = 0;
    file_bytes text = {0};
    tsu_status status = send_new(i, &before, run, 0, &text, err);
    free(text.data);
    free(i->sent.items);
    i->sent = (db_alert_list){0};
    return status == TSU_OK ? db_alerts_of_event(i->desk->db, run->event_key, &i->sent, err)
                            : status;
}

static const db_alert *find_current(const issue *i, const db_run *own, int64_t substance)
{
    const alert *a = &i->standing.alert;
    for (size_t k = i->sent.count; k-- > 0;) {
        const db_alert *m = &i->sent.items[k];
        if (a->cancelled
                ? m->cancels == a->cancelled_revision
                : m->sender[0] && !m->cancels && run_of(i, m->run)->revision == own->revision)
            return a->cancelled || a->newer_revision || m->substance == substance ? m : NULL;
    }
    return NULL;
}

/* Leaves *out empty if a new message is due and it may only look. */
static tsu_status find_or_send(issue *i, int64_t run, file_bytes *out, tsu_error *err)
{
    const desk *d = i->desk;
    alert *a = &i->standing.alert;
    int64_t substance;
    tsu_status status = standing_of_run(d, run, VIEW_REGION, &i->standing, err);
    if (status == TSU_OK)
        status = db_alerts_of_event(d->db, i->standing.newest.event_key, &i->sent, err);
    if (status == TSU_OK)
        status = product_cap_substance(a, floor(d->now_s), &substance, err);
    if (status != TSU_OK)
        return status;
    const db_run *own = &i->standing.views->run;
    a->is_issued |= i->by_officer;
    const db_alert *current = i->by_officer ? NULL : find_current(i, own, substance);
    if (current || i->mode == LOOK_ONLY)
        return current ? db_alert_body(d->db, current->key, out, err) : TSU_OK;
    if (a->cancelled && i->mode == KEEP && count_replaced(i, a, own, NULL) == 0)
        status = record_cancelled(i, err);
    return status == TSU_OK ? send_new(i, a, own, substance, out, err) : status;
}

static tsu_status try_issue(const desk *d, int64_t run, issue_mode mode, file_bytes *out,
                            tsu_error *err)
{
    *out = (file_bytes){0};
    tsu_status status = db_begin(d->db, mode == KEEP ? DB_WRITE : DB_READ, err);
    if (status != TSU_OK)
        return status;
    issue i = {.desk = d, .mode = mode};
    status = db_end(d->db, find_or_send(&i, run, out, err), err);
    standing_close(&i.standing);
    free(i.sent.items);
    if (status != TSU_OK) {
        free(out->data);
        *out = (file_bytes){0};
    }
    return status;
}

tsu_status issue_cap(const desk *d, int64_t run, file_bytes *out, tsu_error *err)
{
    tsu_status status = try_issue(d, run, LOOK_ONLY, out, err);
    if (status != TSU_OK || out->data)
        return status;
    status = try_issue(d, run, KEEP, out, err);
    if (status != TSU_IO)
        return status;
    log_error("an alert for run %" PRId64 " goes out although it cannot be stored, so no later one "
              "will refer to it",
              run);
    return try_issue(d, run, SEND_UNKEPT, out, err);
}

tsu_status issue_cap_by_officer(const desk *d, int64_t run, int64_t *key, tsu_error *err)
{
    issue i = {.desk = d, .mode = KEEP, .by_officer = true};
    file_bytes text = {0};
    tsu_status status = find_or_send(&i, run, &text, err);
    *key = i.key;
    free(text.data);
    standing_close(&i.standing);
    free(i.sent.items);
    return status;
}
