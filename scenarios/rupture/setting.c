#include "scenarios/rupture/setting.h"

#include "solver/earth.h"

/* Shallow, because that is the worst case, and where most earthquakes are. */
static const double USUAL_DEPTH_KM = 15.0;

/* A first location is off by tens of kilometres, and its depth is often a default. A hypocentre
 * this far seaward of the trench, behind the locked zone or under the interface may yet be on it.
 */
static const double SEAWARD_KM = 30.0, BEHIND_KM = 60.0, BELOW_KM = 30.0;

/* From this magnitude, a rupture is so large that its hypocentre may be twice as far out. */
static const double GREAT_MAGNITUDE = 8.5;

/* Deeper than this, an earthquake in a subduction zone is inside the slab. */
static const double SLAB_DEPTH_KM = 50.0;

/* A thrust is the interface if its plane is within this angle of it. */
static const double SAME_PLANE_DEG = 25.0, SAME_STRIKE_DEG = 50.0;

/* A plate boundary further away than this says nothing of a fault. */
static const double NEAR_BOUNDARY_KM = 400.0;

typedef struct {
    bool in_zone;
    zone_position position;
    interface_point below;
    bool on_interface; /* for all that its place can tell */
    plate_boundary boundary;
} surroundings;

static surroundings look_around(const setting *s, double magnitude)
{
    surroundings near = {.boundary = plates_nearest_boundary(s->centre)};
    near.in_zone = plates_find_zone(s->centre, s->depth_km, &near.position);
    if (!near.in_zone)
        return near;
    double inland_km = near.position.inland_km, slack = magnitude >= GREAT_MAGNITUDE ? 2.0 : 1.0;
    near.below = plates_interface_at(&near.position.zone, near.position.along_km, inland_km);
    interface_point locked = plates_interface_at(&near.position.zone, near.position.along_km,
                                                 fmin(inland_km, near.below.width_km));
    near.on_interface = inland_km > -slack * SEAWARD_KM &&
                        inland_km < near.below.width_km + slack * BEHIND_KM &&
                        s->depth_km < locked.depth_km + slack * BELOW_KM;
    return near;
}

static double angle_apart_deg(double a_deg, double b_deg)
{
    return fabs(longitude_near(a_deg - b_deg, 0.0));
}

static setting_kind kind_of_rake(double rake_deg)
{
    double up = sin(RADIANS_PER_DEGREE * rake_deg);
    return up >= M_SQRT1_2    ? SETTING_REVERSE
           : up <= -M_SQRT1_2 ? SETTING_NORMAL
                              : SETTING_STRIKE_SLIP;
}

static bool is_interface(event_plane plane, const interface_point *p)
{
    double dip = RADIANS_PER_DEGREE * plane.dip_deg, own_dip = RADIANS_PER_DEGREE * p->dip_deg;
    double turn_deg = angle_apart_deg(plane.strike_deg, p->strike_deg);
    double cosine =
        cos(dip) * cos(own_dip) + sin(dip) * sin(own_dip) * cos(RADIANS_PER_DEGREE * turn_deg);
    /* A gentle plane's strike is poorly known, so the way that it slips is what counts. */
    double rake_there = RADIANS_PER_DEGREE * (plane.rake_deg + p->strike_deg - plane.strike_deg);
    return cosine > cos(RADIANS_PER_DEGREE * SAME_PLANE_DEG) && turn_deg < SAME_STRIKE_DEG &&
           sin(rake_there) > 0.3;
}

static void lay_on_interface(setting *s, const surroundings *near, double rake_deg)
{
    s->kind = SETTING_INTERFACE;
    s->position = near->position;
    s->plane = (event_plane){near->below.strike_deg, near->below.dip_deg, rake_deg};
}

static void assume_mechanism(setting *s, const surroundings *near, sentences *said)
{
    const char *zone = near->position.zone.name;
    const plate_boundary boundary = near->boundary;
    if (near->on_interface) {
        lay_on_interface(s, near, 90.0);
        sentences_add(said, "No mechanism is known; a thrust on the %s plate interface is assumed.",
                      zone);
        return;
    }
    s->kind = SETTING_REVERSE;
    s->plane =
        (event_plane){near->in_zone ? near->below.strike_deg : boundary.trend_deg, 45.0, 90.0};
    const char *why = "along the nearest plate boundary";
    if (near->in_zone && s->depth_km > SLAB_DEPTH_KM) {
        s->kind = SETTING_INTRASLAB;
        why = "inside the slab, along the trench";
    } else if (near->in_zone && near->position.inland_km < 0.0) {
        s->plane.rake_deg = -90.0;
        why = "in the outer rise, along the trench";
    } else if (boundary.distance_km < NEAR_BOUNDARY_KM) {
        s->plane.strike_deg = boundary.trend_deg;
        s->plane.rake_deg = boundary.motion == PLATES_OPENING ? -90.0 : 90.0;
    } else {
        why = "parallel to the nearest plate boundary, which is too far away to be a good guide";
    }
    if (s->plane.rake_deg < 0.0)
        s->kind = SETTING_NORMAL;
    sentences_add(
        said,
        "No mechanism is known; the worst plausible one is assumed: a %s fault dipping 45 "
        "degrees and striking %.0f, %s.",
        s->plane.rake_deg < 0.0 ? "normal" : "reverse", s->plane.strike_deg, why);
}

/* Of two nodal planes off the interface. Thrusts dip gently and normal faults steeply, as Anderson
 * has it; a strike-slip fault follows a boundary that slides, or else is the steeper. */
static event_plane likelier_plane(event_plane a, event_plane b, const surroundings *near,
                                  const char **why)
{
    event_plane steep = a.dip_deg > b.dip_deg ? a : b, gentle = a.dip_deg > b.dip_deg ? b : a;
    setting_kind kind = kind_of_rake(steep.rake_deg);
    if (kind == SETTING_STRIKE_SLIP && near->boundary.motion == PLATES_SLIDING &&
        near->boundary.distance_km < NEAR_BOUNDARY_KM) {
        double trend_deg = 2.0 * near->boundary.trend_deg;
        *why = "follows the plate boundary";
        return angle_apart_deg(2.0 * a.strike_deg, trend_deg) <
                       angle_apart_deg(2.0 * b.strike_deg, trend_deg)
                   ? a
                   : b;
    }
    *why = kind == SETTING_REVERSE ? "is the gentler" : "is the steeper";
    return kind == SETTING_REVERSE ? gentle : steep;
}

static void choose_plane(const event *e, setting *s, const surroundings *near, sentences *said)
{
    const event_plane planes[2] = {e->mechanism, event_auxiliary_plane(e->mechanism)};
    /* Even unasked, a very steep thrust is taken for the other plane of an interface earthquake. */
    int count = e->nodal || planes[0].dip_deg > 60.0 ? 2 : 1;
    for (int k = 0; near->on_interface && k < count; k++) {
        if (!is_interface(planes[k], &near->below))
            continue;
        double turn_deg = near->below.strike_deg - planes[k].strike_deg;
        lay_on_interface(s, near, longitude_near(planes[k].rake_deg + turn_deg, 0.0));
        sentences_add(said,
                      "The nodal plane of strike %.0f and dip %.0f matches the %s plate interface, "
                      "so the rupture follows that, slipping the same way.",
                      planes[k].strike_deg, planes[k].dip_deg, near->position.zone.name);
        return;
    }
    const char *why = "was given";
    s->plane = e->nodal ? likelier_plane(planes[0], planes[1], near, &why) : planes[0];
    bool in_slab = near->in_zone && s->depth_km > SLAB_DEPTH_KM;
    s->kind = in_slab ? SETTING_INTRASLAB : kind_of_rake(s->plane.rake_deg);
    sentences_add(said,
                  "The fault is the nodal plane of strike %.0f, dip %.0f and rake %.0f, which %s.",
                  s->plane.strike_deg, s->plane.dip_deg, s->plane.rake_deg, why);
}

setting setting_of_event(const event *e, sentences *said)
{
    setting s = {.centre = {e->longitude, e->latitude},
                 .depth_km = isnan(e->centroid.depth_km) ? e->depth_km : e->centroid.depth_km};
    if (!isnan(e->centroid.latitude))
        s.centre = (mesh_point){e->centroid.longitude, e->centroid.latitude};
    else
        sentences_add(said, "No centroid is known; the rupture is centred on the epicentre, though "
                            "it may have run to one side.");
    if (isnan(s.depth_km)) {
        s.depth_km = USUAL_DEPTH_KM;
        sentences_add(said, "No depth is known; a shallow %.0f km is assumed.", s.depth_km);
    }
    surroundings near = look_around(&s, e->magnitude);
    if (isnan(e->mechanism.strike_deg))
        assume_mechanism(&s, &near, said);
    else
        choose_plane(e, &s, &near, said);
    return s;
}
