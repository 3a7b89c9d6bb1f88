#include "db/sea_level.h"

#include <stdlib.h>
#include <string.h>

#include "db/sql.h"
#include "scenarios/text/array.h"

static const double WEEK_S = 7.0 * 86400.0;

tsu_status db_samples_add(db *d, event_mode mode, const observation *o, double now_s, size_t *added,
                          tsu_error *err)
{
    const forecast_point *p = &o->station;
    sql_query q = sql_start(
        d,
        "INSERT INTO stations VALUES (NULL, ?1, ?2, ?3, ?4, ?5, 0, ?6) ON CONFLICT DO UPDATE SET "
        "edition = iif((kind, latitude, longitude) = (?3, ?4, ?5), edition, 0), kind = ?3, "
        "latitude = ?4, "
        "longitude = ?5, received_at = ?6 RETURNING key",
        sql_text(event_mode_name(mode)), sql_text(p->id), sql_text(point_kind_name(p->kind)),
        sql_real(p->at.y), sql_real(p->at.x), sql_real(now_s));
    int64_t key = 0;
    while (sql_row(&q))
        key = sql_get_int(&q, 0);
    tsu_status status = sql_end(&q, err);
    *added = 0;
    for (size_t i = 0; status == TSU_OK && i < o->record.count; i++) {
        const sea_sample s = o->record.samples[i];
        status = sql_run(d, err, "INSERT OR IGNORE INTO samples VALUES (?, ?, ?)", sql_int(key),
                         sql_real(s.time_s), sql_real(s.level_m));
        *added += (size_t)sql_changed_rows(d);
    }
    if (status != TSU_OK)
        return status;
    return sql_run(
        d, err,
        "UPDATE stations SET edition = 1 + max((SELECT max(edition) FROM stations), (SELECT "
        "coalesce(max(edition), 0) FROM examinations)) WHERE key = ? AND (? OR edition = 0)",
        sql_int(key), sql_int(*added > 0));
}

tsu_status db_samples_forget(db *d, event_mode mode, const char *id, size_t *removed,
                             tsu_error *err)
{
    tsu_status status = sql_run(
        d, err,
        "DELETE FROM samples WHERE station = (SELECT key FROM stations WHERE mode = ? AND id = ?)",
        sql_text(event_mode_name(mode)), sql_text(id));
    *removed = status == TSU_OK ? (size_t)sql_changed_rows(d) : 0;
    return status;
}

/* From the columns id, kind, latitude and longitude. */
static forecast_point read_station(sql_query *q)
{
    forecast_point p = {.at = {sql_get_real(q, 3), sql_get_real(q, 2)}};
    sql_copy_text(q, 0, p.id, sizeof p.id);
    p.kind =
        strcmp(sql_get_text(q, 1), point_kind_name(POINT_BUOY)) == 0 ? POINT_BUOY : POINT_COAST;
    return p;
}

tsu_status db_station_find(db *d, event_mode mode, const char *id, forecast_point *out, bool *found,
                           tsu_error *err)
{
    sql_query q = sql_start(
        d,
        "SELECT * FROM (SELECT value ->> 'id', value ->> 'kind', value ->> 'latitude', value ->> "
        "'longitude' "
        "FROM (SELECT key AS own, revision AS newest FROM events WHERE mode = ?1 ORDER BY "
        "updated_at DESC LIMIT 100) "
        "JOIN revisions ON event = own AND revision = newest, json_each(document, '$.points') "
        "WHERE value ->> 'id' = ?2) "
        "UNION ALL SELECT id, kind, latitude, longitude FROM stations WHERE mode = ?1 AND id = ?2 "
        "LIMIT 1",
        sql_text(event_mode_name(mode)), sql_text(id));
    if ((*found = sql_row(&q)))
        *out = read_station(&q);
    return sql_end(&q, err);
}

static tsu_status read_record(db *d, int64_t station, double origin_s, sea_record *out,
                              tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT taken_at, level_m FROM samples WHERE station = ? AND taken_at "
                            "BETWEEN ? AND ? ORDER BY taken_at",
                            sql_int(station), sql_real(origin_s - SIGHTING_BEFORE_S),
                            sql_real(origin_s + SIGHTING_AFTER_S));
    while (sql_row(&q))
        if (sea_record_add(out, (sea_sample){sql_get_real(&q, 0), sql_get_real(&q, 1)}, NULL) !=
            TSU_OK)
            sql_lack_memory(&q);
    return sql_end(&q, err);
}

/* Stations `s` with samples from shortly before an event `e` until its waves have passed. */
#define STATIONS_OF_EVENT                                                                          \
    "stations s WHERE s.mode = e.mode AND EXISTS (SELECT 1 FROM samples WHERE station = s.key "    \
    "AND taken_at BETWEEN e.origin_at - 3600 AND e.origin_at + ?1)"

tsu_status db_observations_read(db *d, int64_t event_key, bool with_records, db_observations *out,
                                tsu_error *err)
{
    *out = (db_observations){0};
    tsu_status status = TSU_OK;
    sql_query q =
        sql_start(d,
                  "SELECT s.id, kind, s.latitude, s.longitude, s.key, edition, e.origin_at FROM "
                  "events e, " STATIONS_OF_EVENT " AND e.key = ?2 ORDER BY s.id",
                  sql_real(SIGHTING_AFTER_S), sql_int(event_key));
    while (status == TSU_OK && sql_row(&q)) {
        if (!ARRAY_RESERVE(out->items, out->count, out->capacity)) {
            sql_lack_memory(&q);
            break;
        }
        observation *o = &out->items[out->count++];
        *o = (observation){.station = read_station(&q)};
        out->edition = sql_get_int(&q, 5) > out->edition ? sql_get_int(&q, 5) : out->edition;
        if (with_records)
            status = read_record(d, sql_get_int(&q, 4), sql_get_real(&q, 6), &o->record, err);
    }
    tsu_status ended = sql_end(&q, status == TSU_OK ? err : NULL);
    return status == TSU_OK ? ended : status;
}

void db_observations_free(db_observations *list)
{
    for (size_t k = 0; k < list->count; k++)
        sea_record_free(&list->items[k].record);
    free(list->items);
    *list = (db_observations){0};
}

tsu_status db_event_to_examine(db *d, double now_s, int64_t *key, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT e.key FROM events e INDEXED BY events_by_update LEFT JOIN "
                            "examinations x ON x.event = e.key "
                            "WHERE EXISTS (SELECT 1 FROM stations) AND updated_at > ?2 - ?1 AND "
                            "status = 'forecast' AND EXISTS (SELECT 1 FROM " STATIONS_OF_EVENT
                            " AND (x.revision IS NOT e.revision OR s.edition > x.edition)) "
                            "ORDER BY e.mode, x.edition, magnitude DESC LIMIT 1",
                            sql_real(SIGHTING_AFTER_S), sql_real(now_s));
    *key = sql_row(&q) ? sql_get_int(&q, 0) : 0;
    return sql_end(&q, err);
}

tsu_status db_examination_write(db *d, int64_t event_key, int revision, int64_t edition,
                                bool afresh, tsu_error *err)
{
    tsu_status status = sql_run(d, err, "REPLACE INTO examinations VALUES (?, ?, ?)",
                                sql_int(event_key), sql_int(revision), sql_int(edition));
    if (status == TSU_OK && afresh)
        status = sql_run(d, err, "DELETE FROM sightings WHERE event = ?", sql_int(event_key));
    if (status == TSU_OK && afresh)
        status = sql_run(d, err, "DELETE FROM readings WHERE event = ?", sql_int(event_key));
    return status;
}

tsu_status db_sighting_write(db *d, int64_t event_key, const sighting *s, tsu_error *err)
{
    return sql_run(d, err, "REPLACE INTO sightings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                   sql_int(event_key), sql_text(s->station.id),
                   sql_text(point_kind_name(s->station.kind)), sql_real(s->station.at.y),
                   sql_real(s->station.at.x), sql_int(s->verdict), sql_real(s->arrival_s),
                   sql_real(s->first_peak_m), sql_real(s->first_peak_s), sql_real(s->max_height_m),
                   sql_blob(s->samples, s->sample_count * sizeof *s->samples));
}

tsu_status db_sighting_read(db *d, int64_t event_key, sighting *out, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT station, kind, latitude, longitude, verdict, arrival_s, "
                            "first_peak_m, first_peak_s, max_height_m, series "
                            "FROM sightings WHERE event = ? AND station = ?",
                            sql_int(event_key), sql_text(out->station.id));
    if (sql_row(&q)) {
        size_t size = 0;
        out->verdict = (sighting_verdict)sql_get_int(&q, 4);
        out->arrival_s = sql_get_real(&q, 5);
        out->first_peak_m = sql_get_real(&q, 6);
        out->first_peak_s = sql_get_real(&q, 7);
        out->max_height_m = sql_get_real(&q, 8);
        out->samples = (void *)sql_dup(&q, 9, &size);
        out->sample_count = out->samples ? size / sizeof *out->samples : 0;
    }
    return sql_end(&q, err);
}

tsu_status db_reading_write(db *d, int64_t event_key, const char *region_name,
                            const gauge_reading *r, tsu_error *err)
{
    return sql_run(d, err, "INSERT INTO readings VALUES (?, ?, ?, ?, ?)", sql_int(event_key),
                   sql_text(region_name), sql_text(r->station), sql_text(r->area),
                   sql_real(r->height_m));
}

tsu_status db_readings_read(db *d, int64_t event_key, const char *region_name, db_results *into,
                            tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT count(*) OVER (), station, area, height_m FROM readings WHERE "
                            "event = ? AND region = ? ORDER BY height_m DESC",
                            sql_int(event_key), sql_text(region_name));
    while (sql_row(&q)) {
        if (!into->readings && !(into->readings = db_results_allocate(
                                     into, (size_t)sql_get_int(&q, 0), sizeof *into->readings))) {
            sql_lack_memory(&q);
            break;
        }
        gauge_reading *r = &into->readings[into->reading_count++];
        sql_copy_text(&q, 1, r->station, sizeof r->station);
        sql_copy_text(&q, 2, r->area, sizeof r->area);
        r->height_m = sql_get_real(&q, 3);
    }
    return sql_end(&q, err);
}

tsu_status db_samples_prune(db *d, double now_s, tsu_error *err)
{
    tsu_status status =
        sql_run(d, err,
                "DELETE FROM samples WHERE (station, taken_at) IN (SELECT station, taken_at FROM "
                "stations s JOIN samples ON station = s.key "
                "WHERE (received_at < ?1 OR (taken_at < ?1 AND taken_at < (SELECT max(taken_at) "
                "FROM samples WHERE station = s.key) - ?2)) "
                "AND NOT EXISTS (SELECT 1 FROM events e WHERE e.mode = s.mode AND status = "
                "'forecast' AND origin_at BETWEEN taken_at - ?4 AND taken_at + ?3))",
                sql_real(now_s - WEEK_S), sql_real(WEEK_S), sql_real(SIGHTING_BEFORE_S),
                sql_real(SIGHTING_AFTER_S));
    if (status != TSU_OK)
        return status;
    return sql_run(d, err,
                   "DELETE FROM stations WHERE received_at < ? AND NOT EXISTS (SELECT 1 FROM "
                   "samples WHERE station = key)",
                   sql_real(now_s - WEEK_S));
}
