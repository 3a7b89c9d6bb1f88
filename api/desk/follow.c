#include "api/desk/follow.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/desk/match.h"
#include "api/desk/settle.h"
#include "db/feeds.h"

/* A long catalogue is stored in several transactions, so that urgent writers get their turn. */
enum { REPORTS_PER_TRANSACTION = 100 };

/* A message, with its origin times apart, since each is compared with all the others. */
typedef struct {
    feed_report_list *reports;
    double *origins_s;
} listing;

static tsu_status last_report_listing(db *store, const char *id, db_report *out, tsu_error *err)
{
    db_report_list rows = {0};
    tsu_status status = db_reports_listing(store, id, &rows, err);
    *out = (db_report){0};
    for (size_t i = 0; i < rows.count; i++)
        if (!out->key || rows.items[i].order_s >= out->order_s)
            *out = rows.items[i];
    free(rows.items);
    return status;
}

tsu_status follow_find(const desk *d, const char *id, int64_t *key, tsu_error *err)
{
    db_report last;
    tsu_status status = last_report_listing(d->db, id, &last, err);
    *key = last.event_key;
    return status;
}

/* If an id is a bare number that another agency has used for another earthquake, its agency's name
 * is put before it. */
static tsu_status qualify_number(db *store, feed_report *r, tsu_error *err)
{
    const char *id = r->ids[0];
    if (id[strspn(id, "0123456789")] || !r->agency[0])
        return TSU_OK;
    db_report last;
    fact holder;
    tsu_status status = last_report_listing(store, id, &last, err);
    if (status != TSU_OK || !last.key)
        return status;
    status = fact_read(store, &last, &holder, err);
    if (status != TSU_OK || strcasecmp(holder.said.agency, r->agency) == 0 ||
        !holder.said.agency[0] || fabs(last.time_s - r->origin.time_s) < 600)
        return status;
    char qualified[REPORT_WORD_SIZE + REPORT_ID_SIZE];
    snprintf(qualified, sizeof qualified, "%s-%s", r->agency, id);
    r->id_count = 0;
    feed_report_add_id(r, qualified, strlen(qualified));
    return TSU_OK;
}

static fact fact_of(const listing *message, size_t index)
{
    const feed_report *all = message->reports->items;
    fact f = {.said = all[index]};
    for (size_t i = 0; i < message->reports->count && f.beside_count < FACT_MAX_BESIDE; i++)
        if (fabs(message->origins_s[i] - message->origins_s[index]) <= MATCH_WIDEST_S &&
            match_needs_telling_apart(&all[index], &all[i]))
            memcpy(f.beside[f.beside_count++], all[i].ids[0], REPORT_ID_SIZE);
    return f;
}

static tsu_status follow_report(delivery *d, const listing *message, size_t index, int64_t *key,
                                tsu_error *err)
{
    feed_report *r = &message->reports->items[index];
    tsu_status status = r->deleted ? TSU_OK : intake_check_time(d->desk, r->origin.time_s, err);
    if (status == TSU_OK)
        status = qualify_number(d->desk->db, r, err);
    if (status != TSU_OK)
        return status;
    fact f = fact_of(message, index);
    bool is_news;
    status = fact_record(d, &f, &is_news, err);
    if (status != TSU_OK)
        return status;
    return is_news ? settle_around(d, &f, key, err) : follow_find(d->desk, r->ids[0], key, err);
}

/* A refusal undoes this report alone. */
static tsu_status try_report(delivery *d, const listing *message, size_t index, int64_t *key,
                             tsu_error *err)
{
    db *store = d->desk->db;
    const delivery untouched = *d;
    tsu_error cause = {""};
    tsu_status status = db_step_begin(store, &cause);
    if (status == TSU_OK)
        status = db_step_end(store, follow_report(d, message, index, key, &cause), &cause);
    if (status == TSU_IO || status == TSU_NO_MEMORY)
        return tsu_fail(err, status, "%s", cause.message);
    if (status != TSU_OK) {
        feed_report_refuse(&message->reports->items[index], "%s", cause.message);
        *key = 0;
        d->message = untouched.message;
        d->revisions = untouched.revisions;
    }
    return TSU_OK;
}

tsu_status follow_message(delivery *d, feed_report_list *reports, int64_t *keys, tsu_error *err)
{
    listing message = {reports, calloc(reports->count + 1, sizeof(double))};
    if (!message.origins_s)
        return tsu_no_memory(err);
    for (size_t i = 0; i < reports->count; i++) {
        const feed_report *r = &reports->items[i];
        message.origins_s[i] = r->deleted || r->problem[0] ? NAN : r->origin.time_s;
        keys[i] = 0;
    }
    tsu_status status = TSU_OK;
    for (size_t i = 0; i < reports->count && status == TSU_OK;) {
        status = db_begin(d->desk->db, DB_WRITE, err);
        if (status != TSU_OK)
            break;
        for (int n = 0; n < REPORTS_PER_TRANSACTION && i < reports->count && status == TSU_OK;
             n++, i++)
            if (!reports->items[i].problem[0])
                status = try_report(d, &message, i, &keys[i], err);
        status = db_end(d->desk->db, status, err);
    }
    free(message.origins_s);
    return status;
}

tsu_status follow_live_reports(const desk *d, feed_report_list *out, tsu_error *err)
{
    *out = (feed_report_list){0};
    db_report_list rows = {0};
    tsu_status status = db_reports_current(
        d->db, d->author, d->now_s - 3600 * d->settings->thresholds.live_h, &rows, err);
    for (size_t i = 0; status == TSU_OK && i < rows.count && out->count < REPORTS_MAX; i++) {
        fact f;
        feed_report *r;
        status = fact_read(d->db, &rows.items[i], &f, err);
        if (status == TSU_OK && (status = feed_report_list_add(out, &r, err)) == TSU_OK)
            *r = f.said;
    }
    free(rows.items);
    return status;
}
