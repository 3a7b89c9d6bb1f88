/* Lists of tide stations, in the terms of the Neaps tide database. */
#include <dirent.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/text/array.h"
#include "scenarios/text/fields.h"
#include "scenarios/tide/tide.h"
#include "solver/earth.h"

enum { MOST_STATIONS = 100000, MOST_LISTED = 1000 };

/* Minas Basin's M2 is 5.6 m. More than this is in feet or centimetres. */
static const double MOST_AMPLITUDE_M = 7.0;

static const char *const DATUMS[TIDE_DATUMS][2] = {{"MHHW", "mean higher high water"},
                                                   {"MHW", "mean high water"},
                                                   {"MLW", "mean low water"},
                                                   {"MLLW", "mean lower low water"},
                                                   {"NAVD88", "NAVD 88"}};

static const char *either(const fields *f, const char *name, const char *other)
{
    return fields_get(f, other) ? other : name;
}

/* One is ["M2", metres, degrees], or an object of name, amplitude and phase. */
static void read_constituent(const fields *f, const char *list, size_t index, tide_station *s)
{
    const json_t *item = json_array_get(fields_get(f, list), index), *part[3];
    for (size_t k = 0; k < 3; k++)
        part[k] = json_is_array(item)
                      ? json_array_get(item, k)
                      : json_object_get(item, (const char *[]){"name", "amplitude", "phase"}[k]);
    const double amplitude_m = json_number_value(part[1]), phase_deg = json_number_value(part[2]);
    if (!json_is_string(part[0]) || !json_is_number(part[1]) || !json_is_number(part[2]) ||
        amplitude_m < 0.0 || amplitude_m > MOST_AMPLITUDE_M || fabs(phase_deg) > 720.0) {
        fields_refuse(f, list,
                      "has a bad item, number %zu; give a name, an amplitude of 0 to %g metres, "
                      "and a phase in degrees",
                      index + 1, MOST_AMPLITUDE_M);
        return;
    }
    const int k = tide_constituent_find(json_string_value(part[0]));
    if (k >= 0) {
        s->amplitude_m[k] = (float)amplitude_m;
        s->phase_deg[k] = (float)phase_deg;
    }
}

static void read_station(const fields *f, const mesh_bounds *box, tide_station_list *list)
{
    const char *y = either(f, "latitude", "lat"), *x = either(f, "longitude", "lon"),
               *listed = either(f, "constituents", "harmonic_constituents");
    const size_t count = fields_count(f, listed, MOST_LISTED);
    if (count == 0 && fields_get(f, "offsets")) /* a subordinate station */
        return;
    const char *const needed[] = {"name", y, x, listed};
    for (size_t k = 0; k < 4; k++)
        fields_require(f, needed[k]);
    tide_station s = {
        .at = {fields_number(f, x, -180.0, 360.0, 0.0), fields_number(f, y, -90.0, 90.0, 0.0)}};
    const char *name = fields_string(f, "name", 1024, "");
    size_t length = strnlen(name, sizeof s.name - 1);
    while (length && (name[length] & 0xc0) == 0x80)
        length--;
    memcpy(s.name, name, length);
    for (size_t k = 0; k < count; k++)
        read_constituent(f, listed, k, &s);
    fields datums = fields_object(f, "datums", NULL);
    for (int k = 0; k < TIDE_DATUMS; k++)
        s.datum_m[k] = (float)(fields_number(&datums, DATUMS[k][0], -1e4, 1e4, NAN) -
                               fields_number(&datums, "MSL", -1e4, 1e4, NAN));
    const double longitude = box ? longitude_near(s.at.x, 0.5 * (box->west + box->east)) : 0.0;
    if (*f->status != TSU_OK || count == 0 ||
        (box && (longitude < box->west || longitude > box->east || s.at.y < box->south ||
                 s.at.y > box->north)))
        return;
    if (ARRAY_RESERVE(list->items, list->count, list->capacity))
        list->items[list->count++] = s;
    else
        *f->status = tsu_no_memory(f->err);
}

tsu_status tide_stations_from_json(const json_t *json, const mesh_bounds *box,
                                   tide_station_list *list, tsu_error *err)
{
    tsu_status status = TSU_OK;
    const fields top = fields_open(json, "", NULL, &status, err);
    if (!fields_get(&top, "stations"))
        read_station(&top, box, list);
    for (size_t k = 0, count = fields_count(&top, "stations", MOST_STATIONS);
         status == TSU_OK && k < count; k++) {
        const fields item = fields_item(&top, "stations", k, NULL);
        read_station(&item, box, list);
    }
    return status;
}

static tsu_status read_file(const char *path, const mesh_bounds *box, tide_station_list *list,
                            tsu_error *err)
{
    json_t *json;
    tsu_status status = fields_read(path, &json, err);
    if (status == TSU_OK && (status = tide_stations_from_json(json, box, list, err)) != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    json_decref(json);
    return status;
}

tsu_status tide_stations_read(const char *path, const mesh_bounds *box, tide_station_list *list,
                              tsu_error *err)
{
    struct dirent **entries;
    const int count = scandir(path, &entries, NULL, alphasort);
    if (count < 0)
        return read_file(path, box, list, err);
    tsu_status status = TSU_OK;
    for (int k = 0; k < count; k++) {
        char file[PATH_MAX];
        snprintf(file, sizeof file, "%s/%s", path, entries[k]->d_name);
        if (status == TSU_OK && entries[k]->d_name[0] != '.' && strstr(entries[k]->d_name, ".json"))
            status = read_file(file, box, list, err);
        free(entries[k]);
    }
    free((void *)entries);
    return status;
}

static json_t *station_json(const tide_station *s)
{
    json_t *constituents = json_array(), *datums = json_pack("{si}", "MSL", 0);
    bool failed = false;
    for (int k = 0; k < TIDE_CONSTITUENTS; k++)
        if (s->amplitude_m[k] > 0.0f)
            failed |= json_array_append_new(constituents,
                                            json_pack("[sff]", tide_constituent_name(k),
                                                      rint(1e4 * s->amplitude_m[k]) / 1e4,
                                                      rint(1e2 * s->phase_deg[k]) / 1e2)) != 0;
    for (int k = 0; k < TIDE_DATUMS; k++)
        if (!isnan(s->datum_m[k]))
            failed |= json_object_set_new(datums, DATUMS[k][0],
                                          json_real(rint(1e3 * s->datum_m[k]) / 1e3)) != 0;
    return json_pack("{ss sf sf so so}", "name", failed ? NULL : s->name, "lat", s->at.y, "lon",
                     s->at.x, "datums", datums, "constituents", constituents);
}

json_t *tide_stations_to_json(const tide_station_list *list)
{
    json_t *stations = json_array();
    for (size_t k = 0; k < list->count; k++)
        if (json_array_append_new(stations, station_json(&list->items[k]))) {
            json_decref(stations);
            return NULL;
        }
    return json_pack("{so}", "stations", stations);
}

const tide_station *tide_station_near(const tide_station_list *list, mesh_point at)
{
    const tide_station *nearest = NULL;
    double least_m = TIDE_REACH_M;
    for (size_t k = 0; k < list->count; k++) {
        const tide_station *s = &list->items[k];
        const double away_m =
            fabs(s->at.y - at.y) > 1.0 ? INFINITY : earth_distance_m(at.x, at.y, s->at.x, s->at.y);
        if (away_m < least_m) {
            least_m = away_m;
            nearest = s;
        }
    }
    return nearest;
}

double tide_datum_m(const tide_station *s, const char *name)
{
    for (int k = 0; k < TIDE_DATUMS; k++)
        if (strcasestr(name, DATUMS[k][0]) || strcasestr(name, DATUMS[k][1]))
            return s->datum_m[k];
    return strcasestr(name, "MSL") || strcasestr(name, "mean sea level") ? 0.0 : NAN;
}
