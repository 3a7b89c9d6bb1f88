#include "api/desk/case.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/desk/consensus.h"
#include "api/desk/merge.h"
#include "api/desk/triage.h"
#include "scenarios/event/iso_time.h"

tsu_status case_open(const delivery *d, int64_t key, event_case *out, tsu_error *err)
{
    *out = (event_case){.key = key, .event = event_empty()};
    if (!key)
        return TSU_OK;
    db_revision first;
    tsu_status status = db_revision_read(d->desk->db, key, 1, &first, err);
    if (status == TSU_OK)
        status = db_revision_read(d->desk->db, key, DB_NEWEST, &out->newest, err);
    if (status == TSU_OK)
        status = db_revision_event(d->desk->db, key, DB_NEWEST, &out->event, err);
    if (status != TSU_OK)
        return status;

    const event *e = &out->event;
    bool was_live = desk_is_live(d->desk, e->time_s + (d->desk->now_s - first.received_s));
    out->late = e->mode == EVENT_ACTUAL && was_live && !desk_is_live(d->desk, e->time_s);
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
    } else if (triage_holds(&d->desk->settings->thresholds, e, NAN, hold)) {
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
                     (d->desk->now_s - e->time_s) / 3600);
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

/* Starts the event afresh: a new one, or a live earthquake whose id an exercise had taken. */
static tsu_status start_event(const delivery *d, event *e, const feed_report *r, tsu_error *err)
{
    char id[EVENT_ID_SIZE];
    feed_copy_text(id, sizeof id, e->id[0] ? e->id : r->ids[0]);
    event_clear(e);
    feed_copy_text(e->id, sizeof e->id, id);
    if (desk_is_live(d->desk, r->origin.time_s))
        return TSU_OK;
    e->mode = EVENT_EXERCISE;
    return event_add_note(e, err,
                          "This is a historical earthquake, of %.10s. It was over when it was "
                          "first reported here, so it is replayed as an exercise.",
                          iso_time_format(r->origin.time_s).text);
}

static tsu_status write_consensus(const delivery *d, int64_t key, const feed_report *consensus,
                                  tsu_error *err)
{
    json_t *json = fact_report_json(consensus, false);
    tsu_status status = db_consensus_write(d->desk->db, key, json, err);
    json_decref(json);
    return status;
}

/* *out has no ids if no report has yet revised the event. */
static tsu_status read_consensus(const delivery *d, int64_t key, feed_report *out, tsu_error *err)
{
    json_t *json = NULL;
    tsu_status status = key ? db_consensus_read(d->desk->db, key, &json, err) : TSU_OK;
    *out = fact_report_from_json(json);
    json_decref(json);
    return status;
}

static bool same_consensus(const feed_report *a, const feed_report *b)
{
    json_t *first = fact_report_json(a, false), *second = fact_report_json(b, false);
    bool same = json_equal(first, second);
    json_decref(first);
    json_decref(second);
    return same;
}

/* An event that its reports had left comes back with them. After an operator's withdrawal, only a
 * change to the forecast brings it back. */
static tsu_status may_reinstate(const delivery *d, const event_case *c, const feed_report *before,
                                bool *may, tsu_error *err)
{
    *may = !c->late;
    if (before->deleted || !*may)
        return TSU_OK;
    event withdrawn;
    tsu_status status = db_revision_event(d->desk->db, c->key, DB_NEWEST, &withdrawn, err);
    *may = status == TSU_OK && !triage_is_trivial(&withdrawn, &c->event);
    event_clear(&withdrawn);
    return status;
}

/* An operator's origin and magnitude give way only as an agency's would. */
static void defer_to_operator(const event *e, feed_report *consensus)
{
    if (consensus_prefers(consensus->magnitude, consensus->magnitude_type, event_magnitude(e),
                          e->magnitude_type))
        return;
    feed_report rest = feed_report_empty();
    feed_report_add_id(&rest, consensus->ids[0], strlen(consensus->ids[0]));
    rest.mechanism = consensus->mechanism;
    *consensus = rest;
}

static tsu_status revise(delivery *d, event_case *c, feed_report before, feed_report after,
                         tsu_error *err)
{
    event *e = &c->event;
    tsu_status status = TSU_OK;
    if (!c->key || (e->mode != EVENT_ACTUAL && desk_is_live(d->desk, after.origin.time_s))) {
        status = start_event(d, e, &after, err);
        before = feed_report_empty();
        before.deleted = true;
    } else if (isnan(before.origin.latitude)) {
        defer_to_operator(e, &after);
    }
    if (status != TSU_OK || same_consensus(&before, &after))
        return status;

    bool changes = true;
    status = merge_consensus(e, &before, &after, err);
    if (status == TSU_OK && case_is_withdrawn(c))
        status = may_reinstate(d, c, &before, &changes, err);
    if (status != TSU_OK || !changes)
        return status;
    status = case_store(d, c, after.other_kind, err);
    return status == TSU_OK ? write_consensus(d, c->key, &after, err) : status;
}

tsu_status case_follow(delivery *d, int64_t *key, const feed_report *consensus, tsu_error *err)
{
    event_case c;
    feed_report before;
    tsu_status status = case_open(d, *key, &c, err);
    if (status == TSU_OK)
        status = read_consensus(d, *key, &before, err);
    if (status == TSU_OK)
        status = revise(d, &c, before, *consensus, err);
    *key = c.key;
    case_close(&c);
    return status;
}

tsu_status case_abandon(delivery *d, int64_t key, const char *reason, tsu_error *err)
{
    feed_report consensus;
    tsu_status status = read_consensus(d, key, &consensus, err);
    if (status != TSU_OK || consensus.deleted)
        return status;
    consensus.deleted = true;
    status = delivery_withdraw(d, key, reason, err);
    return status == TSU_OK ? write_consensus(d, key, &consensus, err) : status;
}
