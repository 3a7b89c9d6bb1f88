/* Forecast points: the places for which a run keeps a series and a summary. */
#ifndef SCENARIOS_REGION_POINT_H
#define SCENARIOS_REGION_POINT_H

#include <jansson.h>

#include "scenarios/text/text.h"
#include "solver/mesh/mesh.h"

enum { POINT_ID_SIZE = 64, POINT_NAME_SIZE = 160, POINT_MAX_COUNT = 20000 };

#define POINT_MAX_AMPLIFICATION 20.0

/* A coast point moves to the nearest open sea; the others are sampled where they are. */
typedef enum { POINT_COAST, POINT_BUOY, POINT_LAND } point_kind;

typedef struct {
    char id[POINT_ID_SIZE];     /* unique in its list; any text, so escape it in a URL */
    char name[POINT_NAME_SIZE]; /* the id, if none was given */
    mesh_point at;              /* longitude from -180 to 180 and latitude, or metres */
    point_kind kind;
    double amplification; /* of its harbour, over the general estimate; 0 if it has not been
                             measured */
} forecast_point;

/* Starts as {0}. */
typedef struct {
    forecast_point *items;
    size_t count;
} point_list;

void point_list_free(point_list *list);

const char *point_kind_name(point_kind kind);

/* Fills in empty ids and names. If two points share an id, returns TSU_INVALID and their indices,
 * for the caller to put into words. */
tsu_status point_list_name(point_list *list, size_t twins[2], tsu_error *err);

/* Adds copies of more's points. One whose id is already there takes that point's place. */
tsu_status point_list_merge(point_list *list, const point_list *more, tsu_error *err);

/* Reads an array of {id, name, latitude, longitude, kind, amplification}, with x and y on a plane;
 * NULL gives an empty list. path names the array in messages. A missing id is made from the name,
 * or else from the point's position in the list. Caller frees *out. */
tsu_status points_from_json(const json_t *array, const char *path, mesh_coordinates coordinates,
                            point_list *out, tsu_error *err);

/* The same from a table with a header, whose other columns are ignored. encoding may be NULL. */
tsu_status points_read(const char *path, const char *encoding, mesh_coordinates coordinates,
                       point_list *out, tsu_error *err);
tsu_status points_parse(const decoded_text *text, mesh_coordinates coordinates, point_list *out,
                        tsu_error *err);

/* Reads a "points" field of the file `naming`: an array, a path, or {"file", "encoding"}. */
tsu_status points_from_field(const json_t *value, const char *naming, mesh_coordinates coordinates,
                             point_list *out, tsu_error *err);

/* What points_from_json reads. NULL when out of memory. */
json_t *points_to_json(const point_list *list, mesh_coordinates coordinates);

#endif
