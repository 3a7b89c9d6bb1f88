#include "db/upkeep.h"

#include <math.h>
#include <sqlite3.h>

#include "db/sql.h"

enum { DAY_S = 86400, MB = 1 << 20, TRIAL_SIZE = MB / 4, SLACK_SIZE = 16 * MB };

tsu_status db_measure(db *d, db_size *out, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT page_size * page_count, page_size * freelist_count, "
                            "(SELECT sum(length(bytes)) FROM mesh_pieces) "
                            "FROM pragma_page_size, pragma_page_count, pragma_freelist_count",
                            SQL_NO_VALUES);
    *out = (db_size){0};
    if (sql_row(&q))
        *out = (db_size){sql_get_int(&q, 0), sql_get_int(&q, 1), sql_get_int(&q, 2)};
    return sql_end(&q, err);
}

int64_t db_memory_bytes(void)
{
    return sqlite3_memory_used();
}

/* What may go: the fields of runs, or whole events, of one kind and from before a time. */
typedef struct {
    db_pruned what;
    bool actual;
    double before_s;
    bool spare_latest;
} prunable;

static tsu_status prune_fields(db *d, const prunable *p, bool *pruned, tsu_error *err)
{
    sql_query q = sql_start(
        d,
        "SELECT id FROM runs WHERE has_fields AND (mode = 'actual') = ?1 AND ended_at < ?2 AND NOT "
        "(?3 AND state = 'done' AND event = (SELECT event FROM runs WHERE has_fields AND "
        "mode = 'actual' ORDER BY id DESC LIMIT 1)) ORDER BY id LIMIT 1",
        sql_int(p->actual), sql_real(p->before_s), sql_int(p->spare_latest));
    int64_t run = sql_row(&q) ? sql_get_int(&q, 0) : 0;
    tsu_status status = sql_end(&q, err);
    *pruned = run;
    if (status == TSU_OK && run)
        status = sql_run(d, err, "DELETE FROM fields WHERE run = ?", sql_int(run));
    if (status == TSU_OK && run)
        status = sql_run(d, err, "UPDATE runs SET has_fields = 0 WHERE id = ?", sql_int(run));
    return status;
}

static tsu_status prune_event(db *d, const prunable *p, bool *pruned, tsu_error *err)
{
    tsu_status status = sql_run(
        d, err,
        "DELETE FROM events WHERE key = (SELECT key FROM events WHERE (mode = 'actual') = ?1 AND "
        "updated_at < ?2 AND NOT EXISTS (SELECT 1 FROM runs WHERE event = key AND "
        "state IN ('queued', 'running')) ORDER BY updated_at LIMIT 1)",
        sql_int(p->actual), sql_real(p->before_s));
    *pruned = sql_changed_rows(d);
    return status;
}

static double days_before(double now_s, double days)
{
    return days > 0 ? now_s - days * DAY_S : -INFINITY;
}

tsu_status db_prune_one(db *d, const db_retention *keep, double now_s, db_pruned *out,
                        tsu_error *err)
{
    db_size size;
    tsu_status status = db_measure(d, &size, err);
    double used_mb = (double)(size.file_bytes - size.unused_bytes - size.mesh_bytes) / MB;
    double for_size_s = keep->size_mb > 0 && used_mb > keep->size_mb ? INFINITY : -INFINITY;
    const prunable order[] = {
        {PRUNED_FIELDS, false, days_before(now_s, keep->exercise_fields_days), false},
        {PRUNED_FIELDS, true, days_before(now_s, keep->actual_fields_days), false},
        {PRUNED_EVENT, false, days_before(now_s, keep->exercise_days), false},
        {PRUNED_EVENT, true, days_before(now_s, keep->actual_days), false},
        {PRUNED_FIELDS, false, for_size_s, false},
        {PRUNED_FIELDS, true, for_size_s, true},
        {PRUNED_EVENT, false, for_size_s, false},
        {PRUNED_EVENT, true, fmin(for_size_s, days_before(now_s, 1)), false},
    };
    *out = PRUNED_NOTHING;
    for (size_t i = 0; status == TSU_OK && !*out && i < sizeof order / sizeof order[0]; i++) {
        const prunable *p = &order[i];
        bool pruned = false;
        if (p->before_s > -INFINITY)
            status = (p->what == PRUNED_FIELDS ? prune_fields : prune_event)(d, p, &pruned, err);
        if (status == TSU_OK && pruned)
            *out = p->what;
    }
    return status;
}

tsu_status db_mesh_find_unused(db *d, const char *after, char out[DB_CHECKSUM_SIZE], tsu_error *err)
{
    sql_query q =
        sql_start(d,
                  "SELECT coalesce(min(checksum), '') FROM mesh_pieces WHERE checksum > ? "
                  "AND NOT EXISTS (SELECT 1 FROM runs WHERE mesh = checksum)",
                  sql_text(after));
    if (sql_row(&q))
        sql_copy_text(&q, 0, out, DB_CHECKSUM_SIZE);
    return sql_end(&q, err);
}

tsu_status db_mesh_remove(db *d, const char *checksum, tsu_error *err)
{
    return sql_run(d, err, "DELETE FROM mesh_pieces WHERE checksum = ?", sql_text(checksum));
}

static tsu_status write_scratch(db *d, int size, tsu_error *err)
{
    return sql_run(d, err, "REPLACE INTO scratch VALUES (1, randomblob(?))", sql_int(size));
}

tsu_status db_shrink(db *d, bool *shrunk, tsu_error *err)
{
    db_size size;
    tsu_status status = db_measure(d, &size, err);
    *shrunk = size.unused_bytes > SLACK_SIZE + size.file_bytes / 10;
    if (status == TSU_OK && *shrunk)
        status = sql_run(d, err, "PRAGMA incremental_vacuum(512)", SQL_NO_VALUES);
    /* A transaction that changes no row is not committed. */
    return status == TSU_OK && *shrunk ? write_scratch(d, 1, err) : status;
}

static tsu_status commit_scratch(db *d, int size, tsu_error *err)
{
    tsu_status status = db_begin(d, DB_WRITE_RELAXED, err);
    return status == TSU_OK ? db_end(d, write_scratch(d, size, err), err) : status;
}

tsu_status db_try_writing(db *d, tsu_error *err)
{
    tsu_status status = commit_scratch(d, TRIAL_SIZE, err);
    return status == TSU_OK ? commit_scratch(d, 1, err) : status;
}
