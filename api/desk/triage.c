#include "api/desk/triage.h"

#include <stdio.h>

#include "solver/earth.h"

/* Magnitudes come rounded to 0.1, and 0.05 moves the slip by 6 %. The rest are well within what
 * agencies differ by. */
#define TRIVIAL_MAGNITUDE 0.045
#define TRIVIAL_DISTANCE_M 5000.0
#define TRIVIAL_DEPTH_KM 2.5
#define TRIVIAL_ANGLE_DEG 2.5
#define TRIVIAL_TIME_S 15.0

bool triage_has_own_source(const event *e)
{
    return e->fault_count > 0 || e->correction.fault_count > 0 || e->slide || e->uplift;
}

/* Wells and Coppersmith (1994), subsurface length for all kinds of slip. A rupture can run this
 * far from its epicentre, and so from the land into the sea. */
static double rupture_length_km(double magnitude)
{
    return pow(10, -2.44 + 0.59 * magnitude);
}

bool triage_holds(const desk_thresholds *t, const event *e, double sea_distance_m, assessment *out)
{
    if (triage_has_own_source(e) || (e->mode != EVENT_ACTUAL && e->region_count > 0))
        return false;
    double depth_km = fmin(e->depth_km, e->centroid.depth_km);
    double inland_km = sea_distance_m / 1000;
    double half_length_km = rupture_length_km(e->magnitude) / 2;
    assessment held = {.status = ASSESSED_BELOW_THRESHOLD};
    if (e->magnitude < t->min_magnitude)
        snprintf(held.reason, sizeof held.reason,
                 "The magnitude, %.3g, is below the threshold of %g (min_magnitude).", e->magnitude,
                 t->min_magnitude);
    else if (depth_km > t->max_depth_km)
        snprintf(held.reason, sizeof held.reason,
                 "The depth, %.4g km, is beyond the threshold of %g km (max_depth_km).", depth_km,
                 t->max_depth_km);
    else if (inland_km - half_length_km > t->max_inland_km)
        snprintf(held.reason, sizeof held.reason,
                 "The epicentre is %.0f km inland. Less %.0f km for half the rupture's length, "
                 "that is beyond the threshold of %g km from the sea (max_inland_km).",
                 inland_km, half_length_km, t->max_inland_km);
    else
        return false;
    *out = held;
    return true;
}

/* A value that appears or disappears is a change. */
static bool within(double a, double b, double tolerance)
{
    return isnan(a) ? isnan(b) : fabs(a - b) <= tolerance;
}

static bool same_place(double longitude1, double latitude1, double longitude2, double latitude2)
{
    if (isnan(latitude1) || isnan(latitude2))
        return isnan(latitude1) && isnan(latitude2);
    return earth_distance_m(longitude1, latitude1, longitude2, latitude2) <= TRIVIAL_DISTANCE_M;
}

static bool same_plane(event_plane a, event_plane b)
{
    return within(a.dip_deg, b.dip_deg, TRIVIAL_ANGLE_DEG) &&
           within(a.strike_deg, longitude_near(b.strike_deg, a.strike_deg), TRIVIAL_ANGLE_DEG) &&
           within(a.rake_deg, longitude_near(b.rake_deg, a.rake_deg), TRIVIAL_ANGLE_DEG);
}

/* Agencies swap the two nodal planes between versions. */
static bool same_mechanism(const event *a, const event *b)
{
    return a->nodal == b->nodal &&
           (same_plane(a->mechanism, b->mechanism) ||
            (a->nodal && same_plane(a->mechanism, event_auxiliary_plane(b->mechanism))));
}

static bool same_rupture(const event *a, const event *b)
{
    return within(a->magnitude, b->magnitude, TRIVIAL_MAGNITUDE) &&
           within(a->depth_km, b->depth_km, TRIVIAL_DEPTH_KM) &&
           within(a->centroid.depth_km, b->centroid.depth_km, TRIVIAL_DEPTH_KM) &&
           same_place(a->longitude, a->latitude, b->longitude, b->latitude) &&
           same_place(a->centroid.longitude, a->centroid.latitude, b->centroid.longitude,
                      b->centroid.latitude) &&
           same_mechanism(a, b);
}

/* All that must be equal exactly; so is any field that events gain later. */
static json_t *exact_part(const event *e)
{
    static const char *const others[] = {"id",       "place",     "notes",         "time",
                                         "latitude", "longitude", "depth_km",      "magnitude",
                                         "centroid", "mechanism", "magnitude_type"};
    json_t *json = event_to_json(e);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        json_object_del(json, others[i]);
    return json;
}

bool triage_is_trivial(const event *before, const event *after)
{
    bool rupture_is_given =
        after->fault_count > 0 || after->correction.fault_count > 0 || after->uplift;
    if (!within(before->time_s, after->time_s, TRIVIAL_TIME_S) ||
        !(rupture_is_given || same_rupture(before, after)))
        return false;
    json_t *a = exact_part(before), *b = exact_part(after);
    bool same = json_equal(a, b); /* false without memory, and then the forecast is run */
    json_decref(a);
    json_decref(b);
    return same;
}
