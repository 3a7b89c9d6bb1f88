/* The configuration's [station ID] sections. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/poll/stations.h"
#include "scenarios/event/event.h"
#include "scenarios/text/array.h"

static const char PREFIX[] = "station ";

bool station_settings_own(const char *section)
{
    return strncmp(section, PREFIX, strlen(PREFIX)) == 0;
}

static tsu_status find_station(station_settings *s, const char *id, station_config **out,
                               tsu_error *err)
{
    for (*out = s->items; *out < s->items + s->count; ++*out)
        if (strcmp((*out)->point.id, id) == 0)
            return TSU_OK;
    if (!*id || strlen(id) >= POINT_ID_SIZE || s->count == EVENT_MAX_STATIONS)
        return tsu_fail(err, TSU_INVALID,
                        "give at most %d stations, each with an id of 1 to %d bytes",
                        EVENT_MAX_STATIONS, POINT_ID_SIZE - 1);
    if (!ARRAY_RESERVE(s->items, s->count, s->capacity))
        return tsu_no_memory(err);
    *out = &s->items[s->count++];
    **out = (station_config){
        .point = {.at = {NAN, NAN}, .kind = POINT_LAND}, .rest_s = 3600, .event_s = 60};
    snprintf((*out)->point.id, POINT_ID_SIZE, "%s", id);
    return TSU_OK;
}

tsu_status station_settings_set(station_settings *s, const char *section, const char *key,
                                const char *value, tsu_error *err)
{
    station_config *c;
    tsu_status status = find_station(s, section + strlen(PREFIX), &c, err);
    if (status != TSU_OK)
        return status;
    const struct {
        const char *key;
        double low, high, *to;
    } NUMBERS[] = {{"latitude", -90, 90, &c->point.at.y},
                   {"longitude", -180, 360, &c->point.at.x},
                   {"rest_interval_s", 0.1, 86400, &c->rest_s},
                   {"event_interval_s", 0.1, 86400, &c->event_s}};
    for (size_t k = 0; k < sizeof NUMBERS / sizeof *NUMBERS; k++)
        if (strcmp(key, NUMBERS[k].key) == 0)
            return text_number(value, NUMBERS[k].to) && *NUMBERS[k].to >= NUMBERS[k].low &&
                           *NUMBERS[k].to <= NUMBERS[k].high
                       ? TSU_OK
                       : tsu_fail(err, TSU_INVALID, "%s is '%s'; give a number from %g to %g", key,
                                  value, NUMBERS[k].low, NUMBERS[k].high);
    if (strcmp(key, "kind") == 0) {
        c->point.kind = strcmp(value, "buoy") == 0 ? POINT_BUOY : POINT_COAST;
        return strcmp(value, point_kind_name(c->point.kind)) == 0
                   ? TSU_OK
                   : tsu_fail(err, TSU_INVALID, "kind is '%s'; give buoy or coast", value);
    }
    if (strcmp(key, "url") != 0)
        return tsu_fail(err, TSU_INVALID,
                        "[%s] has no key '%s'; it has url, latitude, longitude, kind, "
                        "rest_interval_s and event_interval_s",
                        section, key);
    if (strstr(value, "/datagetter?") &&
        !(strstr(value, "units=metric") && strstr(value, "time_zone=gmt")))
        return tsu_fail(err, TSU_INVALID,
                        "a CO-OPS url needs units=metric and time_zone=gmt, because the answer "
                        "does not say which it has");
    bool is_web = strncmp(value, "http://", 7) == 0 || strncmp(value, "https://", 8) == 0;
    return is_web && snprintf(c->url, sizeof c->url, "%s", value) < (int)sizeof c->url
               ? TSU_OK
               : tsu_fail(err, TSU_INVALID,
                          "url must begin with http:// or https://, and be under %d bytes",
                          FEED_URL_SIZE);
}

tsu_status station_settings_check(const station_settings *s, tsu_error *err)
{
    for (const station_config *c = s->items; c < s->items + s->count; c++) {
        int given = !isnan(c->point.at.x) + !isnan(c->point.at.y) + (c->point.kind != POINT_LAND);
        if (!c->url[0] || given % 3)
            return tsu_fail(
                err, TSU_INVALID,
                "[station %s] needs a url, and either all or none of latitude, longitude and kind",
                c->point.id);
    }
    return TSU_OK;
}
