#include "db/reports.h"

#include <stdlib.h>

#include "db/sql.h"
#include "scenarios/text/array.h"

/* A USGS event has a new version for each felt report, by the thousand. */
enum { MOST_ALIKE = 16 };

#define SELECT_REPORTS                                                                             \
    "SELECT key, event, content, digest, order_at, origin_at, latitude, longitude FROM reports "

static char *dump(const json_t *document)
{
    return document ? json_dumps(document, JSON_COMPACT) : NULL;
}

tsu_status db_report_add(db *d, db_report *r, const char *name, const char *channel,
                         const json_t *document, tsu_error *err)
{
    char *text = dump(document);
    if (!text)
        return tsu_no_memory(err);
    tsu_status status =
        sql_run(d, err, "INSERT INTO reports VALUES (NULL, NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                sql_text(name), sql_text(channel), sql_int(r->content), sql_int(r->digest),
                sql_real(r->order_s), sql_real(r->time_s), sql_real(r->latitude),
                sql_real(r->longitude), sql_text(text));
    free(text);
    if (status != TSU_OK)
        return status;
    r->key = sql_inserted_key(d);
    return sql_run(d, err,
                   "DELETE FROM reports WHERE key != ?4 AND order_at < ?5 AND key IN (SELECT key "
                   "FROM reports WHERE name = ?1 AND channel = ?2 AND content = ?3 "
                   "ORDER BY order_at LIMIT -1 OFFSET ?6)",
                   sql_text(name), sql_text(channel), sql_int(r->content), sql_int(r->key),
                   sql_real(r->order_s), sql_int(MOST_ALIKE));
}

tsu_status db_report_attach(db *d, int64_t key, int64_t event_key, tsu_error *err)
{
    return sql_run(d, err, "UPDATE reports SET event = ? WHERE key = ?", sql_int(event_key),
                   sql_int(key));
}

static tsu_status read_document(sql_query q, json_t **out, tsu_error *err)
{
    *out = sql_row(&q) ? sql_get_json(&q, 0) : NULL;
    return sql_end(&q, err);
}

tsu_status db_report_document(db *d, int64_t key, json_t **out, tsu_error *err)
{
    return read_document(sql_start(d, "SELECT document FROM reports WHERE key = ?", sql_int(key)),
                         out, err);
}

static tsu_status read_list(sql_query q, db_report_list *out, tsu_error *err)
{
    while (sql_row(&q)) {
        if (ARRAY_RESERVE(out->items, out->count, out->capacity))
            out->items[out->count++] = (db_report){
                sql_get_int(&q, 0),  sql_get_int(&q, 1),  sql_get_int(&q, 2),  sql_get_int(&q, 3),
                sql_get_real(&q, 4), sql_get_real(&q, 5), sql_get_real(&q, 6), sql_get_real(&q, 7)};
        else
            sql_lack_memory(&q);
    }
    return sql_end(&q, err);
}

tsu_status db_reports_in_channel(db *d, const char *name, const char *channel, db_report_list *out,
                                 tsu_error *err)
{
    return read_list(sql_start(d, SELECT_REPORTS "WHERE name = ? AND channel = ? ORDER BY key",
                               sql_text(name), sql_text(channel)),
                     out, err);
}

tsu_status db_reports_listing(db *d, const char *id, db_report_list *out, tsu_error *err)
{
    return read_list(
        sql_start(d, SELECT_REPORTS "JOIN report_ids ON report = key WHERE id = ? ORDER BY report",
                  sql_text(id)),
        out, err);
}

tsu_status db_reports_of_event(db *d, int64_t event_key, db_report_list *out, tsu_error *err)
{
    return read_list(
        sql_start(d, SELECT_REPORTS "WHERE event = ? ORDER BY key", sql_int(event_key)), out, err);
}

tsu_status db_reports_between(db *d, double from_s, double to_s, db_report_list *out,
                              tsu_error *err)
{
    return read_list(sql_start(d,
                               SELECT_REPORTS "INDEXED BY reports_by_origin "
                                              "WHERE origin_at BETWEEN ? AND ? ORDER BY key",
                               sql_real(from_s), sql_real(to_s)),
                     out, err);
}

tsu_status db_reports_current(db *d, const char *channel, double since_s, db_report_list *out,
                              tsu_error *err)
{
    return read_list(sql_start(d,
                               SELECT_REPORTS
                               "WHERE channel = ? AND event IN (SELECT key FROM events e "
                               "WHERE e.origin_at >= ? AND status NOT IN ('withdrawn', "
                               "'below_threshold')) ORDER BY key",
                               sql_text(channel), sql_real(since_s)),
                     out, err);
}

tsu_status db_unreported_between(db *d, double from_s, double to_s, db_report_list *out,
                                 tsu_error *err)
{
    return read_list(
        sql_start(d,
                  "SELECT 0, key, 0, 0, 0, origin_at, latitude, longitude FROM events "
                  "INDEXED BY events_by_origin WHERE origin_at BETWEEN ? AND ? AND mode = 'actual' "
                  "AND magnitude IS NOT NULL AND status != 'withdrawn' "
                  "AND NOT EXISTS (SELECT 1 FROM reports WHERE event = events.key) ORDER BY key",
                  sql_real(from_s), sql_real(to_s)),
        out, err);
}

tsu_status db_consensus_read(db *d, int64_t event_key, json_t **out, tsu_error *err)
{
    return read_document(
        sql_start(d, "SELECT document FROM consensus WHERE event = ?", sql_int(event_key)), out,
        err);
}

tsu_status db_consensus_write(db *d, int64_t event_key, const json_t *document, tsu_error *err)
{
    char *text = dump(document);
    tsu_status status = text ? sql_run(d, err, "REPLACE INTO consensus VALUES (?, ?)",
                                       sql_int(event_key), sql_text(text))
                             : tsu_no_memory(err);
    free(text);
    return status;
}
