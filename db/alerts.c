#include "db/alerts.h"

#include "db/sql.h"
#include "scenarios/text/array.h"

tsu_status db_alert_add(db *d, db_alert *a, const file_bytes *body, tsu_error *err)
{
    tsu_status status =
        sql_run(d, err, "INSERT INTO alerts VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                sql_int(a->event_key), sql_int(a->run), sql_int(a->cancels), sql_int(a->substance),
                sql_text(a->identifier), sql_text(a->sender), sql_real(a->sent_s),
                sql_blob(body->data, body->size), sql_int(a->is_draft));
    a->key = sql_inserted_key(d);
    return status;
}

tsu_status db_alerts_of_event(db *d, int64_t event_key, db_alert_list *out, tsu_error *err)
{
    *out = (db_alert_list){0};
    sql_query q =
        sql_start(d,
                  "SELECT key, run, cancels, substance, sent_at, identifier, sender, is_draft "
                  "FROM alerts WHERE event = ? ORDER BY key",
                  sql_int(event_key));
    while (sql_row(&q)) {
        if (!ARRAY_RESERVE(out->items, out->count, out->capacity)) {
            sql_lack_memory(&q);
            break;
        }
        db_alert *a = &out->items[out->count++];
        *a = (db_alert){.key = sql_get_int(&q, 0),
                        .event_key = event_key,
                        .run = sql_get_int(&q, 1),
                        .cancels = (int)sql_get_int(&q, 2),
                        .substance = sql_get_int(&q, 3),
                        .sent_s = sql_get_real(&q, 4),
                        .is_draft = sql_get_int(&q, 7)};
        sql_copy_text(&q, 5, a->identifier, sizeof a->identifier);
        sql_copy_text(&q, 6, a->sender, sizeof a->sender);
    }
    return sql_end(&q, err);
}

tsu_status db_alert_body(db *d, int64_t key, file_bytes *out, tsu_error *err)
{
    *out = (file_bytes){0};
    sql_query q = sql_start(d, "SELECT body FROM alerts WHERE key = ?", sql_int(key));
    if (sql_row(&q))
        out->data = sql_dup(&q, 0, &out->size);
    return sql_end(&q, err);
}
