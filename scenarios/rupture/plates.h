/* Where the plates meet: the interfaces of subduction zones, and the trend of all other boundaries.
 *
 *   trench                              An interface is a row of profiles at even steps along
 *   ~~~|~~~~~~~~~~~~~~~~~ sea level     strike. Each runs down dip from the trench to the bottom of
 *      |<---- width_km ---->|           the seismogenic zone, below which the plates creep.
 *   ___o--...___            |
 *               ```--..._   |
 *                        `--o
 */
#ifndef SCENARIOS_RUPTURE_PLATES_H
#define SCENARIOS_RUPTURE_PLATES_H

#include "solver/mesh/mesh.h"

typedef struct plate_profile plate_profile;

typedef struct {
    const char *name;
    const plate_profile *first;
    double length_km;
} subduction_zone;

/* A point of an interface, or of its continuation beyond either edge. */
typedef struct {
    mesh_point at;
    double depth_km; /* below sea level */
    double water_km; /* the depth of the sea at the trench */
    double width_km;
    double strike_deg, dip_deg;
} interface_point;

/* along_km counts from the zone's start, and inland_km from the trench, as seen from above. */
interface_point plates_interface_at(const subduction_zone *zone, double along_km, double inland_km);

typedef struct {
    subduction_zone zone;
    double along_km, inland_km;
} zone_position;

/* The zone that best suits a hypocentre, from its outer rise to well behind it. False if none. */
bool plates_find_zone(mesh_point at, double depth_km, zone_position *out);

typedef enum { PLATES_CLOSING, PLATES_OPENING, PLATES_SLIDING } plate_motion;

typedef struct {
    double distance_km;
    double trend_deg; /* 0 to 180 */
    plate_motion motion;
} plate_boundary;

plate_boundary plates_nearest_boundary(mesh_point at);

#endif
