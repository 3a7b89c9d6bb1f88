/* The results at each run's points, with their series, and in its zones and areas. */
#include <string.h>

#include "db/doubt.h"
#include "db/results.h"

static tsu_status write_point(db *d, int64_t run, int64_t position, const point_result *p,
                              tsu_error *err)
{
    tsu_status status = sql_run(
        d, err,
        "REPLACE INTO points VALUES "
        "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, "
        "?)",
        sql_int(run), sql_int(position), sql_text(p->point.id), sql_text(p->point.name),
        sql_text(point_kind_name(p->point.kind)), sql_text(point_status_name(p->status)),
        sql_text(forecast_doubt_name(p->doubt)), sql_int(p->resolved), sql_real(p->point.at.x),
        sql_real(p->point.at.y), sql_real(p->sampled_at.x), sql_real(p->sampled_at.y),
        sql_real(p->moved_m), sql_real(p->depth_m), sql_real(p->travel_time_s),
        sql_real(p->arrival_s), sql_real(p->first_peak_m), sql_real(p->first_peak_s),
        sql_real(p->max_height_m), sql_real(p->max_height_s), sql_real(p->coastal_height_m),
        sql_real(p->max_depth_m), sql_real(p->max_speed_m_s), sql_real(p->interval_s),
        sql_real(p->point.amplification), sql_int(p->first_motion),
        sql_blob(p->spans, sizeof p->spans), sql_blob(&p->range, sizeof p->range),
        sql_real(p->high_member_m), sql_blob(&p->tide, *p->tide.station ? sizeof p->tide : 0));
    if (status != TSU_OK || !p->sample_count)
        return status;
    return sql_run(d, err, "REPLACE INTO series VALUES (?, ?, ?)", sql_int(run), sql_int(position),
                   sql_blob(p->surface_m, p->sample_count * sizeof *p->surface_m));
}

tsu_status db_points_write(db *d, int64_t run, const point_result *points, size_t count,
                           tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < count; i++)
        status = write_point(d, run, (int64_t)i, &points[i], err);
    return status;
}

/* A row from an earlier format has none, and leaves the value 0. */
static void read_value(sql_query *q, int column, void *value, size_t size)
{
    size_t stored;
    const void *bytes = sql_get_blob(q, column, &stored);
    if (stored == size)
        memcpy(value, bytes, size);
}

static void read_point(sql_query *q, point_result *p)
{
    const char *kinds[] = {point_kind_name(POINT_COAST), point_kind_name(POINT_BUOY),
                           point_kind_name(POINT_LAND)};
    const char *statuses[] = {point_status_name(POINT_OK), point_status_name(POINT_DRY),
                              point_status_name(POINT_OUTSIDE)};
    double *const numbers[] = {&p->point.at.x,
                               &p->point.at.y,
                               &p->sampled_at.x,
                               &p->sampled_at.y,
                               &p->moved_m,
                               &p->depth_m,
                               &p->travel_time_s,
                               &p->arrival_s,
                               &p->first_peak_m,
                               &p->first_peak_s,
                               &p->max_height_m,
                               &p->max_height_s,
                               &p->coastal_height_m,
                               &p->max_depth_m,
                               &p->max_speed_m_s,
                               &p->interval_s,
                               &p->point.amplification};
    int column = 2;
    sql_copy_text(q, column++, p->point.id, sizeof p->point.id);
    sql_copy_text(q, column++, p->point.name, sizeof p->point.name);
    p->point.kind = sql_get_choice(q, column++, kinds, sizeof kinds / sizeof kinds[0]);
    p->status = sql_get_choice(q, column++, statuses, sizeof statuses / sizeof statuses[0]);
    p->doubt = sql_get_doubt(q, column++);
    p->resolved = sql_get_int(q, column++);
    for (size_t i = 0; i < sizeof numbers / sizeof numbers[0]; i++)
        *numbers[i] = sql_get_real(q, column++);
    p->first_motion = (int)sql_get_int(q, column++);
    read_value(q, column++, p->spans, sizeof p->spans);
    read_value(q, column++, &p->range, sizeof p->range);
    p->high_member_m = sql_get_real(q, column++);
    read_value(q, column, &p->tide, sizeof p->tide);
    p->tide.station[sizeof p->tide.station - 1] = '\0';
}

/* Rows are read from the last position to the first, so the first row tells how many there are.
 * This is the place of the present row in `items`, or NULL once the query has been failed. */
static void *place_row(sql_query *q, db_results *into, void **items, size_t *count, size_t size)
{
    size_t position = (size_t)sql_get_int(q, 1);
    if (!*items) {
        *items = db_results_allocate(into, position + 1, size);
        *count = *items ? position + 1 : 0;
    }
    if (!*items)
        sql_lack_memory(q);
    else if (position >= *count)
        sql_find_damage(q);
    return position < *count ? (char *)*items + position * size : NULL;
}

tsu_status db_points_read(db *d, int64_t run, db_results *into, tsu_error *err)
{
    void *points = NULL;
    sql_query q =
        sql_start(d, "SELECT * FROM points WHERE run = ? ORDER BY position DESC", sql_int(run));
    for (point_result *p;
         sql_row(&q) && (p = place_row(&q, into, &points, &into->point_count, sizeof *p));)
        read_point(&q, p);
    into->points = points;
    return sql_end(&q, err);
}

tsu_status db_series_read(db *d, int64_t run, size_t index, db_results *into, tsu_error *err)
{
    sql_query q = sql_start(d, "SELECT surface_m FROM series WHERE run = ? AND position = ?",
                            sql_int(run), sql_int((int64_t)index));
    if (sql_row(&q)) {
        point_result *p = &into->points[index];
        size_t size;
        const void *stored = sql_get_blob(&q, 0, &size);
        if ((p->surface_m = db_results_keep(into, stored, size)))
            p->sample_count = size / sizeof *p->surface_m;
        else
            sql_lack_memory(&q);
    }
    return sql_end(&q, err);
}

tsu_status db_zones_write(db *d, int64_t run, const zone_result *zones, size_t count,
                          tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < count; i++) {
        const zone_result *z = &zones[i];
        status = sql_run(
            d, err, "REPLACE INTO zones VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            sql_int(run), sql_int((int64_t)i), sql_text(z->name), sql_int(z->resolved),
            sql_text(forecast_doubt_name(z->doubt)), sql_real(z->resolution_m),
            sql_real(z->coastal_height_m), sql_real(z->flooded_km2), sql_real(z->max_depth_m),
            sql_real(z->max_runup_m), sql_real(z->arrival_s), sql_blob(&z->range, sizeof z->range),
            sql_blob(&z->high_member, sizeof z->high_member));
    }
    return status;
}

static void read_zone(sql_query *q, db_results *into, zone_result *z)
{
    int column = 2;
    const char *name = sql_get_text(q, column++);
    z->name = db_results_keep(into, name, strlen(name));
    z->resolved = sql_get_int(q, column++);
    z->doubt = sql_get_doubt(q, column++);
    z->resolution_m = sql_get_real(q, column++);
    z->coastal_height_m = sql_get_real(q, column++);
    z->flooded_km2 = sql_get_real(q, column++);
    z->max_depth_m = sql_get_real(q, column++);
    z->max_runup_m = sql_get_real(q, column++);
    z->arrival_s = sql_get_real(q, column++);
    read_value(q, column++, &z->range, sizeof z->range);
    read_value(q, column, &z->high_member, sizeof z->high_member);
    if (!z->name)
        sql_lack_memory(q);
}

tsu_status db_zones_read(db *d, int64_t run, db_results *into, tsu_error *err)
{
    void *zones = NULL;
    sql_query q =
        sql_start(d, "SELECT * FROM zones WHERE run = ? ORDER BY position DESC", sql_int(run));
    for (zone_result *z;
         sql_row(&q) && (z = place_row(&q, into, &zones, &into->zone_count, sizeof *z));)
        read_zone(&q, into, z);
    into->zones = zones;
    return sql_end(&q, err);
}

tsu_status db_areas_write(db *d, int64_t run, const area_result *areas, size_t count,
                          tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < count; i++) {
        const area_result *a = &areas[i];
        status = sql_run(d, err, "REPLACE INTO areas VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                         sql_int(run), sql_int((int64_t)i), sql_text(a->id), sql_text(a->name),
                         sql_text(forecast_doubt_name(a->doubt)), sql_int(a->resolved),
                         sql_real(a->height_m), sql_real(a->arrival_s), sql_real(a->at.x),
                         sql_real(a->at.y), sql_blob(&a->range, sizeof a->range));
    }
    return status;
}

static void read_area(sql_query *q, db_results *into, area_result *a)
{
    int column = 2;
    const char **texts[] = {&a->id, &a->name};
    for (int i = 0; i < 2; i++) {
        const char *text = sql_get_text(q, column++);
        if (!(*texts[i] = db_results_keep(into, text, strlen(text))))
            sql_lack_memory(q);
    }
    a->doubt = sql_get_doubt(q, column++);
    a->resolved = sql_get_int(q, column++);
    a->height_m = sql_get_real(q, column++);
    a->arrival_s = sql_get_real(q, column++);
    a->at.x = sql_get_real(q, column++);
    a->at.y = sql_get_real(q, column++);
    read_value(q, column, &a->range, sizeof a->range);
}

tsu_status db_areas_read(db *d, int64_t run, db_results *into, tsu_error *err)
{
    void *areas = NULL;
    sql_query q =
        sql_start(d, "SELECT * FROM areas WHERE run = ? ORDER BY position DESC", sql_int(run));
    for (area_result *a;
         sql_row(&q) && (a = place_row(&q, into, &areas, &into->area_count, sizeof *a));)
        read_area(&q, into, a);
    into->areas = areas;
    return sql_end(&q, err);
}
