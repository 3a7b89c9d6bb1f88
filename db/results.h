/* What runs have found, in the forecast's own structs. */
#ifndef DB_RESULTS_H
#define DB_RESULTS_H

#include "db/db.h"
#include "scenarios/forecast/results.h"
#include "scenarios/rupture/rupture.h"

/* Starts as {0}, and owns all that it points to. A run that has not started has no source, points
 * or zones. */
typedef struct {
    forecast_source *source;
    point_result *points;
    size_t point_count;
    zone_result *zones;
    size_t zone_count;
    area_result *areas;
    size_t area_count;
    gauge_reading *readings;
    size_t reading_count;
    float *fields[FORECAST_FIELD_COUNT]; /* NULL where not read */
    struct db_block *blocks;
} db_results;

void db_results_clear(db_results *results);

/* Zeroed memory that lasts until the results are cleared, or NULL. */
void *db_results_allocate(db_results *results, size_t count, size_t size);

/* A copy in that memory, with a zero byte after it, or NULL. */
void *db_results_keep(db_results *results, const void *data, size_t size);

/* The outline and the faults are read only with `geometry`. */
tsu_status db_source_read(db *d, int64_t run, bool geometry, db_results *into, tsu_error *err);
tsu_status db_source_write(db *d, int64_t run, const forecast_source *source, tsu_error *err);

/* The rupture that a revision was planned with, kept until its runs have ended. Where there is none
 * *out has no faults. Whatever the outcome, clear it. */
tsu_status db_rupture_read(db *d, int64_t event_key, int revision, rupture *out, tsu_error *err);
tsu_status db_rupture_write(db *d, int64_t event_key, int revision, const rupture *r,
                            tsu_error *err);

/* Points are read without their series; db_series_read adds that of into->points[index]. */
tsu_status db_points_read(db *d, int64_t run, db_results *into, tsu_error *err);
tsu_status db_series_read(db *d, int64_t run, size_t index, db_results *into, tsu_error *err);
tsu_status db_points_write(db *d, int64_t run, const point_result *points, size_t count,
                           tsu_error *err);

tsu_status db_zones_read(db *d, int64_t run, db_results *into, tsu_error *err);
tsu_status db_zones_write(db *d, int64_t run, const zone_result *zones, size_t count,
                          tsu_error *err);

tsu_status db_areas_read(db *d, int64_t run, db_results *into, tsu_error *err);
tsu_status db_areas_write(db *d, int64_t run, const area_result *areas, size_t count,
                          tsu_error *err);

/* A field is packed before the transaction that writes it, to keep that short. */
typedef struct {
    char *bytes; /* the caller frees them */
    size_t size;
} db_packed_field;

tsu_status db_field_pack(const float *values, int32_t cells, db_packed_field *out, tsu_error *err);
tsu_status db_field_write(db *d, int64_t run, forecast_field field, const db_packed_field *packed,
                          tsu_error *err);
tsu_status db_field_read(db *d, int64_t run, forecast_field field, int32_t cells, db_results *into,
                         tsu_error *err);

#endif
