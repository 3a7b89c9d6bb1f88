#include "api/desk/intake.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

#include "api/desk/plan.h"
#include "api/desk/triage.h"
#include "db/results.h"
#include "scenarios/event/iso_time.h"
#include "solver/earth.h"

static const double SAME_QUAKE_S = 300.0, SAME_QUAKE_M = 500e3;

/* "20110311-054624-3fa9c2d1": the origin time for people, and chance against collisions. */
static void invent_id(event *e)
{
    uint32_t chance = 0;
    if (getrandom(&chance, sizeof chance, 0) < 0)
        chance = (uint32_t)random();
    time_t origin = (time_t)floor(e->time_s);
    struct tm parts;
    size_t length = strftime(e->id, sizeof e->id, "%Y%m%d-%H%M%S", gmtime_r(&origin, &parts));
    snprintf(e->id + length, sizeof e->id - length, "-%08x", chance);
}

/* A correction outlasts seismic revisions, but not an operator's word against it or its stations.
 */
static void inherit_correction(event *old, event *e)
{
    bool stands =
        e->correct_from_sea != EVENT_NO && e->mode == old->mode && !e->slide && !e->uplift &&
        fabs(e->time_s - old->time_s) <= SAME_QUAKE_S &&
        earth_distance_m(e->longitude, e->latitude, old->longitude, old->latitude) <= SAME_QUAKE_M;
    for (size_t i = 0; i < e->excluded_count; i++)
        for (size_t k = 0; k < old->correction.station_count; k++)
            stands &= strcmp(e->excluded_stations[i], old->correction.stations[k]) != 0;
    event_correction_clear(&e->correction);
    if (stands) {
        e->correction = old->correction;
        old->correction = (event_correction){0};
    }
}

/* Sets e beside the newest revision of its event, which is in out->revision. */
static tsu_status compare(const intake *in, event *e, intake_result *out, tsu_error *err)
{
    const db_revision *newest = &out->revision;
    bool withdrawn = newest->assessment.status == ASSESSED_WITHDRAWN, same = false;
    event old;
    tsu_status status = db_revision_event(in->desk->db, newest->event_key, DB_NEWEST, &old, err);
    if (status == TSU_OK) {
        memcpy(e->id, newest->event_id, sizeof e->id);
        if (isnan(e->time_s))
            e->time_s = old.time_s;
        json_t *before = event_to_json(&old);
        if (!in->corrects)
            inherit_correction(&old, e);
        json_t *after = event_to_json(e);
        same = json_equal(before, after);
        status = before && after ? TSU_OK : tsu_no_memory(err);
        json_decref(before);
        json_decref(after);
    }
    if (status == TSU_OK && old.mode == EVENT_ACTUAL && e->mode != EVENT_ACTUAL && !withdrawn)
        status = tsu_fail(err, TSU_INVALID,
                          "mode is \"%s\", but \"%s\" is an actual event, whose forecast this "
                          "would replace; give another id, or withdraw that event first",
                          event_mode_name(e->mode), e->id);
    event_clear(&old);
    out->changed = !same || (withdrawn && !in->stay_withdrawn);
    return status;
}

/* Whether a revision's runs are all done or on their way. */
static tsu_status runs_stand(db *d, const db_revision *r, bool *stand, tsu_error *err)
{
    db_run_list runs;
    tsu_status status = db_runs_of_event(d, r->event_key, r->runs_revision, &runs, err);
    *stand = r->assessment.status == ASSESSED_FORECAST && runs.count;
    for (size_t i = 0; i < runs.count; i++)
        *stand &= run_is_active(runs.items[i].state) || runs.items[i].state == RUN_DONE;
    free(runs.items);
    return status;
}

/* Whether the runs of the newest revision serve for e too. */
static tsu_status runs_serve(const intake *in, const db_revision *newest, const event *e,
                             bool *serve, tsu_error *err)
{
    *serve = in->late && newest->assessment.status == ASSESSED_FORECAST;
    if (*serve)
        return TSU_OK;
    tsu_status status = runs_stand(in->desk->db, newest, serve, err);
    if (status != TSU_OK || !*serve)
        return status;
    event as_run;
    status =
        db_revision_event(in->desk->db, newest->event_key, newest->runs_revision, &as_run, err);
    *serve = status == TSU_OK && triage_is_trivial(&as_run, e);
    event_clear(&as_run);
    return status;
}

/* Exercises may fill only half of the queue, so they cannot shut out an actual event. */
static tsu_status check_room(const intake *in, const event *e, size_t run_count, intake_result *out,
                             tsu_error *err)
{
    int64_t queued, running, limit = in->desk->settings->queue;
    tsu_status status = db_runs_count_active(in->desk->db, &queued, &running, err);
    int64_t room = e->mode == EVENT_ACTUAL ? limit : (limit + 1) / 2;
    out->queue_full = status == TSU_OK && run_count && queued >= room;
    if (out->queue_full)
        return tsu_fail(err, TSU_TOO_LARGE,
                        "the queue is full, with %lld runs waiting; send the event again when "
                        "some have ended, or raise limits.queue",
                        (long long)queued);
    return status;
}

static void follow_on(const intake *in, db_revision *r)
{
    r->number++;
    r->received_s = in->desk->now_s;
    r->message = in->message;
    snprintf(r->author, sizeof r->author, "%s", in->desk->author);
}

static tsu_status add_with_runs(const intake *in, const event *e, intake_result *out,
                                tsu_error *err)
{
    db_revision *r = &out->revision;
    plan p = {.assessment = in->hold ? *in->hold : (assessment){0}};
    tsu_status status = in->hold ? TSU_OK : plan_event(in->desk->settings, e, &p, err);
    if (status == TSU_OK)
        status = check_room(in, e, p.runs.count, out, err);
    r->assessment = p.assessment;
    r->runs_revision = r->number;
    if (status == TSU_OK)
        status = db_revision_add(in->desk->db, r, e, err);
    if (status == TSU_OK)
        status = db_runs_supersede(in->desk->db, r->event_key, err);
    for (size_t i = 0; status == TSU_OK && i < p.runs.count; i++) {
        p.runs.items[i].event_key = r->event_key;
        p.runs.items[i].revision = r->number;
        status = db_run_add(in->desk->db, &p.runs.items[i], err);
    }
    if (status == TSU_OK && p.runs.count && p.rupture.rows)
        status = db_rupture_write(in->desk->db, r->event_key, r->number, &p.rupture, err);
    plan_clear(&p);
    return status;
}

tsu_status intake_check_time(const desk *d, double origin_s, tsu_error *err)
{
    if (!(origin_s > d->now_s + DESK_CLOCK_SLACK_S))
        return TSU_OK;
    return tsu_fail(err, TSU_INVALID,
                    "time is %.19sZ, in the future, for it is now %.19sZ; give the origin time in "
                    "UTC and check both clocks, or make the event an exercise",
                    iso_time_format(origin_s).text, iso_time_format(d->now_s).text);
}

tsu_status intake_event(const intake *in, event *e, intake_result *out, tsu_error *err)
{
    *out = (intake_result){.changed = true};
    db_revision *r = &out->revision;
    tsu_status status = e->id[0] ? db_event_find(in->desk->db, e->id, &r->event_key, err) : TSU_OK;
    if (status == TSU_OK && r->event_key)
        status = db_revision_read(in->desk->db, r->event_key, DB_NEWEST, r, err);
    if (status == TSU_OK && r->event_key)
        status = compare(in, e, out, err);
    bool keep_runs = false;
    if (status == TSU_OK && r->event_key && out->changed && !in->hold)
        status = runs_serve(in, r, e, &keep_runs, err);
    if (status == TSU_OK && out->changed && e->mode == EVENT_ACTUAL)
        status = intake_check_time(in->desk, e->time_s, err);
    if (status != TSU_OK || !out->changed)
        return status;

    follow_on(in, r);
    if (isnan(e->time_s))
        e->time_s = floor(r->received_s);
    if (!e->id[0])
        invent_id(e);
    memcpy(r->event_id, e->id, sizeof r->event_id);
    if (!keep_runs)
        return add_with_runs(in, e, out, err);
    snprintf(r->assessment.reason, sizeof r->assessment.reason,
             "This revision %s, so the runs of revision %d stand.",
             in->late ? "came after the waves had passed" : "does not change the forecast",
             r->runs_revision);
    return db_revision_add(in->desk->db, r, e, err);
}

tsu_status intake_withdraw(const intake *in, int64_t event_key, const char *reason,
                           intake_result *out, tsu_error *err)
{
    *out = (intake_result){0};
    db_revision *r = &out->revision;
    tsu_status status = db_revision_read(in->desk->db, event_key, DB_NEWEST, r, err);
    if (status != TSU_OK || r->assessment.status == ASSESSED_WITHDRAWN)
        return status;

    out->changed = true;
    follow_on(in, r);
    r->assessment.status = ASSESSED_WITHDRAWN;
    snprintf(r->assessment.reason, sizeof r->assessment.reason, "%s", reason);
    event e;
    status = db_revision_event(in->desk->db, event_key, DB_NEWEST, &e, err);
    if (status == TSU_OK)
        status = db_revision_add(in->desk->db, r, &e, err);
    event_clear(&e);
    return status == TSU_OK ? db_runs_cancel(in->desk->db, event_key, err) : status;
}

tsu_status intake_cancel_run(const desk *d, int64_t id, tsu_error *err)
{
    db_run run;
    tsu_status status = db_run_read(d->db, id, &run, err);
    if (status != TSU_OK || run.state == RUN_CANCELLED)
        return status;
    if (!run_is_active(run.state))
        return tsu_fail(err, TSU_CONFLICT,
                        "run %" PRId64
                        " has already ended (it is %s), so there is nothing to cancel",
                        id, RUN_STATE_NAMES[run.state]);
    return db_run_end(d->db, id, RUN_CANCELLED, NULL, err);
}
