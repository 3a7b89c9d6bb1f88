#include "db/feeds.h"

#include "db/sql.h"

#define ACCOUNT_COLUMNS                                                                            \
    "key, event, agency, version_at, deleted, leads, origin_at, latitude, longitude, depth_km, "   \
    "magnitude, magnitude_type, other_kind, mechanism"

static db_account get_account(sql_query *q)
{
    db_account a = {
        .key = sql_get_int(q, 0),
        .event_key = sql_get_int(q, 1),
        .version_s = sql_get_real(q, 3),
        .deleted = sql_get_int(q, 4),
        .leads = sql_get_int(q, 5),
        .time_s = sql_get_real(q, 6),
        .latitude = sql_get_real(q, 7),
        .longitude = sql_get_real(q, 8),
        .depth_km = sql_get_real(q, 9),
        .magnitude = sql_get_real(q, 10),
        .mechanism = sql_get_int(q, 13),
    };
    sql_copy_text(q, 2, a.agency, sizeof a.agency);
    sql_copy_text(q, 11, a.magnitude_type, sizeof a.magnitude_type);
    sql_copy_text(q, 12, a.other_kind, sizeof a.other_kind);
    return a;
}

tsu_status db_account_find(db *d, const char *id, db_account *out, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT " ACCOUNT_COLUMNS
                            " FROM accounts JOIN account_ids ON account = key WHERE id = ?",
                            sql_text(id));
    *out = sql_row(&q) ? get_account(&q) : (db_account){0};
    return sql_end(&q, err);
}

tsu_status db_accounts_of(db *d, int64_t event_key, size_t limit, db_account *out, size_t *count,
                          tsu_error *err)
{
    sql_query q = sql_start(
        d, "SELECT " ACCOUNT_COLUMNS " FROM accounts WHERE event = ? ORDER BY leads DESC, key",
        sql_int(event_key));
    for (*count = 0; *count < limit && sql_row(&q);)
        out[(*count)++] = get_account(&q);
    return sql_end(&q, err);
}

tsu_status db_account_save(db *d, db_account *account, tsu_error *err)
{
    const db_account *a = account;
    tsu_status status =
        sql_run(d, err,
                "INSERT INTO accounts (" ACCOUNT_COLUMNS ")"
                " VALUES (nullif(?1, 0), nullif(?2, 0), ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, "
                "?13, ?14)"
                " ON CONFLICT (key) DO UPDATE SET (" ACCOUNT_COLUMNS ")"
                " = (?1, nullif(?2, 0), ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)",
                sql_int(a->key), sql_int(a->event_key), sql_text(a->agency), sql_real(a->version_s),
                sql_int(a->deleted), sql_int(a->leads), sql_real(a->time_s), sql_real(a->latitude),
                sql_real(a->longitude), sql_real(a->depth_km), sql_real(a->magnitude),
                sql_text(a->magnitude_type), sql_text(a->other_kind), sql_int(a->mechanism));
    if (status == TSU_OK && !a->key)
        account->key = sql_inserted_key(d);
    if (status == TSU_OK && a->leads)
        status = sql_run(d, err, "UPDATE accounts SET leads = 0 WHERE event = ? AND key != ?",
                         sql_int(a->event_key), sql_int(a->key));
    return status;
}

tsu_status db_account_claim(db *d, int64_t account_key, const char *id, tsu_error *err)
{
    db_account holder;
    tsu_status status = db_account_find(d, id, &holder, err);
    if (status != TSU_OK || holder.key == account_key)
        return status;
    if (!holder.key)
        return sql_run(d, err, "INSERT INTO account_ids (id, account) VALUES (?, ?)", sql_text(id),
                       sql_int(account_key));
    status = sql_run(d, err, "UPDATE account_ids SET account = ? WHERE account = ?",
                     sql_int(account_key), sql_int(holder.key));
    if (status != TSU_OK)
        return status;
    return sql_run(d, err, "DELETE FROM accounts WHERE key = ?", sql_int(holder.key));
}

tsu_status db_accounts_move(db *d, int64_t from_event_key, int64_t to_event_key, tsu_error *err)
{
    tsu_status status = sql_run(d, err, "UPDATE accounts SET event = ?, leads = 0 WHERE event = ?",
                                sql_int(to_event_key), sql_int(from_event_key));
    if (status != TSU_OK)
        return status;
    return sql_run(d, err, "UPDATE aliases SET event = ? WHERE event = ?", sql_int(to_event_key),
                   sql_int(from_event_key));
}

tsu_status db_events_between(db *d, double from_s, double to_s, size_t limit, db_nearby_event *out,
                             size_t *count, tsu_error *err)
{
    sql_query q = sql_start(
        d,
        "SELECT key, origin_at, latitude, longitude, mode = 'actual', status = 'withdrawn'"
        " FROM events INDEXED BY events_by_origin WHERE origin_at BETWEEN ? AND ?"
        " AND ((mode = 'actual' AND magnitude IS NOT NULL AND status != 'withdrawn')"
        "      OR EXISTS (SELECT 1 FROM accounts WHERE event = events.key))",
        sql_real(from_s), sql_real(to_s));
    for (*count = 0; *count < limit && sql_row(&q);)
        out[(*count)++] =
            (db_nearby_event){sql_get_int(&q, 0),  sql_get_real(&q, 1), sql_get_real(&q, 2),
                              sql_get_real(&q, 3), sql_get_int(&q, 4),  sql_get_int(&q, 5)};
    return sql_end(&q, err);
}

tsu_status db_seen_add(db *d, int64_t event_key, int64_t digest, bool *seen, tsu_error *err)
{
    tsu_status status = sql_run(d, err, "INSERT OR IGNORE INTO seen (event, digest) VALUES (?, ?)",
                                sql_int(event_key), sql_int(digest));
    *seen = sql_changed_rows(d) == 0;
    return status;
}

tsu_status db_message_add(db *d, const char *format, const void *body, size_t size, int64_t *id,
                          tsu_error *err)
{
    tsu_status status = sql_run(d, err, "INSERT INTO messages (format, body) VALUES (?, ?)",
                                sql_text(format), sql_blob(body, size));
    *id = status == TSU_OK ? sql_inserted_key(d) : 0;
    return status;
}

tsu_status db_message_read(db *d, int64_t id, char format[DB_WORD_SIZE], char **body, size_t *size,
                           tsu_error *err)
{
    sql_query q = sql_start(d, "SELECT format, body FROM messages WHERE id = ?", sql_int(id));
    *body = NULL;
    if (sql_row(&q)) {
        sql_copy_text(&q, 0, format, DB_WORD_SIZE);
        *body = sql_dup(&q, 1, size);
    }
    tsu_status status = sql_end(&q, err);
    if (status == TSU_OK && !*body)
        return tsu_fail(
            err, TSU_NOT_FOUND,
            "there is no such message; an event's `message` gives the number of its own");
    return status;
}

tsu_status db_step_begin(db *d, tsu_error *err)
{
    return sql_run(d, err, "SAVEPOINT step", SQL_NO_VALUES);
}

tsu_status db_step_end(db *d, tsu_status status, tsu_error *err)
{
    if (status == TSU_IO || status == TSU_NO_MEMORY) /* the whole transaction is lost */
        return status;
    tsu_status ended =
        status == TSU_OK ? TSU_OK : sql_run(d, err, "ROLLBACK TO step", SQL_NO_VALUES);
    if (ended == TSU_OK)
        ended = sql_run(d, err, "RELEASE step", SQL_NO_VALUES);
    return ended == TSU_OK ? status : ended;
}
