#include "scenarios/outlook/members.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "scenarios/outlook/range.h"
#include "scenarios/rupture/derive.h"
#include "solver/earth.h"

/* Standard deviations. Those of size, depth and slip are of their logarithms. */
typedef struct {
    const char *name;
    double magnitude, position_km, size, depth, slip, angle_deg;
} spread;

/* A first magnitude errs by about 0.2, and agencies' tensors differ by under 0.1. The scaling laws
 * scatter by about 0.15 in log10 of a length. */
static const spread FIRST_REPORT = {"a first report", 0.2, 20.0, 0.35, 0.4, 0.6, 12.0},
                    MOMENT_TENSOR = {"a moment tensor", 0.08, 15.0, 0.3, 0.25, 0.5, 6.0},
                    FINITE_FAULT = {"a finite fault", 0.05, 8.0, 0.0, 0.0, 0.25, 0.0};

/* A spread of 1 in the slip shifts this share of the moment between a rupture's halves. */
static const double BALANCE_PER_SLIP = 0.44;

/* Early magnitudes saturate. They lean upward from the first of these to the second, by the third.
 */
static const double LEANING_FROM = 7.0, LEANING_TO = 8.5, MOST_LEAN = 0.2;

/* Where no mechanism is known, these shares of members are a normal fault and a strike-slip one. */
static const double NORMAL_SHARE = 0.125, STRIKE_SLIP_SHARE = 0.0625;

typedef enum {
    MAGNITUDE,
    ALONG,
    EAST,
    NORTH,
    LENGTH,
    WIDTH,
    DEPTH,
    STYLE,
    STRIKE,
    DIP,
    RAKE,
    SLIP, /* and the next, one for each of SLIP_WAVES */
    SLIP_WAVES = 4,
    DIMENSIONS = SLIP + SLIP_WAVES
} dimension;

typedef struct {
    double share[DIMENSIONS], score[DIMENSIONS]; /* uniform, and normal */
} draw;

/* SplitMix64's finaliser (Steele, Lea and Flood 2014). */
static uint64_t scramble(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

/* A member's stratum is its rank in its batch by a random key. Later batches fall between the
 * earlier ones. */
static draw draw_member(int index, int count)
{
    const int batch = index / MEMBERS_BATCH, first = batch * MEMBERS_BATCH,
              size = count - first < MEMBERS_BATCH ? count - first : MEMBERS_BATCH;
    const double offset = 0.02 + 0.96 * fmod(0.5 + 0.618034 * batch, 1.0);
    draw d;
    for (uint64_t k = 0; k < DIMENSIONS; k++) {
        int rank = 0;
        for (int other = first; other < first + size; other++)
            rank += scramble((k + 1) << 32 | (uint32_t)other) <
                    scramble((k + 1) << 32 | (uint32_t)index);
        d.share[k] = (rank + offset) / size;
        d.score[k] = normal_score(d.share[k]);
    }
    return d;
}

static bool has_faults(const event *e)
{
    return e->fault_count || e->correction.fault_count;
}

static bool has_first_magnitude(const event *e)
{
    static const char *const FROM_TENSORS[] = {"", "mw", "mww", "mwc", "mwb", "mwr"};
    for (size_t k = 0; k < sizeof FROM_TENSORS / sizeof *FROM_TENSORS; k++)
        if (strcasecmp(e->magnitude_type, FROM_TENSORS[k]) == 0)
            return !has_faults(e) && isnan(e->mechanism.strike_deg);
    return !has_faults(e);
}

/* What the fit leaves unknown, on top of what any slip model does. */
static spread spread_after(const event_correction *c)
{
    spread s = FINITE_FAULT;
    s.name = "the buoys";
    s.magnitude = fmin(FIRST_REPORT.magnitude, hypot(s.magnitude, c->magnitude_sigma));
    s.slip = fmin(FIRST_REPORT.slip, hypot(s.slip, c->balance_sigma / BALANCE_PER_SLIP));
    return s;
}

static spread spread_of(const event *e)
{
    if (e->correction.fault_count)
        return spread_after(&e->correction);
    spread s = has_faults(e)                    ? FINITE_FAULT
               : isnan(e->mechanism.strike_deg) ? FIRST_REPORT
                                                : MOMENT_TENSOR;
    if (has_first_magnitude(e))
        s.magnitude = FIRST_REPORT.magnitude;
    return s;
}

static double lean_of(const event *e)
{
    double share = (e->magnitude - LEANING_FROM) / (LEANING_TO - LEANING_FROM);
    return has_first_magnitude(e) ? MOST_LEAN * fmax(0.0, fmin(1.0, share)) : 0.0;
}

/* A rupture seen from above: its middle, its mean plane, and how far its slip lies from the middle.
 */
typedef struct {
    mesh_point at;
    event_plane plane;
    double depth_km, along_km, across_km; /* the last two are standard deviations */
    double moment_n_m;
} extent;

static mesh_point place_in(const extent *x, mesh_coordinates coordinates, mesh_point at)
{
    if (coordinates == MESH_GEOGRAPHIC)
        at.x = longitude_near(at.x, x->at.x);
    mesh_point d = mesh_offset_m(&(mesh){.coordinates = coordinates}, x->at, at);
    double strike = RADIANS_PER_DEGREE * x->plane.strike_deg;
    return (mesh_point){1e-3 * (d.x * sin(strike) + d.y * cos(strike)),
                        1e-3 * (d.x * cos(strike) - d.y * sin(strike))};
}

static extent extent_of(const rupture *r, mesh_coordinates coordinates)
{
    const fault *end = r->faults + r->fault_count, *most = r->faults;
    extent x = {0};
    for (const fault *f = r->faults; f < end; f++) {
        x.moment_n_m += fault_moment_n_m(f);
        most = f->slip_m > most->slip_m ? f : most;
    }
    x.plane = (event_plane){most->strike_deg, most->dip_deg, most->rake_deg};
    for (const fault *f = r->faults; f < end; f++) {
        double share = fault_moment_n_m(f) / x.moment_n_m;
        x.at.x += share *
                  (coordinates == MESH_GEOGRAPHIC ? longitude_near(f->at.x, most->at.x) : f->at.x);
        x.at.y += share * f->at.y;
        x.depth_km += share * f->depth_km;
    }
    for (const fault *f = r->faults; f < end; f++) {
        double share = fault_moment_n_m(f) / x.moment_n_m;
        mesh_point km = place_in(&x, coordinates, f->at);
        x.along_km += share * (km.x * km.x + f->length_km * f->length_km / 12.0);
        x.across_km += share * (km.y * km.y + f->width_km * f->width_km / 12.0);
    }
    x.along_km = sqrt(x.along_km);
    x.across_km = sqrt(x.across_km);
    return x;
}

static mesh_point shifted(mesh_coordinates coordinates, mesh_point at, const spread *s,
                          const draw *d)
{
    return place_towards(coordinates, at,
                         atan2(d->score[EAST], d->score[NORTH]) / RADIANS_PER_DEGREE,
                         s->position_km * hypot(d->score[EAST], d->score[NORTH]));
}

static void vary_mechanism(event *e, const extent *best, const spread *s, const draw *d)
{
    event_plane *p = &e->mechanism;
    if (!isnan(p->strike_deg)) {
        p->strike_deg += s->angle_deg * d->score[STRIKE];
        p->dip_deg = fmax(2.0, fmin(90.0, p->dip_deg * exp(0.02 * s->angle_deg * d->score[DIP])));
        p->rake_deg += s->angle_deg * d->score[RAKE];
    } else if (d->share[STYLE] < NORMAL_SHARE + STRIKE_SLIP_SHARE) {
        double strike_deg = best->plane.strike_deg + s->angle_deg * d->score[STRIKE];
        *p = d->share[STYLE] < NORMAL_SHARE ? (event_plane){strike_deg, 50.0, -90.0}
                                            : (event_plane){strike_deg, 80.0, 10.0};
    }
}

static tsu_status derive_member(const event *e, const rupture *best, const spread *s, const draw *d,
                                double magnitude, rupture *out, tsu_error *err)
{
    const extent x = extent_of(best, MESH_GEOGRAPHIC);
    event other = *e;
    other.magnitude = magnitude;
    mesh_point at = {e->centroid.longitude, e->centroid.latitude};
    if (isnan(at.x)) /* a rupture may run either way, and its middle be two deviations off */
        at = place_towards(MESH_GEOGRAPHIC, (mesh_point){e->longitude, e->latitude},
                           x.plane.strike_deg, 4.0 * (d->share[ALONG] - 0.5) * x.along_km);
    at = shifted(MESH_GEOGRAPHIC, at, s, d);
    double depth_km = !isnan(e->centroid.depth_km) ? e->centroid.depth_km
                      : !isnan(e->depth_km)        ? e->depth_km
                                                   : x.depth_km;
    other.centroid.longitude = at.x;
    other.centroid.latitude = at.y;
    /* A deep earthquake's depth is as well known as a shallow one's. */
    other.centroid.depth_km = depth_km + fmin(depth_km, 40.0) * expm1(s->depth * d->score[DEPTH]);
    vary_mechanism(&other, &x, s, d);
    rupture_size size = {exp(s->size * d->score[LENGTH]), exp(s->size * d->score[WIDTH])};
    return rupture_derive_sized(&other, size, NULL, out, err);
}

/* Multiplies the slip by a smooth random field, a few waves long, and then sets its moment. */
static void roughen(rupture *r, mesh_coordinates coordinates, double sigma, const draw *d,
                    double moment_n_m)
{
    const extent x = extent_of(r, coordinates);
    const double *weight = &d->score[SLIP];
    double sum_n_m = 0.0;
    for (fault *f = r->faults; f < r->faults + r->fault_count; f++) {
        mesh_point km = place_in(&x, coordinates, f->at);
        double along = km.x / x.along_km, across = km.y / x.across_km;
        double field = weight[0] * sin(along) + weight[1] * sin(across) +
                       weight[2] * cos(2.0 * along) + weight[3] * cos(2.0 * across);
        f->slip_m *= exp(sigma * M_SQRT1_2 * field);
        f->start_s = f->rise_s = 0.0;
        sum_n_m += fault_moment_n_m(f);
    }
    for (fault *f = r->faults; f < r->faults + r->fault_count; f++)
        f->slip_m *= moment_n_m / sum_n_m;
}

tsu_status member_draw(const event *e, const rupture *best, mesh_coordinates coordinates, int index,
                       int count, rupture *out, tsu_error *err)
{
    const spread s = spread_of(e);
    const draw d = draw_member(index, count);
    const double change = lean_of(e) + s.magnitude * d.score[MAGNITUDE];
    /* No rupture has passed 9.6, but one that is reported to may. */
    const double magnitude = fmin(best->magnitude + change, fmax(9.6, best->magnitude + 0.1));
    *out = (rupture){0};
    tsu_status status = has_faults(e) ? rupture_copy(best, out, err)
                                      : derive_member(e, best, &s, &d, magnitude, out, err);
    if (status != TSU_OK)
        return status;
    for (size_t k = 0; has_faults(e) && k < out->fault_count; k++)
        out->faults[k].at = shifted(coordinates, out->faults[k].at, &s, &d);
    out->magnitude = magnitude;
    roughen(out, coordinates, s.slip, &d,
            extent_of(best, coordinates).moment_n_m *
                pow(10.0, 1.5 * (magnitude - best->magnitude)));
    return TSU_OK;
}

void members_describe(const event *e, int count, sentences *said)
{
    const spread s = spread_of(e);
    sentences_add(
        said,
        "The ranges are from %d ruptures that fit %s. Their magnitudes lean up by %.2f and "
        "spread by %.2f.",
        count, s.name, lean_of(e), s.magnitude);
}
