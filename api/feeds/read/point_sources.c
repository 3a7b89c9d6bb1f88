/* A finite rupture written as many point sources, each a record under the same hypocentre. */
#include <math.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/tensor.h"
#include "solver/earth.h"

typedef struct {
    double r, t, p; /* up, south and east */
} vector;

static vector from_first(const feed_report *first, const feed_report *other)
{
    const feed_origin *a = &first->mechanism.centroid, *b = &other->mechanism.centroid;
    const double degree_km = 1e-3 * EARTH_RADIUS_M * RADIANS_PER_DEGREE;
    return (vector){a->depth_km - b->depth_km, degree_km * (a->latitude - b->latitude),
                    degree_km * cos(RADIANS_PER_DEGREE * a->latitude) *
                        longitude_near(b->longitude - a->longitude, 0.0)};
}

static double length(vector v)
{
    return sqrt(v.r * v.r + v.t * v.t + v.p * v.p);
}

/* Of the plane that the points lie on; not a number if they are on one line. */
static vector find_normal(const feed_report *points, size_t count)
{
    vector longest = {0}, normal = {0};
    for (size_t k = 1; k < count; k++)
        if (length(from_first(points, &points[k])) > length(longest))
            longest = from_first(points, &points[k]);
    for (size_t k = 1; k < count; k++) {
        const vector a = longest, b = from_first(points, &points[k]);
        const vector cross = {a.t * b.p - a.p * b.t, a.p * b.r - a.r * b.p, a.r * b.t - a.t * b.r};
        normal = length(cross) > length(normal) ? cross : normal;
    }
    const double size =
        length(normal) > 0.02 * length(longest) * length(longest) ? length(normal) : NAN;
    return (vector){normal.r / size, normal.t / size, normal.p / size};
}

/* The share of a tensor that is slip on a plane: 1 if that is one of its nodal planes. */
static double shear_on(const double m[6], vector n)
{
    const vector traction = {m[0] * n.r + m[3] * n.t + m[4] * n.p,
                             m[3] * n.r + m[1] * n.t + m[5] * n.p,
                             m[4] * n.r + m[5] * n.t + m[2] * n.p};
    const double pressure = traction.r * n.r + traction.t * n.t + traction.p * n.p;
    return sqrt(fmax(0.0, pow(length(traction), 2) - pressure * pressure)) / tensor_moment(m);
}

/* Some programs write NN, EE, DD, NE, ND and ED under the labels Mrr to Mtp. */
static void check_axes(feed_report *sum, vector normal)
{
    double *m = sum->mechanism.tensor;
    const double turned[6] = {m[2], m[0], m[1], m[4], -m[5], -m[3]};
    if (shear_on(turned, normal) > 0.9 && shear_on(turned, normal) > shear_on(m, normal) + 0.1) {
        memcpy(m, turned, sizeof turned);
        feed_report_add_note(sum, "The tensors were read in north, east and down axes, since only "
                                  "so do they slip on the plane of their points.");
    }
}

static feed_report add_up(const feed_report *points, size_t count)
{
    feed_report sum = *points;
    feed_mechanism all = {.planes = {sum.mechanism.planes[0], sum.mechanism.planes[1]}};
    for (const feed_report *p = points; p < points + count; p++) {
        if (*p->problem)
            return *p;
        const feed_origin *at = &p->mechanism.centroid;
        const double moment_n_m = tensor_moment(p->mechanism.tensor),
                     share = moment_n_m / (all.moment_n_m += moment_n_m);
        all.centroid.time_s += share * (at->time_s - all.centroid.time_s);
        all.centroid.latitude += share * (at->latitude - all.centroid.latitude);
        all.centroid.longitude +=
            share * (longitude_near(at->longitude, sum.mechanism.centroid.longitude) -
                     all.centroid.longitude);
        all.centroid.depth_km += share * (at->depth_km - all.centroid.depth_km);
        for (int k = 0; k < 6; k++)
            all.tensor[k] += p->mechanism.tensor[k];
    }
    all.centroid.longitude = longitude_near(all.centroid.longitude, 0.0);
    sum.mechanism = all;
    feed_report_add_note(
        &sum, "%zu point sources under one hypocentre were added up to one earthquake.", count);
    check_axes(&sum, find_normal(points, count));
    return sum;
}

static bool same_origin(const feed_origin *a, const feed_origin *b)
{
    return a->time_s == b->time_s && a->latitude == b->latitude && a->longitude == b->longitude &&
           a->depth_km == b->depth_km;
}

void point_sources_join(feed_report_list *list)
{
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < list->count; first = end) {
        const feed_report *points = &list->items[first];
        /* A record that comes twice is a repeat, and no second source. */
        for (end++;
             end < list->count && same_origin(&points->origin, &list->items[end].origin) &&
             !same_origin(&points->mechanism.centroid, &list->items[end].mechanism.centroid);)
            end++;
        list->items[kept++] = end - first > 1 ? add_up(points, end - first) : *points;
    }
    list->count = kept;
}
