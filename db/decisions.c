#include "db/decisions.h"

#include <stdlib.h>

#include "db/sql.h"

const char *const DECISION_NAMES[DECIDE_COUNT] = {"acknowledge", "set_level", "issue", "end",
                                                  "withdraw"};

tsu_status db_decision_add(db *d, const db_decision *x, tsu_error *err)
{
    char *ranks = json_dumps(x->ranks, JSON_COMPACT);
    tsu_status status =
        !ranks
            ? tsu_no_memory(err)
            : sql_run(d, err,
                      "INSERT INTO decisions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                      sql_int(x->event_key), sql_real(x->time_s), sql_text(x->author),
                      sql_text(DECISION_NAMES[x->action]), sql_text(x->reason), sql_text(x->area),
                      sql_int(x->revision), sql_text(event_mode_name(x->mode)), sql_text(x->level),
                      sql_text(x->detail), sql_text(ranks));
    free(ranks);
    return status;
}

tsu_status db_decisions_read(db *d, int64_t event_key, event_mode mode,
                             bool (*take)(void *context, const db_decision *), void *context,
                             tsu_error *err)
{
    sql_query q =
        sql_start(d,
                  "SELECT decided_at, action, author, reason, area, revision, ranks FROM decisions "
                  "WHERE event = ? AND mode = ? ORDER BY key",
                  sql_int(event_key), sql_text(event_mode_name(mode)));
    while (sql_row(&q)) {
        const db_decision x = {.event_key = event_key,
                               .time_s = sql_get_real(&q, 0),
                               .action = sql_get_choice(&q, 1, DECISION_NAMES, DECIDE_COUNT),
                               .author = sql_get_text(&q, 2),
                               .reason = sql_get_text(&q, 3),
                               .area = sql_get_text(&q, 4),
                               .revision = (int)sql_get_int(&q, 5),
                               .mode = mode,
                               .ranks = sql_get_json(&q, 6)};
        if (x.ranks && !take(context, &x))
            sql_lack_memory(&q);
        json_decref(x.ranks);
    }
    return sql_end(&q, err);
}

void db_bulletin_clear(db_bulletin *b)
{
    json_decref(b->ranks);
    json_decref(b->texts);
    *b = (db_bulletin){0};
}

tsu_status db_bulletin_add(db *d, int64_t event_key, const db_bulletin *b, tsu_error *err)
{
    char *ranks = json_dumps(b->ranks, JSON_COMPACT),
         *texts = b->texts ? json_dumps(b->texts, JSON_COMPACT) : NULL;
    tsu_status status =
        !ranks || (b->texts && !texts)
            ? tsu_no_memory(err)
            : sql_run(d, err,
                      "INSERT INTO bulletins VALUES (NULL, ?, ?, ?, ?, ?, ?, nullif(?, ''), "
                      "nullif(?, 0), ?)",
                      sql_int(event_key), sql_int(b->number), sql_int(b->substance),
                      sql_real(b->written_s), sql_real(b->magnitude), sql_text(ranks),
                      sql_text(b->issued_by), sql_int(b->alert), sql_text(texts));
    free(ranks);
    free(texts);
    return status;
}

tsu_status db_bulletin_find(db *d, int64_t event_key, int at_most, bool issued, db_bulletin *out,
                            tsu_error *err)
{
    *out = (db_bulletin){0};
    sql_query q = sql_start(d,
                            "SELECT number, substance, alert, written_at, magnitude, issued_by, "
                            "ranks, texts FROM bulletins "
                            "WHERE event = ? AND number <= ? AND (issued_by IS NOT NULL OR NOT ?) "
                            "ORDER BY key DESC LIMIT 1",
                            sql_int(event_key), sql_int(at_most), sql_int(issued));
    if (sql_row(&q)) {
        *out = (db_bulletin){.number = (int)sql_get_int(&q, 0),
                             .substance = sql_get_int(&q, 1),
                             .alert = sql_get_int(&q, 2),
                             .written_s = sql_get_real(&q, 3),
                             .magnitude = sql_get_real(&q, 4),
                             .ranks = sql_get_json(&q, 6)};
        sql_copy_text(&q, 5, out->issued_by, sizeof out->issued_by);
        out->texts = *out->issued_by ? sql_get_json(&q, 7) : NULL;
    }
    return sql_end(&q, err);
}
