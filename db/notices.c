#include "db/notices.h"

#include "db/sql.h"

tsu_status db_notices_span(db *d, int64_t *oldest, int64_t *newest, tsu_error *err)
{
    sql_query q = sql_start(
        d, "SELECT coalesce((SELECT min(id) FROM notices), 1), (SELECT max(id) FROM notices)",
        SQL_NO_VALUES);
    bool found = sql_row(&q);
    *oldest = found ? sql_get_int(&q, 0) : 1;
    *newest = found ? sql_get_int(&q, 1) : 0;
    return sql_end(&q, err);
}

tsu_status db_notices_read(db *d, int64_t after, size_t limit, db_notice *out, size_t *count,
                           tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT id, kind, data, data -> 'level' IS NOT NULL FROM notices WHERE "
                            "id > ? ORDER BY id LIMIT ?",
                            sql_int(after), sql_int((int64_t)limit));
    for (*count = 0; sql_row(&q); ++*count, out++) {
        out->id = sql_get_int(&q, 0);
        out->graded = sql_get_int(&q, 3);
        sql_copy_text(&q, 1, out->kind, sizeof out->kind);
        sql_copy_text(&q, 2, out->data, sizeof out->data);
    }
    return sql_end(&q, err);
}

tsu_status db_notice_grade(db *d, const db_notice *n, tsu_error *err)
{
    return sql_run(d, err, "UPDATE notices SET data = ? WHERE id = ?", sql_text(n->data),
                   sql_int(n->id));
}
