#include "api/desk/dossier.h"

#include <stdlib.h>

#include "api/desk/match.h"
#include "scenarios/text/array.h"
#include "solver/earth.h"

/* In a dense swarm each earthquake is near the next. The chain is followed for so many. */
enum { MOST_NEIGHBOURS = 48 };

static tsu_status add_fact(db *store, dossier *file, const db_report *row, tsu_error *err)
{
    for (size_t i = 0; i < file->fact_count; i++)
        if (file->facts[i].row.key == row->key)
            return TSU_OK;
    if (!ARRAY_RESERVE(file->facts, file->fact_count, file->fact_capacity))
        return tsu_no_memory(err);
    return fact_read(store, row, &file->facts[file->fact_count++], err);
}

/* Appends the event's reports to those that are wanted. */
static tsu_status add_event(db *store, dossier *file, int64_t key, db_report_list *wanted,
                            tsu_error *err)
{
    for (size_t i = 0; i < file->event_count; i++)
        if (file->events[i].event_key == key)
            return TSU_OK;
    if (!key)
        return TSU_OK;
    if (!ARRAY_RESERVE(file->events, file->event_count, file->event_capacity))
        return tsu_no_memory(err);
    tsu_status status =
        db_revision_read(store, key, DB_NEWEST, &file->events[file->event_count++], err);
    return status == TSU_OK ? db_reports_of_event(store, key, wanted, err) : status;
}

/* Either of two reports may be a centroid, so this casts wider than matching will. */
static tsu_status find_neighbours(db *store, const feed_origin *o, db_report_list *wanted,
                                  tsu_error *err)
{
    size_t kept = wanted->count;
    tsu_status status = db_reports_between(store, o->time_s - MATCH_WIDEST_S,
                                           o->time_s + MATCH_WIDEST_S, wanted, err);
    for (size_t i = kept; i < wanted->count; i++) {
        const db_report *row = &wanted->items[i];
        if (earth_distance_m(o->longitude, o->latitude, row->longitude, row->latitude) <=
            MATCH_WIDEST_M)
            wanted->items[kept++] = *row;
    }
    wanted->count = kept;
    return status;
}

static bool was_followed(const dossier *file, size_t index, const char *id)
{
    for (size_t i = 0; i < index; i++)
        if (feed_report_has_id(&file->facts[i].said, id))
            return true;
    return false;
}

static bool was_searched(const dossier *file, size_t index)
{
    const db_report *row = &file->facts[index].row;
    for (const fact *f = file->facts; f < file->facts + index; f++)
        if (f->row.time_s == row->time_s && f->row.latitude == row->latitude &&
            f->row.longitude == row->longitude)
            return true;
    return false;
}

static tsu_status follow_leads(db *store, dossier *file, size_t index, db_report_list *wanted,
                               tsu_error *err)
{
    const fact *f = &file->facts[index];
    tsu_status status = add_event(store, file, f->row.event_key, wanted, err);
    for (size_t i = 0; status == TSU_OK && i < f->said.id_count; i++) {
        const char *id = f->said.ids[i];
        if (was_followed(file, index, id))
            continue;
        int64_t key;
        status = db_event_find(store, id, &key, err);
        if (status == TSU_OK)
            status = add_event(store, file, key, wanted, err);
        if (status == TSU_OK)
            status = db_reports_listing(store, id, wanted, err);
    }
    bool searches =
        !f->said.deleted && file->event_count < MOST_NEIGHBOURS && !was_searched(file, index);
    return status == TSU_OK && searches ? find_neighbours(store, &f->said.origin, wanted, err)
                                        : status;
}

tsu_status dossier_open(db *store, const fact *first, dossier *out, tsu_error *err)
{
    *out = (dossier){0};
    db_report_list wanted = {0};
    tsu_status status = add_fact(store, out, &first->row, err);
    for (size_t next = 0; status == TSU_OK && next < out->fact_count; next++) {
        wanted.count = 0;
        status = follow_leads(store, out, next, &wanted, err);
        for (size_t i = 0; status == TSU_OK && i < wanted.count; i++)
            status = add_fact(store, out, &wanted.items[i], err);
    }
    free(wanted.items);
    return status;
}

void dossier_close(dossier *file)
{
    free(file->facts);
    free(file->events);
}
