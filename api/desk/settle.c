#include "api/desk/settle.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/desk/case.h"
#include "api/desk/consensus.h"
#include "api/desk/dossier.h"
#include "api/desk/match.h"

typedef struct {
    delivery *delivery;
    dossier file;
    account *accounts;
    size_t account_count, group_count;
    int64_t *event_of; /* each group's */
} hearing;

static size_t group_of(const hearing *h, const fact *f)
{
    return h->accounts[f->account].group;
}

/* The group with the best claim to an id: its account goes by it, or lists it, or once did. Failing
 * that, the one with the latest report that belongs to the event, if one is given. */
static size_t claimant(const hearing *h, const char *id, int64_t event_key)
{
    size_t best = MATCH_NO_GROUP;
    int strongest = 1;
    for (const fact *f = h->file.facts; f < h->file.facts + h->file.fact_count; f++) {
        const account *a = &h->accounts[f->account];
        int claim = strcmp(a->said.ids[0], id) == 0              ? 4
                    : feed_report_has_id(&a->said, id)           ? 3
                    : feed_report_has_id(&f->said, id)           ? 2
                    : event_key && f->row.event_key == event_key ? 1
                                                                 : 0;
        if (a->group != MATCH_NO_GROUP && claim >= strongest) {
            strongest = claim;
            best = a->group;
        }
    }
    return best;
}

/* Of several events that prove to be one, the oldest that stands goes on. */
static const db_revision *event_kept_by(const hearing *h, size_t group)
{
    const db_revision *kept = NULL;
    for (const db_revision *e = h->file.events; e < h->file.events + h->file.event_count; e++) {
        if (claimant(h, e->event_id, e->event_key) != group)
            continue;
        int gone = e->assessment.status == ASSESSED_WITHDRAWN;
        int kept_gone = !kept ? 2 : kept->assessment.status == ASSESSED_WITHDRAWN;
        if (gone < kept_gone || (gone == kept_gone && e->event_key < kept->event_key))
            kept = e;
    }
    return kept;
}

/* An operator may have posted the earthquake before any agency did. */
static tsu_status find_operators_event(const hearing *h, const feed_report *consensus, int64_t *key,
                                       tsu_error *err)
{
    db_report_list near = {0};
    double origin_s = consensus->origin.time_s, least = 1;
    tsu_status status = db_unreported_between(h->delivery->desk->db, origin_s - MATCH_WIDEST_S,
                                              origin_s + MATCH_WIDEST_S, &near, err);
    for (size_t i = 0; i < near.count; i++) {
        const db_report *e = &near.items[i];
        bool taken = false;
        for (size_t k = 0; k < h->file.event_count; k++)
            taken |= h->file.events[k].event_key == e->event_key;
        double apart =
            match_separation(consensus, &(feed_origin){e->time_s, e->latitude, e->longitude, NAN});
        if (!taken && apart <= least) {
            least = apart;
            *key = e->event_key;
        }
    }
    free(near.items);
    return status;
}

static tsu_status attach(db *store, fact *f, int64_t event_key, tsu_error *err)
{
    return f->row.event_key == event_key ? TSU_OK
                                         : db_report_attach(store, f->row.key, event_key, err);
}

static tsu_status settle_group(hearing *h, size_t group, tsu_error *err)
{
    db *store = h->delivery->desk->db;
    feed_report consensus = consensus_of(h->accounts, h->account_count, group);
    const db_revision *kept = event_kept_by(h, group);
    int64_t *key = &h->event_of[group];
    *key = kept ? kept->event_key : 0;
    tsu_status status = kept ? TSU_OK : find_operators_event(h, &consensus, key, err);
    if (status == TSU_OK && !*key) /* its name may still lead to the event that it has left */
        status = db_alias_set(store, 0, consensus.ids[0], err);
    if (status == TSU_OK)
        status = case_follow(h->delivery, key, &consensus, err);
    for (fact *f = h->file.facts; f < h->file.facts + h->file.fact_count; f++)
        if (status == TSU_OK && group_of(h, f) == group)
            status = attach(store, f, *key, err);
    return status;
}

/* The deleted account that an event was last known by, or NULL. */
static const account *last_deleted(const hearing *h, const db_revision *e)
{
    const account *last = NULL;
    for (const fact *f = h->file.facts; f < h->file.facts + h->file.fact_count; f++) {
        const account *a = &h->accounts[f->account];
        bool speaks_of_it =
            f->row.event_key == e->event_key || feed_report_has_id(&f->said, e->event_id);
        if (speaks_of_it && a->said.deleted && (!last || a < last))
            last = a;
    }
    return last;
}

/* An event that no group has kept is a duplicate, or has been deleted. */
static tsu_status settle_event(hearing *h, const db_revision *e, tsu_error *err)
{
    size_t group = claimant(h, e->event_id, e->event_key);
    const account *deleted = last_deleted(h, e);
    char reason[DB_REASON_SIZE];
    if (group != MATCH_NO_GROUP && h->event_of[group] != e->event_key)
        snprintf(reason, sizeof reason,
                 "This is the same earthquake as %s, whose forecast replaces this one.",
                 event_kept_by(h, group)->event_id);
    else if (group == MATCH_NO_GROUP && deleted)
        snprintf(reason, sizeof reason, "The agency deleted %s.", deleted->said.ids[0]);
    else
        return TSU_OK;
    return case_abandon(h->delivery, e->event_key, reason, err);
}

/* The event of a fact. A deleted account stays with the one that it had; 0 if it never had one. */
static int64_t home_of(const hearing *h, const fact *f)
{
    if (group_of(h, f) != MATCH_NO_GROUP)
        return h->event_of[group_of(h, f)];
    int64_t key = 0;
    for (const db_revision *e = h->file.events; e < h->file.events + h->file.event_count; e++)
        key = feed_report_has_id(&f->said, e->event_id) ? e->event_key : key;
    for (const fact *other = h->file.facts; other < h->file.facts + h->file.fact_count; other++)
        if (other->account == f->account && other->row.event_key)
            key = other->row.event_key;
    return key;
}

static tsu_status settle_ids(hearing *h, fact *f, tsu_error *err)
{
    db *store = h->delivery->desk->db;
    int64_t home = home_of(h, f);
    bool is_new = !f->row.event_key, deleted = group_of(h, f) == MATCH_NO_GROUP;
    tsu_status status = deleted && home ? attach(store, f, home, err) : TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < f->said.id_count; i++) {
        if (!is_new && f->row.event_key == home && h->group_count == 1)
            break;
        size_t group = claimant(h, f->said.ids[i], 0);
        int64_t key = group == MATCH_NO_GROUP ? home : h->event_of[group];
        status = key ? db_alias_set(store, key, f->said.ids[i], err) : TSU_OK;
    }
    return status;
}

static tsu_status hear(hearing *h, const fact *news, int64_t *key, tsu_error *err)
{
    const dossier *file = &h->file;
    h->account_count = accounts_gather(file->facts, file->fact_count, h->accounts);
    tsu_status status = match_accounts(file->facts, file->fact_count, h->accounts, h->account_count,
                                       &h->group_count, err);
    for (size_t group = 0; status == TSU_OK && group < h->group_count; group++)
        status = settle_group(h, group, err);
    for (size_t i = 0; status == TSU_OK && i < file->event_count; i++)
        status = settle_event(h, &file->events[i], err);
    for (fact *f = file->facts; status == TSU_OK && f < file->facts + file->fact_count; f++) {
        status = settle_ids(h, f, err);
        if (f->row.key == news->row.key)
            *key = home_of(h, f);
    }
    return status;
}

tsu_status settle_around(delivery *d, const fact *news, int64_t *key, tsu_error *err)
{
    hearing h = {.delivery = d};
    tsu_status status = dossier_open(d->desk->db, news, &h.file, err);
    if (status == TSU_OK) {
        h.accounts = calloc(h.file.fact_count, sizeof *h.accounts);
        h.event_of = calloc(h.file.fact_count, sizeof *h.event_of);
        status = h.accounts && h.event_of ? hear(&h, news, key, err) : tsu_no_memory(err);
    }
    free(h.accounts);
    free(h.event_of);
    dossier_close(&h.file);
    return status;
}
