#include "db/events.h"

#include <math.h>
#include <stdlib.h>

#include "db/sql.h"
#include "solver/earth.h"

enum { BRIEF_MAX_ENTRIES = 20 };

const char *const ASSESSMENT_NAMES[ASSESSED_COUNT] = {"forecast", "below_threshold", "not_covered",
                                                      "incomplete", "withdrawn"};

tsu_status db_event_find(db *d, const char *id, int64_t *key, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT key FROM events WHERE id = ?1 "
                            "UNION ALL SELECT event FROM aliases WHERE alias = ?1",
                            sql_text(id));
    *key = sql_row(&q) ? sql_get_int(&q, 0) : 0;
    return sql_end(&q, err);
}

tsu_status db_event_require(db *d, const char *id, int64_t *key, tsu_error *err)
{
    tsu_status status = db_event_find(d, id, key, err);
    if (status == TSU_OK && !*key)
        return tsu_fail(err, TSU_NOT_FOUND, "there is no event \"%.128s\"; /v1/events lists them",
                        id);
    return status;
}

#define FROM_REVISION                                                                              \
    " FROM events e JOIN revisions r ON r.event = e.key"                                           \
    " WHERE e.key = ?1 AND r.revision = coalesce(nullif(?2, 0), e.revision)"

static tsu_status end_revision_query(sql_query *q, bool found, int number, tsu_error *err)
{
    tsu_status status = sql_end(q, err);
    if (status == TSU_OK && !found)
        return tsu_fail(err, TSU_NOT_FOUND, "the event has no revision %d", number);
    return status;
}

tsu_status db_revision_read(db *d, int64_t key, int number, db_revision *out, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT e.id, r.revision, runs_revision, r.status, reason, "
                            "received_at, author, message" FROM_REVISION,
                            sql_int(key), sql_int(number));
    bool found = sql_row(&q);
    if (found) {
        out->event_key = key;
        sql_copy_text(&q, 0, out->event_id, sizeof out->event_id);
        out->number = (int)sql_get_int(&q, 1);
        out->runs_revision = (int)sql_get_int(&q, 2);
        out->assessment.status = sql_get_choice(&q, 3, ASSESSMENT_NAMES, ASSESSED_COUNT);
        sql_copy_text(&q, 4, out->assessment.reason, sizeof out->assessment.reason);
        out->received_s = sql_get_real(&q, 5);
        sql_copy_text(&q, 6, out->author, sizeof out->author);
        out->message = sql_get_int(&q, 7);
    }
    return end_revision_query(&q, found, number, err);
}

tsu_status db_revision_document(db *d, int64_t key, int number, bool brief, json_t **out,
                                tsu_error *err)
{
    *out = NULL;
    sql_query q =
        sql_start(d, "SELECT iif(?3 AND brief IS NOT NULL, brief, document)" FROM_REVISION,
                  sql_int(key), sql_int(number), sql_int(brief));
    bool found = sql_row(&q);
    if (found)
        *out = sql_get_json(&q, 0);
    return end_revision_query(&q, found, number, err);
}

tsu_status db_revision_event(db *d, int64_t key, int number, event *out, tsu_error *err)
{
    *out = event_empty();
    json_t *document;
    tsu_status status = db_revision_document(d, key, number, false, &document, err);
    if (status == TSU_OK)
        status = event_from_stored_json(document, out, err);
    json_decref(document);
    return status;
}

static char *dump(const json_t *document)
{
    return json_dumps(document, JSON_COMPACT | JSON_REAL_PRECISION(15));
}

/* Takes the bulky fields out of a document and sets *brief to the rest, if there are any. */
static bool abridge(json_t *document, const event *e, char **brief)
{
    const struct {
        const char *name;
        size_t entries;
        bool bulky;
    } parts[] = {
        {"faults", e->fault_count, e->fault_count > BRIEF_MAX_ENTRIES},
        {"points", e->points.count, e->points.count > BRIEF_MAX_ENTRIES},
        {"uplift", 1, e->uplift},
    };
    json_t *omitted = json_object();
    bool ok = omitted;
    for (size_t i = 0; ok && i < sizeof parts / sizeof parts[0]; i++)
        if (parts[i].bulky && !json_object_del(document, parts[i].name))
            ok = !json_object_set_new(omitted, parts[i].name,
                                      json_integer((json_int_t)parts[i].entries));
    if (ok && !json_object_del(json_object_get(document, "correction"), "faults"))
        ok = !json_object_set_new(omitted, "correction",
                                  json_integer((json_int_t)e->correction.fault_count));
    if (ok && json_object_size(omitted)) {
        *brief = json_object_set(document, "omitted", omitted) ? NULL : dump(document);
        ok = *brief;
    }
    json_decref(omitted);
    return ok;
}

static tsu_status write_event_row(db *d, db_revision *r, const event *e, tsu_error *err)
{
    tsu_status status = sql_run(
        d, err,
        "INSERT INTO events VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10) "
        "ON CONFLICT (key) DO UPDATE SET revision = ?3, origin_at = ?4, latitude = ?5, "
        "longitude = ?6, magnitude = ?7, mode = ?8, status = ?9, updated_at = ?10",
        sql_int(r->event_key), sql_text(r->event_id), sql_int(r->number), sql_real(e->time_s),
        sql_real(e->latitude), sql_real(longitude_near(e->longitude, 0)),
        sql_real(event_magnitude(e)), sql_text(event_mode_name(e->mode)),
        sql_text(ASSESSMENT_NAMES[r->assessment.status]), sql_real(r->received_s));
    if (status == TSU_OK && !r->event_key)
        r->event_key = sql_inserted_key(d);
    return status;
}

tsu_status db_revision_add(db *d, db_revision *r, const event *e, tsu_error *err)
{
    json_t *json = event_to_json(e);
    char *document = json ? dump(json) : NULL, *brief = NULL;
    tsu_status status =
        document && abridge(json, e, &brief) ? write_event_row(d, r, e, err) : tsu_no_memory(err);
    if (status == TSU_OK)
        status = sql_run(
            d, err, "INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?, nullif(?, 0), ?, ?)",
            sql_int(r->event_key), sql_int(r->number), sql_int(r->runs_revision),
            sql_text(ASSESSMENT_NAMES[r->assessment.status]), sql_text(r->assessment.reason),
            sql_real(r->received_s), sql_text(r->author), sql_int(r->message), sql_text(brief),
            sql_text(document));
    free(brief);
    free(document);
    json_decref(json);
    return status;
}

tsu_status db_alias_set(db *d, int64_t key, const char *alias, tsu_error *err)
{
    if (!key)
        return sql_run(d, err, "DELETE FROM aliases WHERE alias = ?", sql_text(alias));
    return sql_run(d, err,
                   "INSERT INTO aliases SELECT ?1, ?2 "
                   "WHERE NOT EXISTS (SELECT 1 FROM events WHERE id = ?1) "
                   "ON CONFLICT DO UPDATE SET event = ?2 WHERE event != ?2",
                   sql_text(alias), sql_int(key));
}

tsu_status db_revision_next_off(db *d, int64_t key, int from, int *number, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT min(revision) FROM revisions WHERE event = ? AND revision >= ? "
                            "AND status IN ('withdrawn', 'below_threshold')",
                            sql_int(key), sql_int(from));
    *number = sql_row(&q) ? (int)sql_get_int(&q, 0) : 0;
    return sql_end(&q, err);
}

tsu_status db_aliases(db *d, int64_t key, json_t *array, tsu_error *err)
{
    sql_query q =
        sql_start(d, "SELECT alias FROM aliases WHERE event = ? ORDER BY rowid", sql_int(key));
    while (sql_row(&q))
        if (json_array_append_new(array, json_string(sql_get_text(&q, 0))))
            sql_lack_memory(&q);
    return sql_end(&q, err);
}

/* Each variant walks one index downwards from the place where the page starts, so a page costs the
 * same however many events there are. */
#define LIST_EVENTS(index)                                                                         \
    "SELECT origin_at, key FROM events " index                                                     \
    " AND origin_at BETWEEN ?1 AND ?2 AND (?3 IS NULL OR origin_at < ?3 OR key < ?4)"              \
    " AND (?5 IS NULL OR mode = ?5) AND (?6 IS NULL OR status = ?6)"                               \
    " AND (?7 IS NULL OR magnitude >= ?7) AND (?8 IS NULL OR updated_at >= ?8)"                    \
    " AND (?9 IS NULL OR EXISTS (SELECT 1 FROM runs WHERE event = key AND region = ?9))"           \
    " ORDER BY origin_at DESC, key DESC LIMIT ?10"

static const char *list_statement(const db_event_filter *filter)
{
    if (!isnan(filter->updated_since_s))
        return LIST_EVENTS("INDEXED BY events_by_update WHERE updated_at >= ?8");
    if (filter->status)
        return LIST_EVENTS("INDEXED BY events_by_status WHERE status = ?6");
    if (filter->mode)
        return LIST_EVENTS("INDEXED BY events_by_mode WHERE mode = ?5");
    return LIST_EVENTS("INDEXED BY events_by_origin WHERE true");
}

tsu_status db_events_list(db *d, const db_event_filter *filter, size_t limit, db_event_place *out,
                          size_t *count, tsu_error *err)
{
    double after_s = filter->after.key ? filter->after.origin_s : NAN;
    sql_query q =
        sql_start(d, list_statement(filter), sql_real(fmax(filter->since_s, -INFINITY)),
                  sql_real(fmin(fmin(filter->until_s, after_s), INFINITY)), sql_real(after_s),
                  sql_int(filter->after.key), sql_text(filter->mode), sql_text(filter->status),
                  sql_real(filter->min_magnitude), sql_real(filter->updated_since_s),
                  sql_text(filter->region), sql_int((int64_t)limit));
    for (*count = 0; sql_row(&q); ++*count)
        out[*count] = (db_event_place){sql_get_real(&q, 0), sql_get_int(&q, 1)};
    return sql_end(&q, err);
}
