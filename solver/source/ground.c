#include "solver/source/ground.h"

#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"
#include "solver/source/okada.h"

enum { NODES = OKADA_LANES };

static const double EARTH_RADIUS_KM = EARTH_RADIUS_M / 1e3;

/* Chebyshev's nodes, by rows from the south-west. */
#define FAR 0.92387953f
#define NEAR 0.38268343f
// clang-format off
static const float NODE_X[NODES] = {-FAR, -NEAR, NEAR, FAR,   -FAR, -NEAR, NEAR, FAR,
                                    -FAR, -NEAR, NEAR, FAR,   -FAR, -NEAR, NEAR, FAR};
static const float NODE_Y[NODES] = {-FAR, -FAR, -FAR, -FAR,   -NEAR, -NEAR, -NEAR, -NEAR,
                                    NEAR, NEAR, NEAR, NEAR,   FAR, FAR, FAR, FAR};
// clang-format on

/* A bicubic follows a fault's field over a tile that is this many of its sizes clear of it. */
static const double SMOOTH = 0.85;

/* A half-space says nothing of use about ground this far round the globe. */
static const double HORIZON_KM = 4000.0;

typedef struct {
    double x, y, z;
} vector;

/* A fault in space, in kilometres. */
typedef struct {
    okada_fault okada;
    vector centre, along, left; /* above its centroid: Okada's origin and axes */
    double start_s, rise_s;
    float sin_strike, cos_strike;
    float progress[KEYFRAMES_MAX]; /* how much of its slip each frame holds */
} dislocation;

typedef struct tile tile;
struct tile {
    mesh_point centre, half; /* in the mesh's coordinates */
    double size_km;
    tile *children;       /* four, from the south-west by rows; or NULL, and then */
    ground_motion *nodes; /* by rows from the south-west */
};

struct ground {
    mesh_coordinates coordinates;
    dislocation *faults;
    int32_t count;
    bool sideways;
    int threads;
    double finest_km;
    tile root;
};

/* Sixteen places, as offsets from one among them so that floats hold them well. */
typedef struct {
    vector centre;
    float x[NODES], y[NODES], z[NODES];
} cluster;

OKADA_INLINE double dot(vector a, vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

OKADA_INLINE vector minus(vector a, vector b)
{
    return (vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static vector blend(double a, vector u, double b, vector v)
{
    return (vector){a * u.x + b * v.x, a * u.y + b * v.y, a * u.z + b * v.z};
}

static vector in_space(mesh_coordinates coordinates, mesh_point at)
{
    if (coordinates == MESH_CARTESIAN)
        return (vector){at.x / 1e3, at.y / 1e3, 0.0};
    double lon = RADIANS_PER_DEGREE * at.x, lat = RADIANS_PER_DEGREE * at.y;
    double ring_km = EARTH_RADIUS_KM * cos(lat);
    return (vector){ring_km * cos(lon), ring_km * sin(lon), EARTH_RADIUS_KM * sin(lat)};
}

static dislocation dislocation_of(const fault *f, mesh_coordinates coordinates)
{
    double dip = RADIANS_PER_DEGREE * f->dip_deg, rake = RADIANS_PER_DEGREE * f->rake_deg;
    double s = sin(RADIANS_PER_DEGREE * f->strike_deg), c = cos(RADIANS_PER_DEGREE * f->strike_deg);
    dislocation d = {.okada = {f->length_km, f->width_km, f->depth_km, sin(dip), cos(dip),
                               f->slip_m * cos(rake), f->slip_m * sin(rake), 0.0},
                     .centre = in_space(coordinates, f->at),
                     .start_s = f->start_s,
                     .rise_s = f->rise_s,
                     .sin_strike = (float)s,
                     .cos_strike = (float)c};
    vector east = {1.0, 0.0, 0.0}, north = {0.0, 1.0, 0.0};
    if (coordinates == MESH_GEOGRAPHIC) {
        double lon = RADIANS_PER_DEGREE * f->at.x, lat = RADIANS_PER_DEGREE * f->at.y;
        east = (vector){-sin(lon), cos(lon), 0.0};
        north = (vector){-sin(lat) * cos(lon), -sin(lat) * sin(lon), cos(lat)};
    }
    d.along = blend(s, east, c, north);
    d.left = blend(-c, east, s, north);
    return d;
}

tsu_status ground_create(mesh_coordinates coordinates, const fault *faults, size_t count,
                         bool sideways, int threads, ground **out, tsu_error *err)
{
    ground *g = calloc(1, sizeof *g);
    dislocation *slipping = malloc((count + 1) * sizeof *slipping);
    *out = NULL;
    if (!g || !slipping) {
        free(g);
        free(slipping);
        return tsu_no_memory(err);
    }
    g->coordinates = coordinates;
    g->faults = slipping;
    g->sideways = sideways;
    g->threads = threads;
    for (size_t k = 0; k < count; k++)
        if (faults[k].slip_m != 0.0)
            slipping[g->count++] = dislocation_of(&faults[k], coordinates);
    *out = g;
    return TSU_OK;
}

/* All zeros, with each set of frames in a cache line of its own. */
static ground_motion *create_nodes(void)
{
    ground_motion *nodes = aligned_alloc(64, NODES * sizeof *nodes);
    return nodes ? memset(nodes, 0, NODES * sizeof *nodes) : NULL;
}

static void free_tile(tile *t)
{
    for (int k = 0; t->children && k < 4; k++)
        free_tile(&t->children[k]);
    free(t->children);
    free(t->nodes);
}

void ground_destroy(ground *g)
{
    if (!g)
        return;
    free_tile(&g->root);
    free(g->faults);
    free(g);
}

static cluster cluster_of(const ground *g, mesh_point centre, const mesh_point at[NODES])
{
    cluster c = {.centre = in_space(g->coordinates, centre)};
    for (int i = 0; i < NODES; i++) {
        vector offset = minus(in_space(g->coordinates, at[i]), c.centre);
        c.x[i] = (float)offset.x;
        c.y[i] = (float)offset.y;
        c.z[i] = (float)offset.z;
    }
    return c;
}

OKADA_INLINE double positive_part(double x)
{
    return 0.5 * (x + fabs(x));
}

/* The square of the distance from a fault to the surface within radius_km of a place, or less. */
OKADA_INLINE double clearance_km2(const dislocation *d, vector place, double radius_km)
{
    const okada_fault *f = &d->okada;
    vector offset = minus(place, d->centre);
    double x = positive_part(fabs(dot(offset, d->along)) - 0.5 * f->length - radius_km);
    double y = dot(offset, d->left);
    /* The nearest point of the dip line to the nearest of those places on its up-dip side. */
    double top_y = 0.5 * f->width * f->cos_dip;
    y += positive_part(top_y - y) - positive_part(top_y - y - radius_km) -
         (positive_part(y - top_y) - positive_part(y - top_y - radius_km));
    double up = y * f->cos_dip + f->depth * f->sin_dip, q = y * f->sin_dip - f->depth * f->cos_dip;
    double beyond = positive_part(fabs(up) - 0.5 * f->width);
    return x * x + q * q + beyond * beyond;
}

OKADA_INLINE bool beyond_horizon(const dislocation *d, vector place, double radius_km)
{
    vector offset = minus(place, d->centre);
    return dot(offset, offset) > (HORIZON_KM + radius_km) * (HORIZON_KM + radius_km);
}

/* One fault's displacement, by the cheapest formula that holds at that clearance. */
OKADA_INLINE void displace(const dislocation *d, const cluster *c, double clearance2,
                           okada_motion *u)
{
    vector offset = minus(c->centre, d->centre);
    const float x0 = (float)dot(offset, d->along), y0 = (float)dot(offset, d->left);
    const float along[3] = {(float)d->along.x, (float)d->along.y, (float)d->along.z};
    const float left[3] = {(float)d->left.x, (float)d->left.y, (float)d->left.z};
    okada_places at;
#pragma omp simd
    for (int i = 0; i < NODES; i++) {
        at.x[i] = x0 + c->x[i] * along[0] + c->y[i] * along[1] + c->z[i] * along[2];
        at.y[i] = y0 + c->x[i] * left[0] + c->y[i] * left[1] + c->z[i] * left[2];
    }
    double size = d->okada.length > d->okada.width ? d->okada.length : d->okada.width;
    if (clearance2 < 1.5 * 1.5 * size * size)
        okada_rectangle(&d->okada, &at, u);
    else
        okada_points(&d->okada, clearance2 < 5.0 * 5.0 * size * size ? 2 : 1, &at, u);
}

double ground_peak_on_circle_m(const ground *g, mesh_point centre, double radius_km)
{
    mesh_point at[NODES];
    for (int i = 0; i < NODES; i++)
        at[i] = place_towards(g->coordinates, centre, 360.0 * i / NODES, radius_km);
    cluster circle = cluster_of(g, centre, at);
    float up[NODES] = {0};
    for (const dislocation *d = g->faults; d < g->faults + g->count; d++) {
        vector offset = minus(circle.centre, d->centre);
        double gap = positive_part(radius_km - sqrt(dot(offset, offset)) - d->okada.length);
        okada_motion u;
        displace(d, &circle, gap * gap, &u);
        for (int i = 0; i < NODES; i++)
            up[i] += u.z[i];
    }
    double peak = 0.0;
    for (int i = 0; i < NODES; i++)
        peak = fmax(peak, fabsf(up[i]));
    return peak;
}

/* Lagrange's cubic that is 1 at a node and 0 at the other three, which are -node and +-other. */
OKADA_INLINE float lagrange(float t, float node)
{
    const float node2 = node * node, other2 = 1.0f - node2; /* as cos^2 + sin^2 = 1 */
    return (t * t - other2) * (t + node) * (0.5f / (node * (node2 - other2)));
}

/* Adds to the nodes' weights those that interpolate at a place in a tile, from -1 to 1. */
OKADA_INLINE void add_weights(float x, float y, float weight, float *restrict weights)
{
#pragma omp simd
    for (int n = 0; n < NODES; n++)
        weights[n] += weight * lagrange(x, NODE_X[n]) * lagrange(y, NODE_Y[n]);
}

OKADA_INLINE void add_frames(float weight, const float *frames, float *restrict sum)
{
#pragma omp simd
    for (int k = 0; k < KEYFRAMES_MAX; k++)
        sum[k] += weight * frames[k];
}

OKADA_INLINE void add_nodes(const ground *g, const tile *t, const float weights[NODES],
                            ground_motion *restrict sum)
{
    const ground_motion *nodes = t->nodes;
#pragma GCC unroll 16
    for (int n = 0; n < NODES; n++)
        add_frames(weights[n], nodes[n].up, sum->up);
    if (!g->sideways)
        return;
#pragma GCC unroll 16
    for (int n = 0; n < NODES; n++) {
        add_frames(weights[n], nodes[n].east, sum->east);
        add_frames(weights[n], nodes[n].north, sum->north);
    }
}

OKADA_INLINE void add_fault(const ground *g, const dislocation *d, const okada_motion *u,
                            ground_motion *restrict nodes)
{
#pragma GCC unroll 16
    for (int n = 0; n < NODES; n++)
        add_frames(u->z[n], d->progress, nodes[n].up);
    if (!g->sideways)
        return;
    float east[NODES], north[NODES];
#pragma omp simd
    for (int n = 0; n < NODES; n++) {
        east[n] = d->sin_strike * u->x[n] - d->cos_strike * u->y[n];
        north[n] = d->cos_strike * u->x[n] + d->sin_strike * u->y[n];
    }
#pragma GCC unroll 16
    for (int n = 0; n < NODES; n++) {
        add_frames(east[n], d->progress, nodes[n].east);
        add_frames(north[n], d->progress, nodes[n].north);
    }
}

/* Adds the faults whose field is smooth over the tile, and lists the others. Returns how many. */
OKADA_VECTORISED
static int32_t add_far_faults(const ground *g, tile *t, const int32_t *faults, int32_t count,
                              int32_t *near)
{
    mesh_point at[NODES];
    for (int n = 0; n < NODES; n++)
        at[n] =
            (mesh_point){t->centre.x + t->half.x * NODE_X[n], t->centre.y + t->half.y * NODE_Y[n]};
    const cluster nodes = cluster_of(g, t->centre, at);
    const double radius_km = 0.6 * t->size_km;
    int32_t near_count = 0;
    for (int32_t f = 0; f < count; f++) {
        const dislocation *d = &g->faults[faults[f]];
        if (beyond_horizon(d, nodes.centre, t->size_km))
            continue;
        double clearance2 = clearance_km2(d, nodes.centre, radius_km);
        if (clearance2 < SMOOTH * SMOOTH * t->size_km * t->size_km && t->size_km > g->finest_km) {
            near[near_count++] = faults[f];
            continue;
        }
        okada_motion u;
        displace(d, &nodes, clearance2, &u);
        add_fault(g, d, &u, t->nodes);
    }
    return near_count;
}

/* Gives a tile's sum to four children. False when memory runs out. */
OKADA_VECTORISED
static bool split(const ground *g, tile *t)
{
    t->children = calloc(4, sizeof *t->children);
    for (int k = 0; t->children && k < 4; k++) {
        tile *child = &t->children[k];
        double x = k & 1 ? 0.5 : -0.5, y = k & 2 ? 0.5 : -0.5;
        child->centre = (mesh_point){t->centre.x + x * t->half.x, t->centre.y + y * t->half.y};
        child->half = (mesh_point){0.5 * t->half.x, 0.5 * t->half.y};
        child->size_km = 0.5 * t->size_km;
        child->nodes = create_nodes();
        if (!child->nodes)
            return false;
        for (int n = 0; n < NODES; n++) {
            float weights[NODES] = {0};
            add_weights((float)(x + 0.5 * NODE_X[n]), (float)(y + 0.5 * NODE_Y[n]), 1.0f, weights);
            add_nodes(g, t, weights, &child->nodes[n]);
        }
    }
    free(t->nodes);
    t->nodes = NULL;
    return t->children != NULL;
}

/* Each tile is summed by one thread in the faults' order, so threads cannot change the result. */
static bool fill(const ground *g, tile *t, const int32_t *faults, int32_t count)
{
    int32_t *near = malloc(((size_t)count + 1) * sizeof *near);
    if (!near)
        return false;
    int32_t near_count = add_far_faults(g, t, faults, count, near);
    bool ok = near_count == 0 || split(g, t), filled[4] = {true, true, true, true};
    for (int k = 0; ok && t->children && k < 4; k++) {
#pragma omp task shared(filled) if (t->size_km > 4.0 * g->finest_km)
        filled[k] = fill(g, &t->children[k], near, near_count);
    }
#pragma omp taskwait
    free(near);
    return ok && filled[0] && filled[1] && filled[2] && filled[3];
}

tsu_status ground_cover(ground *g, mesh_bounds box, double finest_km, const keyframe_times *times,
                        tsu_error *err)
{
    /* Square where the box is widest, and a power of two times the finest tile. */
    mesh_point km = {1e-3, 1e-3};
    if (g->coordinates == MESH_GEOGRAPHIC) {
        double widest_deg = fmax(0.0, fmax(box.south, -box.north));
        km.y = EARTH_RADIUS_KM * RADIANS_PER_DEGREE;
        km.x = km.y * cos(RADIANS_PER_DEGREE * widest_deg);
    }
    double size_km = finest_km;
    while (size_km < fmax(km.x * (box.east - box.west), km.y * (box.north - box.south)))
        size_km *= 2.0;
    g->finest_km = finest_km;
    g->root = (tile){.centre = {0.5 * (box.west + box.east), 0.5 * (box.south + box.north)},
                     .half = {0.5 * size_km / km.x, 0.5 * size_km / km.y},
                     .size_km = size_km,
                     .nodes = create_nodes()};
    int32_t *all = malloc(((size_t)g->count + 1) * sizeof *all);
    bool ok = all && g->root.nodes;
    if (ok) {
        for (int32_t f = 0; f < g->count; f++) {
            dislocation *d = &g->faults[f];
            keyframes_progress(times, d->start_s, d->rise_s, d->progress);
            all[f] = f;
        }
#pragma omp parallel num_threads(g->threads)
#pragma omp single
        ok = fill(g, &g->root, all, g->count);
    }
    free(all);
    return ok ? TSU_OK : tsu_no_memory(err);
}

OKADA_INLINE const tile *leaf_at(const ground *g, mesh_point at)
{
    const tile *t = &g->root;
    while (t->children)
        t = &t->children[(at.x > t->centre.x) + 2 * (at.y > t->centre.y)];
    return t;
}

double ground_detail_km(const ground *g, mesh_point at)
{
    return leaf_at(g, at)->size_km;
}

OKADA_INLINE float within_tile(double offset, double half)
{
    float t = (float)offset / (float)half;
    t = t < -1.0f ? -1.0f : t;
    return t > 1.0f ? 1.0f : t;
}

/* Samples in one tile share its nodes, so only their weights are summed until the tile changes. */
OKADA_VECTORISED
void ground_sum(const ground *g, const ground_sample *samples, int count,
                ground_motion *restrict out)
{
    *out = (ground_motion){0};
    for (const ground_sample *s = samples, *end = samples + count; s < end;) {
        const tile *t = leaf_at(g, s->at);
        float weights[NODES] = {0};
        do {
            add_weights(within_tile(s->at.x - t->centre.x, t->half.x),
                        within_tile(s->at.y - t->centre.y, t->half.y), s->weight, weights);
        } while (++s < end && fabs(s->at.x - t->centre.x) <= t->half.x &&
                 fabs(s->at.y - t->centre.y) <= t->half.y);
        add_nodes(g, t, weights, out);
    }
}
