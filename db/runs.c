#include "db/runs.h"

#include <inttypes.h>
#include <stdlib.h>

#include "db/sql.h"

const char *const RUN_STATE_NAMES[RUN_STATE_COUNT] = {"queued", "running",   "done",
                                                      "failed", "cancelled", "superseded"};

#define ACTIVE "state IN ('queued', 'running')" /* spelt as in the index runs_active */

#define SELECT_RUNS                                                                                \
    "SELECT r.id, event, e.id, r.revision, region, mesh, state, error, rank, attempts, complete, " \
    "has_fields, queued_at, started_at, ended_at, version, isa, progress, simulated_s, "           \
    "duration_s, cells, cell_updates, wall_s, source_wall_s, travel_time_wall_s, tide_m, "         \
    "arrival_threshold_m, flood_threshold_m, r.mode, r.origin_at, datum, members, "                \
    "members_finished, "                                                                           \
    "outlook_wall_s, outlook_source_wall_s, outlook_ready_s, high_magnitude "                      \
    "FROM runs r CROSS JOIN events e ON e.key = event "

static void read_row(sql_query *q, db_run *run)
{
    int column = 0;
    run->id = sql_get_int(q, column++);
    run->event_key = sql_get_int(q, column++);
    sql_copy_text(q, column++, run->event_id, sizeof run->event_id);
    run->revision = (int)sql_get_int(q, column++);
    sql_copy_text(q, column++, run->region, sizeof run->region);
    sql_copy_text(q, column++, run->mesh, sizeof run->mesh);
    run->state = sql_get_choice(q, column++, RUN_STATE_NAMES, RUN_STATE_COUNT);
    sql_copy_text(q, column++, run->error, sizeof run->error);
    run->rank = sql_get_int(q, column++);
    run->attempts = (int)sql_get_int(q, column++);
    run->complete = sql_get_int(q, column++);
    run->has_fields = sql_get_int(q, column++);
    run->queued_s = sql_get_real(q, column++);
    run->started_s = sql_get_real(q, column++);
    run->ended_s = sql_get_real(q, column++);
    sql_copy_text(q, column++, run->version, sizeof run->version);
    sql_copy_text(q, column++, run->isa, sizeof run->isa);

    forecast_summary *summary = &run->summary;
    *summary = (forecast_summary){0};
    summary->progress = sql_get_real(q, column++);
    summary->simulated_s = sql_get_real(q, column++);
    summary->duration_s = sql_get_real(q, column++);
    summary->cells = (int32_t)sql_get_int(q, column++);
    summary->cell_updates = (uint64_t)sql_get_int(q, column++);
    summary->wall_s = sql_get_real(q, column++);
    summary->source_wall_s = sql_get_real(q, column++);
    summary->travel_time_wall_s = sql_get_real(q, column++);
    summary->tide_m = sql_get_real(q, column++);
    summary->arrival_threshold_m = sql_get_real(q, column++);
    summary->flood_threshold_m = sql_get_real(q, column++);

    const char *modes[] = {event_mode_name(EVENT_ACTUAL), event_mode_name(EVENT_EXERCISE),
                           event_mode_name(EVENT_TEST)};
    run->mode = sql_get_choice(q, column++, modes, sizeof modes / sizeof modes[0]);
    run->origin_s = sql_get_real(q, column++);
    sql_copy_text(q, column++, run->datum, sizeof run->datum);

    outlook_summary *outlook = &summary->outlook;
    outlook->members = (int)sql_get_int(q, column++);
    outlook->finished = (int)sql_get_int(q, column++);
    outlook->wall_s = sql_get_real(q, column++);
    outlook->source_wall_s = sql_get_real(q, column++);
    outlook->ready_s = sql_get_real(q, column++);
    outlook->high_magnitude = sql_get_real(q, column);
}

static tsu_status read_list(sql_query *q, db_run_list *out, tsu_error *err)
{
    *out = (db_run_list){0};
    for (size_t capacity = 0; sql_row(q);) {
        if (out->count == capacity) {
            capacity = 2 * capacity + 2;
            db_run *items = reallocarray(out->items, capacity, sizeof *items);
            if (!items) {
                sql_lack_memory(q);
                break;
            }
            out->items = items;
        }
        read_row(q, &out->items[out->count++]);
    }
    tsu_status status = sql_end(q, err);
    if (status != TSU_OK) {
        free(out->items);
        *out = (db_run_list){0};
    }
    return status;
}

tsu_status db_run_add(db *d, db_run *run, tsu_error *err)
{
    tsu_status status = sql_run(
        d, err,
        "INSERT INTO runs (event, revision, mode, origin_at, region, mesh, state, rank, queued_at, "
        "duration_s, cells, datum) VALUES (?, ?, ?, ?, ?, ?, 'queued', ?, ?, ?, ?, ?)",
        sql_int(run->event_key), sql_int(run->revision), sql_text(event_mode_name(run->mode)),
        sql_real(run->origin_s), sql_text(run->region), sql_text(run->mesh), sql_int(run->rank),
        sql_real(db_now_s()), sql_real(run->summary.duration_s), sql_int(run->summary.cells),
        sql_text(run->datum));
    run->id = sql_inserted_key(d);
    return status;
}

tsu_status db_run_read(db *d, int64_t id, db_run *out, tsu_error *err)
{
    sql_query q = sql_start(d, SELECT_RUNS "WHERE r.id = ?", sql_int(id));
    bool found = sql_row(&q);
    if (found)
        read_row(&q, out);
    tsu_status status = sql_end(&q, err);
    if (status == TSU_OK && !found)
        return tsu_fail(err, TSU_NOT_FOUND,
                        "there is no run %" PRId64 "; an event lists its own under \"runs\"", id);
    return status;
}

tsu_status db_runs_of_event(db *d, int64_t key, int revision, db_run_list *out, tsu_error *err)
{
    sql_query q = sql_start(d,
                            SELECT_RUNS "WHERE event = ?1 AND r.revision BETWEEN ?2 AND "
                                        "iif(?2, ?2, 1 << 31) ORDER BY r.revision, r.id",
                            sql_int(key), sql_int(revision));
    return read_list(&q, out, err);
}

tsu_status db_runs_active(db *d, size_t limit, db_run_list *out, tsu_error *err)
{
    sql_query q = sql_start(d, SELECT_RUNS "WHERE " ACTIVE " ORDER BY rank, r.id LIMIT ?",
                            sql_int((int64_t)limit));
    return read_list(&q, out, err);
}

tsu_status db_runs_count_active(db *d, int64_t *queued, int64_t *running, tsu_error *err)
{
    sql_query q =
        sql_start(d, "SELECT sum(state = 'queued'), sum(state = 'running') FROM runs WHERE " ACTIVE,
                  SQL_NO_VALUES);
    bool found = sql_row(&q);
    *queued = found ? sql_get_int(&q, 0) : 0;
    *running = found ? sql_get_int(&q, 1) : 0;
    return sql_end(&q, err);
}

/* Follows an update of one active run. */
static tsu_status require_change(db *d, tsu_status status, int64_t id, tsu_error *err)
{
    if (status == TSU_OK && !sql_changed_rows(d))
        return tsu_fail(err, TSU_CONFLICT, "run %" PRId64 " has already ended", id);
    return status;
}

tsu_status db_run_start(db *d, int64_t id, const char *isa, tsu_error *err)
{
    tsu_status status = sql_run(
        d, err,
        "UPDATE runs SET state = 'running', attempts = attempts + 1, "
        "started_at = coalesce(started_at, ?), version = ?, isa = ? WHERE id = ? AND " ACTIVE,
        sql_real(db_now_s()), sql_text(TSUNAMID_VERSION), sql_text(isa), sql_int(id));
    return require_change(d, status, id, err);
}

tsu_status db_run_set_aside(db *d, int64_t id, tsu_error *err)
{
    tsu_status status = sql_run(
        d, err,
        "UPDATE runs SET state = 'queued', attempts = attempts - 1 WHERE id = ? AND " ACTIVE,
        sql_int(id));
    return require_change(d, status, id, err);
}

tsu_status db_run_progress(db *d, int64_t id, const forecast_summary *summary, tsu_error *err)
{
    const outlook_summary *outlook = &summary->outlook;
    tsu_status status = sql_run(
        d, err,
        "UPDATE runs SET progress = ?, simulated_s = ?, duration_s = ?, cell_updates = ?, "
        "wall_s = ?, source_wall_s = ?, travel_time_wall_s = ?, tide_m = ?, "
        "arrival_threshold_m = ?, flood_threshold_m = ?, members = ?, members_finished = ?, "
        "outlook_wall_s = ?, outlook_source_wall_s = ?, outlook_ready_s = ?, high_magnitude = ? "
        "WHERE id = ? AND " ACTIVE,
        sql_real(summary->progress), sql_real(summary->simulated_s), sql_real(summary->duration_s),
        sql_int((int64_t)summary->cell_updates), sql_real(summary->wall_s),
        sql_real(summary->source_wall_s), sql_real(summary->travel_time_wall_s),
        sql_real(summary->tide_m), sql_real(summary->arrival_threshold_m),
        sql_real(summary->flood_threshold_m), sql_int(outlook->members), sql_int(outlook->finished),
        sql_real(outlook->wall_s), sql_real(outlook->source_wall_s), sql_real(outlook->ready_s),
        sql_real(outlook->high_magnitude), sql_int(id));
    return require_change(d, status, id, err);
}

tsu_status db_run_end(db *d, int64_t id, run_state state, const char *error, tsu_error *err)
{
    tsu_status status = sql_run(d, err,
                                "UPDATE runs SET state = ?1, error = ?2, ended_at = ?3, "
                                "complete = ?4, has_fields = ?4 WHERE id = ?5 AND " ACTIVE,
                                sql_text(RUN_STATE_NAMES[state]), sql_text(error),
                                sql_real(db_now_s()), sql_int(state == RUN_DONE), sql_int(id));
    return require_change(d, status, id, err);
}

tsu_status db_run_requeue(db *d, int64_t id, bool orderly, tsu_error *err)
{
    static const char *const FORGET[] = {
        "DELETE FROM sources WHERE run = ?", "DELETE FROM points WHERE run = ?",
        "DELETE FROM series WHERE run = ?", "DELETE FROM zones WHERE run = ?",
        "DELETE FROM areas WHERE run = ?"};
    tsu_status status = sql_run(d, err,
                                "UPDATE runs SET state = 'queued', progress = 0, "
                                "attempts = attempts - (? AND state = 'running'), simulated_s = 0, "
                                "cell_updates = 0, wall_s = NULL, started_at = NULL "
                                "WHERE id = ? AND " ACTIVE,
                                sql_int(orderly), sql_int(id));
    status = require_change(d, status, id, err);
    for (size_t i = 0; status == TSU_OK && i < sizeof FORGET / sizeof FORGET[0]; i++)
        status = sql_run(d, err, FORGET[i], sql_int(id));
    return status;
}

tsu_status db_runs_supersede(db *d, int64_t event_key, tsu_error *err)
{
    return sql_run(d, err,
                   "UPDATE runs SET state = 'superseded', ended_at = coalesce(ended_at, ?) "
                   "WHERE event = ? AND state IN ('queued', 'running', 'done')",
                   sql_real(db_now_s()), sql_int(event_key));
}

tsu_status db_runs_cancel(db *d, int64_t event_key, tsu_error *err)
{
    return sql_run(d, err,
                   "UPDATE runs SET state = 'cancelled', ended_at = ? WHERE event = ? AND " ACTIVE,
                   sql_real(db_now_s()), sql_int(event_key));
}
