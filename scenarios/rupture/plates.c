#include "scenarios/rupture/plates.h"

#include <stddef.h>

#include "solver/earth.h"

/* As in scripts/derive_plates.py. */
enum { PLATE_KNOTS = 6 };
static const double PLATE_SPACING_KM = 40.0;

/* How far a hypocentre may be from an interface and still belong to its zone. */
static const double OUTER_RISE_KM = 150.0, BEHIND_KM = 250.0, PAST_END_KM = 60.0;

static const double DEGREE_KM = 1e-3 * EARTH_RADIUS_M * RADIANS_PER_DEGREE;

struct plate_profile {
    float longitude, latitude; /* of the trench */
    float azimuth_deg;         /* down dip */
    float width_km, water_km;
    float depth_km[PLATE_KNOTS]; /* at even steps across the width */
    const char *zone;            /* on a zone's first profile only */
};

static const plate_profile PROFILES[] = {
#include "scenarios/rupture/interfaces.inc"
    {.zone = ""}};

static const struct {
    float longitude, latitude, trend_deg;
    plate_motion motion;
} BOUNDARIES[] = {
#include "scenarios/rupture/boundaries.inc"
};

static double between(double a, double b, double share)
{
    return a + share * (b - a);
}

/* Kilometres east and north, along the line that keeps its azimuth, as the profiles do. */
static mesh_point offset_km(double longitude, double latitude, mesh_point to)
{
    double parallel = cos(RADIANS_PER_DEGREE * 0.5 * (latitude + to.y));
    return (mesh_point){DEGREE_KM * parallel * longitude_near(to.x - longitude, 0.0),
                        DEGREE_KM * (to.y - latitude)};
}

interface_point plates_interface_at(const subduction_zone *zone, double along_km, double inland_km)
{
    double step = along_km / PLATE_SPACING_KM;
    double index = fmax(0.0, fmin(rint(zone->length_km / PLATE_SPACING_KM) - 1.0, floor(step)));
    const plate_profile *a = zone->first + (int)index, *b = a + 1;
    double t = step - index;
    double azimuth_deg = between(a->azimuth_deg, longitude_near(b->azimuth_deg, a->azimuth_deg), t);
    interface_point p = {.water_km = between(a->water_km, b->water_km, t),
                         .width_km = between(a->width_km, b->width_km, t),
                         .strike_deg = fmod(azimuth_deg + 630.0, 360.0)};

    double azimuth = RADIANS_PER_DEGREE * azimuth_deg,
           latitude = between(a->latitude, b->latitude, t);
    p.at.y = latitude + inland_km * cos(azimuth) / DEGREE_KM;
    p.at.x =
        between(a->longitude, b->longitude, t) +
        inland_km * sin(azimuth) / DEGREE_KM / cos(RADIANS_PER_DEGREE * 0.5 * (latitude + p.at.y));

    double knot_km = p.width_km / (PLATE_KNOTS - 1);
    int k = (int)fmax(0.0, fmin(PLATE_KNOTS - 2, floor(inland_km / knot_km)));
    double upper_km = between(a->depth_km[k], b->depth_km[k], t);
    double lower_km = between(a->depth_km[k + 1], b->depth_km[k + 1], t);
    p.depth_km = between(upper_km, lower_km, fmax(0.0, inland_km) / knot_km - k);
    p.dip_deg = atan2(lower_km - upper_km, knot_km) / RADIANS_PER_DEGREE;
    return p;
}

/* x along strike from a profile, and y down it from the trench, in kilometres. */
static mesh_point from_profile(const plate_profile *p, mesh_point at)
{
    mesh_point d = offset_km(p->longitude, p->latitude, at);
    double s = sin(RADIANS_PER_DEGREE * p->azimuth_deg),
           c = cos(RADIANS_PER_DEGREE * p->azimuth_deg);
    return (mesh_point){d.y * s - d.x * c, d.x * s + d.y * c};
}

/* Whether a place lies between profile k of a zone and the next, or just past the zone's end. */
static bool lies_after(const subduction_zone *zone, int k, mesh_point at, zone_position *out)
{
    const plate_profile *p = zone->first + k;
    if (fabs(p->latitude - at.y) > 7.0 || fabs(longitude_near(p->longitude - at.x, 0.0)) > 14.0)
        return false;
    mesh_point a = from_profile(p, at), b = from_profile(p + 1, at);
    bool after = a.x >= (p->zone ? -PAST_END_KM : 0.0);
    bool before = b.x <= (p[2].zone ? PAST_END_KM : 0.0);
    if (!after || !before || a.x <= b.x)
        return false;
    double share = fmax(0.0, fmin(1.0, a.x / (a.x - b.x)));
    *out = (zone_position){*zone, (k + share) * PLATE_SPACING_KM, between(a.y, b.y, share)};
    return true;
}

/* How far a hypocentre is from the locked interface; infinite outside the zone. Depths are the
 * less certain, so they count for half. */
static double misfit_km(const zone_position *where, double depth_km)
{
    interface_point p = plates_interface_at(&where->zone, where->along_km, where->inland_km);
    if (where->inland_km < -OUTER_RISE_KM || where->inland_km > p.width_km + BEHIND_KM)
        return INFINITY;
    double beside_km = fmax(0.0, fmax(-where->inland_km, where->inland_km - p.width_km));
    return beside_km + 0.5 * fabs(depth_km - p.depth_km);
}

bool plates_find_zone(mesh_point at, double depth_km, zone_position *out)
{
    double least_km = INFINITY;
    for (const plate_profile *first = PROFILES, *end; *first->zone; first = end) {
        for (end = first + 1; !end->zone;)
            end++;
        int steps = (int)(end - first) - 1;
        subduction_zone zone = {first->zone, first, steps * PLATE_SPACING_KM};
        for (int k = 0; k < steps; k++) {
            zone_position here;
            if (lies_after(&zone, k, at, &here) && misfit_km(&here, depth_km) < least_km) {
                least_km = misfit_km(&here, depth_km);
                *out = here;
            }
        }
    }
    return least_km < INFINITY;
}

plate_boundary plates_nearest_boundary(mesh_point at)
{
    plate_boundary nearest = {.distance_km = INFINITY};
    for (size_t k = 0; k < sizeof BOUNDARIES / sizeof *BOUNDARIES; k++) {
        double distance_km =
            1e-3 * earth_distance_m(at.x, at.y, BOUNDARIES[k].longitude, BOUNDARIES[k].latitude);
        if (distance_km < nearest.distance_km)
            nearest = (plate_boundary){distance_km, BOUNDARIES[k].trend_deg, BOUNDARIES[k].motion};
    }
    return nearest;
}
