/* The astronomical tide at a station, from its harmonic constituents. */
#ifndef SCENARIOS_TIDE_TIDE_H
#define SCENARIOS_TIDE_TIDE_H

#include <jansson.h>

#include "solver/mesh/mesh.h"

enum { TIDE_CONSTITUENTS = 46, TIDE_NAME_SIZE = 64 };

/* A station speaks for the places that are this near it. */
#define TIDE_REACH_M 25e3

typedef enum { TIDE_MHHW, TIDE_MHW, TIDE_MLW, TIDE_MLLW, TIDE_NAVD88, TIDE_DATUMS } tide_datum;

typedef struct {
    char name[TIDE_NAME_SIZE];
    mesh_point at;
    float amplitude_m[TIDE_CONSTITUENTS], phase_deg[TIDE_CONSTITUENTS]; /* lags at Greenwich */
    float datum_m[TIDE_DATUMS]; /* above mean sea level; NaN if it is not known */
} tide_station;

/* The index of a constituent by any of its usual names, or -1; and its name. */
int tide_constituent_find(const char *name);
const char *tide_constituent_name(int index);

/* Above mean sea level, at a time since 1970. */
double tide_level_m(const tide_station *s, double time_s);

/* Starts as {0}. */
typedef struct {
    tide_station *items;
    size_t count, capacity;
} tide_station_list;

/* Each adds the stations in a box, or with NULL all. The JSON is one station or {"stations":
 * [...]}. The path is such a file, or a folder of them. */
tsu_status tide_stations_from_json(const json_t *json, const mesh_bounds *box,
                                   tide_station_list *list, tsu_error *err);
tsu_status tide_stations_read(const char *path, const mesh_bounds *box, tide_station_list *list,
                              tsu_error *err);

/* What tide_stations_from_json reads. NULL when out of memory. */
json_t *tide_stations_to_json(const tide_station_list *list);

/* The nearest within reach, or NULL. */
const tide_station *tide_station_near(const tide_station_list *list, mesh_point at);

/* How far a datum, named in words or by its initials, lies above mean sea level; NaN if the station
 * does not know. */
double tide_datum_m(const tide_station *s, const char *name);

#endif
