#include "db/event_log.h"

#include "db/sql.h"

/* An alert's time is cut to the second, so it is held to be no earlier than its run. */
static const char ENTRIES[] =
    "SELECT received_at, author,"
    "  iif(status = 'withdrawn', 'withdrew', iif(revision = 1, 'reported', 'revised')),"
    "  iif(document ->> 'magnitude' IS NULL, '',"
    "      format('Magnitude %g. ', document ->> 'magnitude')) || reason, '', revision "
    "FROM revisions WHERE event = ?1 "
    "UNION ALL SELECT ended_at, 'tsunamid', 'ran',"
    "  format('Run %d on %s: %s. %s', id, region, iif(complete, 'done', state), error),"
    "  '', revision "
    "FROM runs WHERE event = ?1 AND ended_at IS NOT NULL "
    "UNION ALL SELECT max(sent_at, queued_at), 'tsunamid', 'alerted', identifier, '', revision "
    "FROM alerts JOIN runs ON id = run WHERE alerts.event = ?1 AND body IS NOT NULL "
    "UNION ALL SELECT coalesce(delivered_at, created_at), 'tsunamid',"
    "  iif(delivered_at IS NULL, 'queued', 'notified'),"
    "  format('To %s: %s, %s.', receiver, message ->> 'type', message ->> 'level'),"
    "  '', message ->> 'revision' "
    "FROM deliveries WHERE event = ?1 "
    "UNION ALL SELECT decided_at, author,"
    "  CASE action WHEN 'acknowledge' THEN 'acknowledged' WHEN 'issue' THEN 'issued'"
    "    WHEN 'end' THEN 'ended' WHEN 'withdraw' THEN 'cancelled' ELSE action END,"
    "  detail, level, revision "
    "FROM decisions WHERE event = ?1 "
    "ORDER BY 1";

tsu_status db_event_log(db *d, int64_t event_key, bool (*add)(void *context, const db_log_entry *),
                        void *context, tsu_error *err)
{
    sql_query q = sql_start(d, ENTRIES, sql_int(event_key));
    while (sql_row(&q))
        if (!add(context, &(db_log_entry){sql_get_real(&q, 0), sql_get_text(&q, 1),
                                          sql_get_text(&q, 2), sql_get_text(&q, 3),
                                          sql_get_text(&q, 4), (int)sql_get_int(&q, 5)}))
            sql_lack_memory(&q);
    return sql_end(&q, err);
}
