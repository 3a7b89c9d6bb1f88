/* Stations, their samples, and what they have seen of each event. */
#ifndef DB_SEA_LEVEL_H
#define DB_SEA_LEVEL_H

#include "db/results.h"
#include "scenarios/sealevel/correction.h"

/* Stores a station's place, and those of its samples that are new. */
tsu_status db_samples_add(db *d, event_mode mode, const observation *o, double now_s, size_t *added,
                          tsu_error *err);

/* Removes all its samples in one mode. */
tsu_status db_samples_forget(db *d, event_mode mode, const char *id, size_t *removed,
                             tsu_error *err);

/* A station that has sent samples in this mode, or a point of one of its events. */
tsu_status db_station_find(db *d, event_mode mode, const char *id, forecast_point *out, bool *found,
                           tsu_error *err);

typedef struct {
    observation *items;
    size_t count, capacity;
    int64_t edition;
} db_observations;

/* The stations with samples about an event's time; and, `with_records`, those samples. Whatever the
 * outcome, free *out. */
tsu_status db_observations_read(db *d, int64_t event_key, bool with_records, db_observations *out,
                                tsu_error *err);
void db_observations_free(db_observations *list);

/* The most urgent event that has been revised, or has gained samples, since it was last examined;
 * 0 if there is none. */
tsu_status db_event_to_examine(db *d, double now_s, int64_t *key, tsu_error *err);

/* Records that it has been, and forgets its sightings and readings if `afresh`. */
tsu_status db_examination_write(db *d, int64_t event_key, int revision, int64_t edition,
                                bool afresh, tsu_error *err);

tsu_status db_sighting_write(db *d, int64_t event_key, const sighting *s, tsu_error *err);
tsu_status db_reading_write(db *d, int64_t event_key, const char *region_name,
                            const gauge_reading *r, tsu_error *err);

/* Sets *out to what is stored of it, or leaves it if nothing is. The caller frees its samples. */
tsu_status db_sighting_read(db *d, int64_t event_key, sighting *out, tsu_error *err);
tsu_status db_readings_read(db *d, int64_t event_key, const char *region_name, db_results *into,
                            tsu_error *err);

/* Removes samples that are a week old and near no stored event of their mode. Those of a station
 * that has sent nothing for a week count as that old. */
tsu_status db_samples_prune(db *d, double now_s, tsu_error *err);

#endif
