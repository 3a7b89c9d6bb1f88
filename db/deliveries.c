#include "db/deliveries.h"

#include <stdlib.h>

#include "db/sql.h"

tsu_status db_unannounced_first(db *d, int64_t *event_key, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT key FROM unannounced CROSS JOIN events ON key = event ORDER BY "
                            "mode, key DESC LIMIT 1",
                            SQL_NO_VALUES);
    *event_key = sql_row(&q) ? sql_get_int(&q, 0) : 0;
    return sql_end(&q, err);
}

tsu_status db_unannounced_remove(db *d, int64_t event_key, tsu_error *err)
{
    return sql_run(d, err, "DELETE FROM unannounced WHERE event = ?", sql_int(event_key));
}

tsu_status db_delivery_add(db *d, const char *receiver, int64_t event_key, const json_t *message,
                           double now_s, tsu_error *err)
{
    char *text = json_dumps(message, JSON_COMPACT | JSON_REAL_PRECISION(7));
    tsu_status status =
        text ? sql_run(d, err, "INSERT INTO deliveries VALUES (NULL, ?, nullif(?, 0), ?, ?, NULL)",
                       sql_text(receiver), sql_int(event_key), sql_text(text), sql_real(now_s))
             : tsu_no_memory(err);
    free(text);
    return status;
}

tsu_status db_delivery_last(db *d, const char *receiver, int64_t event_key, json_t **out,
                            tsu_error *err)
{
    sql_query q = sql_start(
        d,
        "SELECT message FROM deliveries WHERE event = ? AND receiver = ? ORDER BY key DESC LIMIT 1",
        sql_int(event_key), sql_text(receiver));
    *out = sql_row(&q) ? sql_get_json(&q, 0) : NULL;
    return sql_end(&q, err);
}

tsu_status db_delivery_next(db *d, const char *receiver, int64_t *key, char **out, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT key, message FROM deliveries WHERE receiver = ? AND "
                            "delivered_at IS NULL ORDER BY key LIMIT 1",
                            sql_text(receiver));
    bool found = sql_row(&q);
    *key = found ? sql_get_int(&q, 0) : 0;
    *out = found ? sql_dup(&q, 1, NULL) : NULL;
    return sql_end(&q, err);
}

tsu_status db_delivery_done(db *d, int64_t key, double now_s, tsu_error *err)
{
    tsu_status status = sql_run(d, err, "UPDATE deliveries SET delivered_at = ? WHERE key = ?",
                                sql_real(now_s), sql_int(key));
    return status == TSU_OK
               ? sql_run(d, err, "DELETE FROM deliveries WHERE key = ? AND event IS NULL",
                         sql_int(key))
               : status;
}
