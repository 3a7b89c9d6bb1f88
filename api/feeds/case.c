#include "api/feeds/case.h"

#include <math.h>
#include <stdio.h>

#include "api/feeds/triage.h"

tsu_status case_open(const delivery *d, int64_t key, event_case *out, tsu_error *err)
{
    *out = (event_case){.key = key, .event = event_empty()};
    if (!key)
        return TSU_OK;
    db_revision first;
    tsu_status status = db_revision_read(d->db, key, 1, &first, err);
    if (status == TSU_OK)
        status = db_revision_read(d->db, key, DB_NEWEST, &out->newest, err);
    if (status == TSU_OK)
        status = db_revision_event(d->db, key, DB_NEWEST, &out->event, err);
    if (status == TSU_OK)
        status =
            db_accounts_of(d->db, key, CASE_MAX_ACCOUNTS, out->accounts, &out->account_count, err);
    if (status != TSU_OK)
        return status;

    const event *e = &out->event;
    bool was_live = delivery_is_live(d, e->time_s + (d->now_s - first.received_s));
    out->late = e->mode == EVENT_ACTUAL && was_live && !delivery_is_live(d, e->time_s);
    return TSU_OK;
}

void case_close(event_case *c)
{
    event_clear(&c->event);
}

bool case_is_withdrawn(const event_case *c)
{
    return c->key && c->newest.assessment.status == ASSESSED_WITHDRAWN;
}

const db_account *case_leader(const event_case *c)
{
    return c->account_count && c->accounts[0].leads ? &c->accounts[0] : NULL;
}

static bool must_hold(const delivery *d, const event_case *c, const char *other_kind,
                      assessment *hold)
{
    const event *e = &c->event;
    bool has_source = triage_has_own_source(e);
    bool lacks_size = !has_source && isnan(e->magnitude);
    *hold = (assessment){.status = ASSESSED_INCOMPLETE};
    if (!lacks_size && c->late && c->newest.assessment.status == ASSESSED_FORECAST)
        return false;
    if (lacks_size) {
        snprintf(hold->reason, sizeof hold->reason,
                 "No agency has given a magnitude yet, so nothing is known of the danger.");
    } else if (triage_holds(&d->settings->feeds.thresholds, e, NAN, hold)) {
        return true;
    } else if (!has_source && *other_kind) {
        snprintf(hold->reason, sizeof hold->reason,
                 "The agency gives the type \"%s\", whose waves do not follow from a magnitude; "
                 "post a slide or an uplift to forecast them.",
                 other_kind);
    } else if (c->late) {
        if (c->newest.assessment.status == ASSESSED_NOT_COVERED)
            *hold = c->newest.assessment;
        else
            snprintf(hold->reason, sizeof hold->reason,
                     "This revision came %.0f hours after the earthquake, too late for a live "
                     "forecast; post it as an exercise to run it.",
                     (d->now_s - e->time_s) / 3600);
    } else {
        return false;
    }
    return true;
}

tsu_status case_store(delivery *d, event_case *c, const char *other_kind, tsu_error *err)
{
    const event *e = &c->event;
    tsu_status status =
        triage_has_own_source(e) || !isnan(e->magnitude) ? event_validate(e, err) : TSU_OK;
    if (status != TSU_OK)
        return status;
    assessment hold;
    bool held = must_hold(d, c, other_kind, &hold);
    return delivery_revise(d, &c->event, held ? &hold : NULL, c->late, &c->key, err);
}
