/* The planet: a rotating sphere with one gravity and one density of water. */
#ifndef SOLVER_EARTH_H
#define SOLVER_EARTH_H

#include <math.h>

#define EARTH_RADIUS_M 6371000.0
#define EARTH_ROTATION_RAD_S 7.292115e-5
#define GRAVITY_M_S2 9.81
#define WATER_DENSITY_KG_M3 1000.0
#define RADIANS_PER_DEGREE 0.017453292519943295

/* The same meridian, written within 180 degrees of another. Near 0 gives the range of replies. */
static inline double longitude_near(double longitude_deg, double near_deg)
{
    return longitude_deg - 360.0 * rint((longitude_deg - near_deg) / 360.0);
}

/* Great-circle distance, by the haversine formula. */
static inline double earth_distance_m(double longitude1_deg, double latitude1_deg,
                                      double longitude2_deg, double latitude2_deg)
{
    double north = sin(0.5 * RADIANS_PER_DEGREE * (latitude2_deg - latitude1_deg));
    double east = sin(0.5 * RADIANS_PER_DEGREE * (longitude2_deg - longitude1_deg));
    double across =
        cos(RADIANS_PER_DEGREE * latitude1_deg) * cos(RADIANS_PER_DEGREE * latitude2_deg);
    return 2.0 * EARTH_RADIUS_M * asin(sqrt(fmin(1.0, north * north + across * east * east)));
}

#endif
