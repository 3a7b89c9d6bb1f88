#include "db/feeds.h"

#include "db/sql.h"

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
