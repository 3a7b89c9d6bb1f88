#include "api/feeds/follow.h"

#include <math.h>
#include <stdio.h>

#include "api/feeds/case.h"
#include "api/feeds/match.h"
#include "api/feeds/merge.h"
#include "api/feeds/triage.h"
#include "scenarios/event/iso_time.h"

/* A long catalogue is stored in several transactions, so that urgent writers get their turn. */
enum { REPORTS_PER_TRANSACTION = 100 };

static tsu_status save_account(db *store, db_account *account, const feed_report *r, tsu_error *err)
{
    tsu_status status = db_account_save(store, account, err);
    for (size_t i = 0; i < r->id_count && status == TSU_OK; i++) {
        status = db_account_claim(store, account->key, r->ids[i], err);
        if (status == TSU_OK && account->event_key)
            status = db_alias_add(store, account->event_key, r->ids[i], err);
    }
    return status;
}

/* An agency that deletes a duplicate does not deny the earthquake. So the event outlives a deletion
 * if it was following another agency, or if another has gone as far as a mechanism. */
static tsu_status take_deletion(delivery *d, event_case *c, const feed_report *r,
                                db_account *account, tsu_error *err)
{
    account->leads = false;
    tsu_status status = save_account(d->db, account, r, err);
    if (status != TSU_OK || !c->key)
        return status;
    status = db_accounts_of(d->db, c->key, CASE_MAX_ACCOUNTS, c->accounts, &c->account_count, err);
    if (status != TSU_OK || case_leader(c) || case_is_withdrawn(c))
        return status;

    for (size_t i = 0; i < c->account_count; i++) {
        db_account *heir = &c->accounts[i];
        if (heir->deleted || !heir->mechanism)
            continue;
        db_account nothing = merge_new_account();
        heir->leads = true;
        status = db_account_save(d->db, heir, err);
        if (status == TSU_OK)
            status = merge_origin(&c->event, &nothing, heir, err);
        return status == TSU_OK ? case_store(d, c, heir->other_kind, err) : status;
    }
    char reason[DB_REASON_SIZE];
    snprintf(reason, sizeof reason, "The agency deleted %s.", r->ids[0]);
    return delivery_withdraw(d, c->key, reason, err);
}

/* Starts the event afresh: a new one, or a live earthquake whose id an exercise had taken. */
static tsu_status start_event(const delivery *d, event *e, const feed_report *r, tsu_error *err)
{
    char id[EVENT_ID_SIZE];
    feed_copy_text(id, sizeof id, e->id[0] ? e->id : r->ids[0]);
    event_clear(e);
    feed_copy_text(e->id, sizeof e->id, id);
    if (delivery_is_live(d, r->origin.time_s))
        return TSU_OK;
    e->mode = EVENT_EXERCISE;
    return event_add_note(e, err,
                          "This is a historical earthquake, of %.10s. It was over when it was "
                          "first reported here, so it is replayed as an exercise.",
                          iso_time_format(r->origin.time_s).text);
}

/* First motions do not replace a centroid solution, nor one agency's older mechanism another's. */
static bool takes_mechanism(const event_case *c, const feed_report *r, const db_account *before,
                            const db_account *after)
{
    const db_account *leader = case_leader(c);
    if (!feed_report_has_mechanism(r) || isnan(c->event.mechanism.dip_deg))
        return feed_report_has_mechanism(r);
    if (isnan(r->mechanism.moment_n_m) && !isnan(c->event.centroid.latitude))
        return false;
    return after->mechanism != before->mechanism &&
           (after->leads || !leader || !(r->version_s < leader->version_s));
}

/* Changes c->event by an account's step from before to after, and decides whether it leads. */
static tsu_status revise(event_case *c, const feed_report *r, const db_account *before,
                         db_account *after, bool *changed, tsu_error *err)
{
    event *e = &c->event;
    const db_account *leader = case_leader(c);
    db_account nothing = merge_new_account();
    bool news = before->deleted || !merge_accounts_agree(before, after);
    bool vacant = !leader && (c->account_count > 0 || isnan(e->latitude));
    if (news && !after->leads)
        after->leads = vacant || merge_takes_lead(e, leader ? leader->version_s : NAN, after);

    tsu_status status = TSU_OK;
    *changed = after->leads && (news || !before->leads);
    if (*changed) {
        status = merge_origin(e, before->leads ? before : &nothing, after, err);
        if (r->place[0])
            feed_copy_text(e->place, sizeof e->place, r->place);
    }
    if (takes_mechanism(c, r, before, after)) {
        merge_mechanism(e, r);
        *changed = true;
    }
    return status == TSU_OK && *changed ? merge_notes(e, r, err) : status;
}

/* After an agency's deletion, any later report brings the event back. After an operator's
 * withdrawal, only one that changes the forecast does. */
static tsu_status may_reinstate(const delivery *d, const event_case *c, const feed_report *r,
                                bool *may, tsu_error *err)
{
    bool deleted = false;
    *may = !c->late;
    for (size_t i = 0; i < c->account_count; i++) {
        deleted |= c->accounts[i].deleted;
        *may &= !(c->accounts[i].deleted && r->version_s <= c->accounts[i].version_s);
    }
    if (deleted || !*may)
        return TSU_OK;
    event withdrawn;
    tsu_status status = db_revision_event(d->db, c->key, DB_NEWEST, &withdrawn, err);
    *may = status == TSU_OK && !triage_is_trivial(&withdrawn, &c->event);
    event_clear(&withdrawn);
    return status;
}

static tsu_status take_update(delivery *d, event_case *c, feed_report *r, db_account before,
                              tsu_error *err)
{
    tsu_status status = TSU_OK;
    event *e = &c->event;
    if (!c->key || (e->mode != EVENT_ACTUAL && delivery_is_live(d, r->origin.time_s))) {
        status = start_event(d, e, r, err);
        c->account_count = 0;
        before.leads = false;
        before.time_s = NAN;
    } else if (r->centroid_only) {
        r->origin = (feed_origin){e->time_s, e->latitude, e->longitude, e->depth_km};
    }

    db_account after = merge_account(&before, r);
    bool changed = false;
    if (status == TSU_OK)
        status = revise(c, r, &before, &after, &changed, err);
    if (status == TSU_OK && changed && case_is_withdrawn(c))
        status = may_reinstate(d, c, r, &changed, err);
    if (status == TSU_OK && changed) {
        const db_account *leader = after.leads ? &after : case_leader(c);
        status = case_store(d, c, leader ? leader->other_kind : "", err);
    }
    after.event_key = c->key;
    return status == TSU_OK ? save_account(d->db, &after, r, err) : status;
}

/* Withdraws the events that a report has shown to be the same as an earlier one. */
static tsu_status absorb_duplicates(delivery *d, const match *m, tsu_error *err)
{
    db_revision kept;
    tsu_status status = db_revision_read(d->db, m->events[0], DB_NEWEST, &kept, err);
    for (size_t i = 1; i < m->event_count && status == TSU_OK; i++) {
        char reason[DB_REASON_SIZE];
        snprintf(reason, sizeof reason,
                 "This is the same earthquake as %s, whose forecast replaces this one.",
                 kept.event_id);
        status = db_accounts_move(d->db, m->events[i], m->events[0], err);
        if (status == TSU_OK)
            status = delivery_withdraw(d, m->events[i], reason, err);
    }
    return status;
}

/* A later version is news. An earlier one is not. With the same version, or none, only content can
 * tell, and a deletion has the last word. */
static tsu_status is_news(db *store, const feed_report *r, const match *m, bool *news,
                          tsu_error *err)
{
    const db_account *known = &m->account;
    bool later =
        r->version_s > known->version_s || (isnan(known->version_s) && !isnan(r->version_s));
    *news = later || (!(r->version_s < known->version_s) && !known->deleted);
    if (!*news || r->deleted || m->event_count == 0)
        return TSU_OK;
    bool seen;
    tsu_status status = db_seen_add(store, m->events[0], merge_digest_report(r), &seen, err);
    *news = later || !seen;
    return status;
}

static tsu_status follow_report(delivery *d, feed_report *r, const match_context *context,
                                int64_t *key, tsu_error *err)
{
    match m;
    bool news = false;
    tsu_status status = match_find(d->db, r, context, &m, err);
    if (status == TSU_OK)
        status = is_news(d->db, r, &m, &news, err);
    *key = m.events[0];
    if (status != TSU_OK || !news)
        return status;

    if (m.event_count > 1) {
        status = absorb_duplicates(d, &m, err);
        m.account = merge_new_account();
        m.account.leads = true;
    }
    if (status != TSU_OK)
        return status;
    event_case c;
    status = case_open(d, *key, &c, err);
    if (status == TSU_OK && r->deleted) {
        db_account deleted = merge_account(&m.account, r);
        deleted.event_key = c.key;
        status = take_deletion(d, &c, r, &deleted, err);
    } else if (status == TSU_OK) {
        int64_t digest = merge_digest_report(r);
        bool seen;
        status = take_update(d, &c, r, m.account, err);
        if (status == TSU_OK && !*key)
            status = db_seen_add(d->db, c.key, digest, &seen, err);
    }
    *key = c.key;
    case_close(&c);
    return status;
}

/* A refusal undoes this report alone. */
static tsu_status try_report(delivery *d, feed_report *r, int64_t *keys, size_t index,
                             tsu_error *err)
{
    const match_context context = {delivery_is_live(d, r->origin.time_s), keys, index};
    const delivery untouched = *d;
    tsu_error cause = {""};
    tsu_status status = db_step_begin(d->db, &cause);
    if (status == TSU_OK)
        status = db_step_end(d->db, follow_report(d, r, &context, &keys[index], &cause), &cause);
    if (status == TSU_IO || status == TSU_NO_MEMORY)
        return tsu_fail(err, status, "%s", cause.message);
    if (status != TSU_OK) {
        feed_report_refuse(r, "%s", cause.message);
        keys[index] = 0;
        d->message = untouched.message;
        d->revisions = untouched.revisions;
    }
    return TSU_OK;
}

tsu_status follow_message(delivery *d, feed_report_list *reports, int64_t *keys, tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (size_t i = 0; i < reports->count && status == TSU_OK;) {
        status = db_begin(d->db, DB_WRITE, err);
        if (status != TSU_OK)
            break;
        for (int n = 0; n < REPORTS_PER_TRANSACTION && i < reports->count && status == TSU_OK;
             n++, i++) {
            keys[i] = 0;
            if (!reports->items[i].problem[0])
                status = try_report(d, &reports->items[i], keys, i, err);
        }
        status = db_end(d->db, status, err);
    }
    return status;
}
