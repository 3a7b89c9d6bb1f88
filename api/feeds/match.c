#include "api/feeds/match.h"

#include <stdio.h>
#include <string.h>

#include "api/feeds/merge.h"
#include "db/events.h"
#include "solver/earth.h"

/* How far apart two reports of one earthquake can be. */
typedef struct {
    double earlier_s, later_s; /* the stored event, against the report */
    double distance_m;
} tolerance;

/* Between agencies' first, automatic solutions. The second shock of a doublet is seldom located
 * within half a minute of the first, and then by an agency that also lists the first. */
static const tolerance between_agencies = {20, 20, 150e3};

/* An agency that gives two ids means two earthquakes, unless they are all but identical. */
static const tolerance within_agency = {2, 2, 20e3};

/* A centroid follows the origin by half the rupture's duration, and lies along the fault. */
static const tolerance from_centroid = {150, 20, 300e3};

enum { MAX_CANDIDATES = 256, MAX_ACCOUNTS = 32 };

static void add_event(match *m, int64_t key)
{
    size_t at = 0;
    while (at < m->event_count && m->events[at] < key)
        at++;
    if (!key || (at < m->event_count && m->events[at] == key))
        return;
    memmove(&m->events[at + 1], &m->events[at], (m->event_count++ - at) * sizeof *m->events);
    m->events[at] = key;
}

static tsu_status qualify_number(db *d, feed_report *r, tsu_error *err)
{
    char *id = r->ids[0];
    if (id[strspn(id, "0123456789")] || !r->agency[0])
        return TSU_OK;
    db_account holder;
    tsu_status status = db_account_find(d, id, &holder, err);
    if (status != TSU_OK || !holder.key || strcasecmp(holder.agency, r->agency) == 0 ||
        fabs(holder.time_s - r->origin.time_s) < 600)
        return status;
    char qualified[REPORT_WORD_SIZE + REPORT_ID_SIZE];
    snprintf(qualified, sizeof qualified, "%s-%s", r->agency, id);
    r->id_count = 0;
    feed_report_add_id(r, qualified, strlen(qualified));
    return TSU_OK;
}

static tsu_status match_by_ids(db *d, const feed_report *r, match *m, tsu_error *err)
{
    bool leads = false;
    for (size_t i = 0; i < r->id_count; i++) {
        db_account account;
        tsu_status status = db_account_find(d, r->ids[i], &account, err);
        int64_t key = account.event_key;
        if (status == TSU_OK && !key)
            status = db_event_find(d, r->ids[i], &key, err);
        if (status != TSU_OK)
            return status;
        add_event(m, key);
        leads |= account.leads;
        if (account.key && (!m->account.key || account.version_s > m->account.version_s))
            m->account = account;
    }
    m->account.leads = leads;
    return TSU_OK;
}

/* 0 for the same time and place, and over 1 beyond the tolerance. */
static double separation(const feed_origin *o, const db_nearby_event *e, const tolerance *t)
{
    double in_time =
        fmax((o->time_s - e->time_s) / t->earlier_s, (e->time_s - o->time_s) / t->later_s);
    return fmax(in_time, earth_distance_m(o->longitude, o->latitude, e->longitude, e->latitude) /
                             t->distance_m);
}

static bool is_sibling(const match_context *context, int64_t key)
{
    for (size_t i = 0; i < context->sibling_count; i++)
        if (context->siblings[i] == key)
            return true;
    return false;
}

/* Whether the report's own agency has shown a nearby event to be another earthquake. */
static tsu_status is_distinct(db *d, const feed_report *r, const match_context *context,
                              const db_nearby_event *candidate, bool *distinct, tsu_error *err)
{
    db_account accounts[MAX_ACCOUNTS];
    size_t count = 0;
    tsu_status status = db_accounts_of(d, candidate->key, MAX_ACCOUNTS, accounts, &count, err);
    bool sibling = is_sibling(context, candidate->key);
    *distinct = sibling && !r->agency[0];
    for (size_t i = 0; i < count && r->agency[0]; i++) {
        const db_account *a = &accounts[i];
        db_nearby_event own = {
            .time_s = a->time_s, .latitude = a->latitude, .longitude = a->longitude};
        if (!a->deleted && strcasecmp(a->agency, r->agency) == 0)
            *distinct |= sibling || separation(&r->origin, &own, &within_agency) > 1;
    }
    return status;
}

static tsu_status match_by_origin(db *d, const feed_report *r, const match_context *context,
                                  match *m, tsu_error *err)
{
    const tolerance *t = r->centroid_only ? &from_centroid : &between_agencies;
    db_nearby_event candidates[MAX_CANDIDATES];
    size_t count = 0;
    tsu_status status =
        db_events_between(d, r->origin.time_s - t->earlier_s, r->origin.time_s + t->later_s,
                          MAX_CANDIDATES, candidates, &count, err);
    int64_t best = 0;
    double least = INFINITY;
    for (size_t i = 0; i < count && status == TSU_OK; i++) {
        const db_nearby_event *candidate = &candidates[i];
        double apart = separation(&r->origin, candidate, t);
        double cost = apart + candidate->withdrawn;
        if (!(apart <= 1) || cost >= least || (context->live && !candidate->actual))
            continue;
        bool distinct;
        status = is_distinct(d, r, context, candidate, &distinct, err);
        if (!distinct) {
            best = candidate->key;
            least = cost;
        }
    }
    add_event(m, best);
    return status;
}

tsu_status match_find(db *d, feed_report *r, const match_context *context, match *out,
                      tsu_error *err)
{
    *out = (match){.account = merge_new_account()};
    tsu_status status = qualify_number(d, r, err);
    if (status == TSU_OK)
        status = match_by_ids(d, r, out, err);
    if (status == TSU_OK && out->event_count == 0 && !r->deleted)
        status = match_by_origin(d, r, context, out, err);
    return status;
}
