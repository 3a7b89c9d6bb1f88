#include "api/desk/observe.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/desk/intake.h"
#include "db/sea_level.h"

/* A new fit from the same stations is a revision only if it moves the magnitude by this. */
static const double NOTABLE_CHANGE = 0.03;

/* A correction that the buoys no longer support gives way to a seismic magnitude this much higher.
 */
static const double OVERRULED_BY = 0.3;

static tsu_status place_station(const desk *d, event_mode mode, forecast_point *station,
                                tsu_error *err)
{
    for (size_t i = 0; i < d->settings->region_count; i++) {
        const point_list *points = &catalog_region(d->settings->regions[i])->points;
        for (const forecast_point *p = points->items; p < points->items + points->count; p++)
            if (strcmp(p->id, station->id) == 0) {
                *station = *p;
                return TSU_OK;
            }
    }
    bool found;
    forecast_point known;
    tsu_status status = db_station_find(d->db, mode, station->id, &known, &found, err);
    if (status == TSU_OK && !found)
        return tsu_fail(err, TSU_INVALID,
                        "station \"%s\" is no point of a region or an event; add its latitude, "
                        "longitude and kind",
                        station->id);
    if (status == TSU_OK)
        *station = known;
    return status;
}

tsu_status observe_record(const desk *d, event_mode mode, observation *o, size_t *added,
                          tsu_error *err)
{
    const sea_record *r = &o->record;
    if (mode == EVENT_ACTUAL && r->count &&
        r->samples[r->count - 1].time_s > d->now_s + DESK_CLOCK_SLACK_S)
        return tsu_fail(
            err, TSU_INVALID,
            "the record runs into the future; give its times in UTC, or make its mode exercise");
    tsu_status status = db_begin(d->db, DB_WRITE, err);
    if (status != TSU_OK)
        return status;
    if (isnan(o->station.at.x))
        status = place_station(d, mode, &o->station, err);
    if (status == TSU_OK)
        status = db_samples_add(d->db, mode, o, d->now_s, added, err);
    return db_end(d->db, status, err);
}

tsu_status observe_forget(const desk *d, event_mode mode, const char *id, size_t *removed,
                          tsu_error *err)
{
    if (mode == EVENT_ACTUAL)
        return tsu_fail(err, TSU_INVALID,
                        "actual samples stay; give the mode exercise or test, or list the station "
                        "in the event's excluded_stations");
    tsu_status status = db_begin(d->db, DB_WRITE, err);
    return status == TSU_OK ? db_end(d->db, db_samples_forget(d->db, mode, id, removed, err), err)
                            : status;
}

typedef struct {
    const desk *desk;
    db_revision revision;
    event event;
    db_run_list runs;
    db_observations seen;
    sighting *sightings;
    bool revises;
} examination;

static tsu_status open_examination(examination *x, tsu_error *err)
{
    db *store = x->desk->db;
    int64_t key = 0;
    tsu_status status = db_begin(store, DB_READ, err);
    if (status == TSU_OK)
        status = db_event_to_examine(store, x->desk->now_s, &key, err);
    if (status == TSU_OK && key)
        status = db_revision_read(store, key, DB_NEWEST, &x->revision, err);
    if (status == TSU_OK && key)
        status = db_observations_read(store, key, true, &x->seen, err);
    if (status == TSU_OK && key)
        status = db_revision_event(store, key, DB_NEWEST, &x->event, err);
    if (status == TSU_OK && key)
        status = db_runs_of_event(store, key, x->revision.runs_revision, &x->runs, err);
    return db_end(store, status, err);
}

static const region *region_of(const examination *x, size_t run)
{
    catalog_entry *entry = desk_settings_region(x->desk->settings, x->runs.items[run].region);
    return entry ? catalog_region(entry) : NULL;
}

/* The one that holds the most stations, and of those the cheapest. */
static const region *choose_region(const examination *x)
{
    const region *best = NULL;
    size_t most = 0;
    for (size_t i = 0; i < x->runs.count; i++) {
        const region *r = region_of(x, i);
        size_t held = 0;
        for (size_t k = 0; r && k < x->seen.count; k++)
            held += region_contains(r, x->seen.items[k].station.at);
        if (r && (!best || held > most ||
                  (held == most && r->mesh->cell_count < best->mesh->cell_count))) {
            best = r;
            most = held;
        }
    }
    return best;
}

static bool is_notable(const event_correction *before, const event_correction *after)
{
    bool same =
        before->station_count == after->station_count &&
        fabs(event_corrected_magnitude(after) - event_corrected_magnitude(before)) < NOTABLE_CHANGE;
    for (size_t k = 0; same && k < after->station_count; k++)
        same = strcmp(before->stations[k], after->stations[k]) == 0;
    return !same;
}

/* A correction that goes on standing still rests on its stations. */
static void credit_stations(examination *x, const event_correction *standing)
{
    for (size_t i = 0; i < x->seen.count; i++)
        for (size_t k = 0; k < standing->station_count; k++)
            if (x->sightings[i].believed &&
                strcmp(x->sightings[i].station.id, standing->stations[k]) == 0)
                x->sightings[i].verdict = SIGHTING_USED;
}

static tsu_status examine(examination *x, int threads, tsu_error *err)
{
    const region *r = choose_region(x);
    if (!r)
        return TSU_OK;
    if (!(x->sightings = calloc(x->seen.count + 1, sizeof *x->sightings)))
        return tsu_no_memory(err);
    event *e = &x->event;
    event_correction before = e->correction;
    e->correction = (event_correction){0};
    bool corrected;
    tsu_status status =
        correction_find(r, e, x->seen.items, x->seen.count, threads, x->sightings, &corrected, err);
    x->revises = corrected ? is_notable(&before, &e->correction)
                           : event_magnitude(e) > event_corrected_magnitude(&before) + OVERRULED_BY;
    if (!x->revises)
        credit_stations(x, &before);
    event_correction_clear(&before);
    return status;
}

static tsu_status write_readings(const examination *x, const sighting *s, const region *r,
                                 tsu_error *err)
{
    if (!r || !s->believed || s->station.kind == POINT_BUOY || !region_contains(r, s->station.at))
        return TSU_OK;
    gauge_reading reading = {.height_m = s->max_height_m};
    memcpy(reading.station, s->station.id, sizeof reading.station);
    double reach_m = CENTRE_AREA_REACH_M;
    for (const region_area *a = r->areas.items; a < r->areas.items + r->areas.count; a++) {
        double away_m = area_distance_m(a, MESH_GEOGRAPHIC, s->station.at, reach_m);
        if (away_m <= reach_m) {
            reach_m = away_m;
            memcpy(reading.area, a->id, sizeof reading.area);
        }
    }
    return db_reading_write(x->desk->db, x->revision.event_key, r->name, &reading, err);
}

/* If the event has been revised meanwhile, it will be examined again. */
static tsu_status store_findings(examination *x, bool whole, tsu_error *err)
{
    db *store = x->desk->db;
    const int64_t key = x->revision.event_key;
    intake_result result = {0};
    tsu_status status = db_revision_read(store, key, DB_NEWEST, &result.revision, err);
    if (status != TSU_OK || result.revision.number != x->revision.number)
        return status;
    if (whole && x->revises)
        status =
            intake_event(&(intake){.desk = x->desk, .corrects = true}, &x->event, &result, err);
    if (status == TSU_OK)
        status =
            db_examination_write(store, key, result.revision.number, x->seen.edition, whole, err);
    for (size_t k = 0; whole && status == TSU_OK && k < x->seen.count; k++) {
        status = db_sighting_write(store, key, &x->sightings[k], err);
        for (size_t run = 0; status == TSU_OK && run < x->runs.count; run++)
            status = write_readings(x, &x->sightings[k], region_of(x, run), err);
    }
    return status;
}

tsu_status observe_next_event(const desk *d, int threads, bool *found, tsu_error *err)
{
    examination x = {.desk = d, .event = event_empty()};
    tsu_status status = open_examination(&x, err);
    *found = status == TSU_OK && x.revision.event_key;
    if (*found) {
        tsu_status outcome = examine(&x, threads, err);
        status = db_begin(d->db, DB_WRITE, err);
        if (status == TSU_OK)
            status = db_end(d->db, store_findings(&x, outcome == TSU_OK && x.sightings, err), err);
        *found = status == TSU_OK;
        status = status == TSU_OK ? outcome : status;
        if (status != TSU_OK)
            tsu_error_prefix(err, "event %s", x.revision.event_id);
    }
    for (size_t k = 0; x.sightings && k < x.seen.count; k++)
        free(x.sightings[k].samples);
    free(x.sightings);
    free(x.runs.items);
    db_observations_free(&x.seen);
    event_clear(&x.event);
    return status;
}

tsu_status observe_sightings(const desk *d, int64_t key, sighting_list *out, tsu_error *err)
{
    db_observations seen;
    tsu_status status = db_observations_read(d->db, key, false, &seen, err);
    *out = (sighting_list){calloc(seen.count + 1, sizeof *out->items), 0};
    if (status == TSU_OK && !out->items)
        status = tsu_no_memory(err);
    for (; status == TSU_OK && out->count < seen.count; out->count++) {
        out->items[out->count] =
            sighting_empty(&seen.items[out->count].station, SIGHTING_UNEXAMINED);
        status = db_sighting_read(d->db, key, &out->items[out->count], err);
    }
    db_observations_free(&seen);
    return status;
}

void sighting_list_free(sighting_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        free(list->items[k].samples);
    free(list->items);
    *list = (sighting_list){0};
}
