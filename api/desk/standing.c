#include "api/desk/standing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/products/places.h"

static tsu_status open_event(const desk *d, int64_t key, standing *out, tsu_error *err)
{
    *out = (standing){.event = event_empty(),
                      .alert = {.levels = &d->settings->levels, .centre = &d->settings->centre}};
    tsu_status status = db_revision_read(d->db, key, DB_NEWEST, &out->newest, err);
    if (status == TSU_OK)
        status = db_runs_of_event(d->db, key, 0, &out->runs, err);
    if (status != TSU_OK)
        return status;
    size_t most = 1; /* one for each region */
    for (size_t i = 0; i < out->runs.count; i++)
        most += standing_run_on(out, 0, out->runs.items[i].region) == &out->runs.items[i];
    out->views = calloc(most, sizeof *out->views);
    out->alert.runs = out->reports = calloc(most, sizeof *out->reports);
    out->alert.runs_revision = out->newest.runs_revision;
    return out->views && out->reports ? TSU_OK : tsu_no_memory(err);
}

void standing_close(standing *s)
{
    for (size_t i = 0; i < s->alert.run_count; i++)
        run_view_close(&s->views[i]);
    free(s->alert.places.items);
    rulings_clear(&s->rulings);
    free(s->views);
    free(s->reports);
    free(s->runs.items);
    event_clear(&s->event);
}

/* Runs are oldest first and, within a revision, nearest first. Revision 0 is the last that has one.
 */
const db_run *standing_run_on(const standing *s, int revision, const char *region_name)
{
    const db_run *found = NULL;
    for (const db_run *run = s->runs.items; run < s->runs.items + s->runs.count; run++)
        if ((!revision || run->revision == revision) &&
            (!region_name || !strcmp(run->region, region_name)) &&
            (!found || run->revision > found->revision))
            found = run;
    return found;
}

static bool is_off(const db_revision *r)
{
    return r->assessment.status == ASSESSED_WITHDRAWN ||
           r->assessment.status == ASSESSED_BELOW_THRESHOLD;
}

static tsu_status add_run(const desk *d, standing *s, const db_run *run, unsigned parts,
                          tsu_error *err)
{
    size_t i = s->alert.run_count++;
    tsu_status status = run_view_open(d, run->id, parts, &s->views[i], err);
    s->reports[i] = s->views[i].report;
    return status;
}

/* Adds the last run on a region, of an earlier revision, if it still warns. */
static tsu_status add_if_warning(const desk *d, standing *s, const db_run *run, unsigned parts,
                                 tsu_error *err)
{
    int off;
    tsu_status status = db_revision_next_off(d->db, run->event_key, run->revision, &off, err);
    if (status != TSU_OK || off)
        return status;
    status = add_run(d, s, run, parts | VIEW_STANDING, err);
    if (status == TSU_OK && report_run_verdict(&s->reports[s->alert.run_count - 1]).rank <= 0)
        run_view_close(&s->views[--s->alert.run_count]);
    return status;
}

/* The warnings on regions where the newest revision has no run stand until its runs are complete.
 */
static tsu_status add_left_behind(const desk *d, standing *s, unsigned parts, tsu_error *err)
{
    const db_run *end = s->runs.items + s->runs.count;
    int revision = s->newest.runs_revision;
    bool open = !standing_run_on(s, revision, NULL);
    for (const db_run *run = s->runs.items; run < end; run++)
        open |= run->revision == revision && !run->complete;
    tsu_status status = TSU_OK;
    for (const db_run *run = s->runs.items; open && status == TSU_OK && run < end; run++)
        if (run->revision != revision && run->mode == s->event.mode &&
            standing_run_on(s, 0, run->region) == run)
            status = add_if_warning(d, s, run, parts, err);
    return status;
}

static tsu_status describe(const desk *d, standing *s, int revision, double received_s,
                           tsu_error *err)
{
    s->alert.event = &s->event;
    s->alert.revision = revision;
    s->alert.received_s = received_s;
    return db_revision_event(d->db, s->newest.event_key, revision, &s->event, err);
}

static void call_off(standing *s, const db_revision *off)
{
    s->alert.cancelled = off->assessment.reason;
    s->alert.cancelled_s = off->received_s;
    s->alert.cancelled_revision = off->number;
}

/* Whose a place is, and which area it lies in, can only be told from all the places and their
 * region. */
static unsigned parts_needed(const standing *s, unsigned parts)
{
    const alert_rulings *decided = &s->alert.rulings;
    if (centre_has_responsibility(s->alert.centre) || decided->by_hand)
        return (parts & ~VIEW_BRIEF) | VIEW_REGION;
    return decided->issued || decided->ended || s->rulings.acknowledged.ranks ? parts & ~VIEW_BRIEF
                                                                              : parts;
}

static tsu_status add_standing_runs(const desk *d, standing *s, unsigned parts, tsu_error *err)
{
    const db_revision *newest = &s->newest;
    const db_run *last = standing_run_on(s, 0, NULL);
    const bool holds = last && rulings_hold_threat(&s->rulings);
    if (newest->assessment.status != ASSESSED_FORECAST)
        s->alert.no_forecast = newest->assessment.reason;
    if (!holds && (newest->assessment.status == ASSESSED_WITHDRAWN || (is_off(newest) && last))) {
        call_off(s, newest);
        return TSU_OK;
    }
    const bool lacks_runs = holds && newest->assessment.status != ASSESSED_FORECAST;
    if (lacks_runs) {
        s->alert.held = newest->assessment.reason;
        s->alert.runs_revision = last->revision;
    }
    tsu_status status = TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < s->runs.count; i++)
        if (s->runs.items[i].revision == s->alert.runs_revision)
            status =
                add_run(d, s, &s->runs.items[i], parts | (lacks_runs ? VIEW_STANDING : 0), err);
    return status == TSU_OK && !lacks_runs ? add_left_behind(d, s, parts, err) : status;
}

tsu_status standing_of_event(const desk *d, int64_t key, unsigned parts, standing *out,
                             tsu_error *err)
{
    tsu_status status = open_event(d, key, out, err);
    if (status == TSU_OK)
        status = describe(d, out, out->newest.number, out->newest.received_s, err);
    if (status == TSU_OK)
        status = rulings_read(d, key, out->event.mode, &out->rulings, err);
    out->alert.rulings = out->rulings.levels;
    out->alert.ending = out->rulings.ending;
    if (status == TSU_OK)
        status = add_standing_runs(d, out, parts_needed(out, parts), err);
    out->alert.is_issued = out->alert.cancelled && out->rulings.withdrew_issued;
    return status == TSU_OK ? alert_judge(&out->alert, err) : status;
}

/* One cancellation serves for all the regions of the revision that it followed. */
static tsu_status open_cancellation(const desk *d, standing *s, const db_run *own, int off,
                                    unsigned parts, tsu_error *err)
{
    tsu_status status = db_revision_read(d->db, own->event_key, off, &s->off, err);
    int last = own->revision;
    for (size_t i = 0; i < s->runs.count; i++)
        last = s->runs.items[i].revision < off ? s->runs.items[i].revision : last;
    for (size_t i = 0; status == TSU_OK && i < s->runs.count; i++)
        if (s->runs.items[i].revision == last)
            status = add_run(d, s, &s->runs.items[i], parts, err);
    s->alert.runs_revision = last;
    call_off(s, &s->off);
    return status;
}

/* A run that no longer stands has been called off, or else superseded. */
static tsu_status open_past_run(const desk *d, const db_run *run, bool held, unsigned parts,
                                standing *out, tsu_error *err)
{
    int off = 0;
    tsu_status status = open_event(d, run->event_key, out, err);
    if (status == TSU_OK)
        status = describe(d, out, run->revision, run->queued_s, err);
    if (status == TSU_OK && !held)
        status = db_revision_next_off(d->db, run->event_key, run->revision, &off, err);
    if (status != TSU_OK || off)
        return status == TSU_OK ? open_cancellation(d, out, run, off, parts_needed(out, parts), err)
                                : status;
    out->alert.newer_revision = out->newest.number;
    out->alert.runs_revision = run->revision;
    return add_run(d, out, run, parts_needed(out, parts), err);
}

tsu_status standing_of_run(const desk *d, int64_t id, unsigned parts, standing *out, tsu_error *err)
{
    *out = (standing){.event = event_empty()};
    db_run run;
    tsu_status status = db_run_read(d->db, id, &run, err);
    if (status == TSU_OK)
        status = standing_of_event(d, run.event_key, parts, out, err);
    bool stands = false;
    for (size_t i = 0; i < out->alert.run_count; i++)
        stands |= out->views[i].run.id == id;
    if (status != TSU_OK || stands)
        return status;
    const bool held = rulings_hold_threat(&out->rulings), issued = out->alert.is_issued;
    standing_close(out);
    status = open_past_run(d, &run, held, parts, out, err);
    out->alert.is_issued = issued && out->alert.cancelled;
    return status == TSU_OK ? alert_judge(&out->alert, err) : status;
}

bool standing_is_acknowledged(const standing *s)
{
    const alert *a = &s->alert;
    const json_t *seen = s->rulings.acknowledged.ranks;
    bool risen = a->rank > 0 && a->rank > alert_rank_in(a, seen, RANKS_WHOLE);
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        risen |= p->ours && p->area && p->verdict.rank > alert_rank_in(a, seen, place_key(p).text);
    return seen && !risen;
}

static int own_rank(report r)
{
    r.earlier = NULL;
    return report_run_verdict(&r).rank;
}

/* Of a run and the earlier ones that speak for it, the one whose results to show. A calm never
 * stands in for a threat, nor a part of a run unless it warns of more. */
static int64_t stand_in(const run_view *view, standing_purpose purpose)
{
    const run_view *best = view;
    for (const run_view *e = view->earlier; e && !best->run.complete; e = e->earlier) {
        int lead = own_rank(e->report) - own_rank(best->report);
        if (purpose == FOR_MAPS ? e->run.complete
            : e->run.complete   ? lead >= 0
                                : lead > 0 && own_rank(e->report) > 0)
            best = e;
    }
    return best->run.id;
}

/* Gives 0 if no run will do. */
static tsu_status choose(const desk *d, standing *s, const char *region_name,
                         standing_purpose purpose, int64_t *out, tsu_error *err)
{
    *out = 0;
    bool forecast = s->newest.assessment.status == ASSESSED_FORECAST;
    const db_run *run = standing_run_on(s, forecast ? s->newest.runs_revision : 0, region_name);
    int off = 0;
    tsu_status status =
        run ? db_revision_next_off(d->db, run->event_key, run->revision, &off, err) : TSU_OK;
    if (status != TSU_OK || !run)
        return status;
    if (purpose == FOR_ALERTS && !forecast && !off)
        status = rulings_read(d, run->event_key, run->mode, &s->rulings, err);
    if (status != TSU_OK ||
        (purpose == FOR_ALERTS && (forecast || off || rulings_hold_threat(&s->rulings)))) {
        *out = run->id;
        return status;
    }
    status = (forecast ? add_run : add_if_warning)(d, s, run, VIEW_BRIEF, err);
    if (status == TSU_OK && s->alert.run_count)
        *out = purpose == FOR_ALERTS ? run->id : stand_in(s->views, purpose);
    return status;
}

tsu_status standing_best(const desk *d, const char *event_id, const char *region_name,
                         standing_purpose purpose, int64_t *out, tsu_error *err)
{
    int64_t key;
    tsu_status status = db_event_require(d->db, event_id, &key, err);
    if (status != TSU_OK)
        return status;
    standing s;
    status = open_event(d, key, &s, err);
    if (status == TSU_OK)
        status = choose(d, &s, region_name, purpose, out, err);
    const assessment *found = &s.newest.assessment;
    if (status == TSU_OK && !*out && found->status != ASSESSED_FORECAST)
        status = tsu_fail(err, TSU_NOT_FOUND, "the event has no forecast in force (%s): %s",
                          ASSESSMENT_NAMES[found->status], found->reason);
    else if (status == TSU_OK && !*out)
        status = tsu_fail(err, TSU_NOT_FOUND,
                          "the event has no run on the region \"%.64s\"; name one of its runs'",
                          region_name ? region_name : "");
    standing_close(&s);
    return status;
}
