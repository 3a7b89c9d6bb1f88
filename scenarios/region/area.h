/* Warning areas: named polygons, each of which stands for the stretch of coast inside it. */
#ifndef SCENARIOS_REGION_AREA_H
#define SCENARIOS_REGION_AREA_H

#include "scenarios/region/point.h"

enum { AREA_MAX_COUNT = 5000, AREA_MAX_CORNERS = 2000000 };

/* Its longitudes run on across 180, and its first corner is not repeated. */
typedef struct {
    mesh_point *corners;
    size_t count;
    mesh_bounds box;
    bool is_hole; /* in the last outer ring before it */
} area_ring;

typedef struct {
    char id[POINT_ID_SIZE];
    char name[POINT_NAME_SIZE];
    area_ring *rings;
    size_t ring_count, ring_capacity;
} region_area;

/* Starts as {0}. */
typedef struct {
    region_area *items;
    size_t count;
} area_list;

/* Reads a GeoJSON collection of polygons, each with an id and a name among its properties. Caller
 * frees *out. */
tsu_status areas_from_json(const json_t *json, mesh_coordinates coordinates, area_list *out,
                           tsu_error *err);
json_t *areas_to_json(const area_list *list); /* NULL when out of memory */
void area_list_free(area_list *list);
void area_list_remove(area_list *list, size_t index);

/* How far a place is outside an area, in metres; 0 inside. Beyond reach_m it may be infinite. */
double area_distance_m(const region_area *a, mesh_coordinates coordinates, mesh_point at,
                       double reach_m);

#endif
