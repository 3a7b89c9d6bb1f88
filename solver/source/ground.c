#include "solver/source/ground.h"

#include <stdlib.h>

#include "solver/earth.h"
#include "solver/source/okada.h"

enum { SIDE = 4, NODES = OKADA_LANES };

static const double EARTH_RADIUS_KM = EARTH_RADIUS_M / 1e3;
static const double CHEBYSHEV[SIDE] = {-0.9238795325, -0.3826834324, 0.3826834324, 0.9238795325};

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
    int threads;
    double finest_km;
    tile root;
};

/* Sixteen places, as offsets from one among them so that floats hold them well. */
typedef struct {
    vector centre;
    float x[NODES], y[NODES], z[NODES];
} cluster;

static inline double dot(vector a, vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vector minus(vector a, vector b)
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
                         int threads, ground **out, tsu_error *err)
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
    g->threads = threads;
    for (size_t k = 0; k < count; k++)
        if (faults[k].slip_m != 0.0)
            slipping[g->count++] = dislocation_of(&faults[k], coordinates);
    *out = g;
    return TSU_OK;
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

static inline double positive_part(double x)
{
    return 0.5 * (x + fabs(x));
}

/* The square of the distance from a fault to the surface within radius_km of a place, or less. */
static inline double clearance_km2(const dislocation *d, vector place, double radius_km)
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

static inline bool beyond_horizon(const dislocation *d, vector place, double radius_km)
{
    vector offset = minus(place, d->centre);
    return dot(offset, offset) > (HORIZON_KM + radius_km) * (HORIZON_KM + radius_km);
}

/* One fault's displacement, by the cheapest formula that holds at that clearance. */
static inline __attribute__((always_inline)) void displace(const dislocation *d, const cluster *c,
                                                           double clearance2, okada_motion *u)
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

/* Lagrange's weights of the four nodes at a place from -1 to 1. */
static inline void lagrange(float t, float w[SIDE])
{
    const float a = (float)CHEBYSHEV[3], b = (float)CHEBYSHEV[2], gap = 2.0f * (a * a - b * b);
    float outer = (t * t - b * b) * (1.0f / (a * gap)),
          inner = (a * a - t * t) * (1.0f / (b * gap));
    w[0] = outer * (a - t);
    w[1] = inner * (b - t);
    w[2] = inner * (b + t);
    w[3] = outer * (a + t);
}

OKADA_VECTORISED
static void add_interpolated(const ground_motion *nodes, float x, float y, float weight,
                             ground_motion *restrict sum)
{
    float wx[SIDE], wy[SIDE];
    lagrange(x, wx);
    lagrange(y, wy);
#pragma omp simd
    for (int k = 0; k < KEYFRAMES_MAX; k++) {
        float east = 0.0f, north = 0.0f, up = 0.0f;
#pragma GCC unroll 16
        for (int n = 0; n < NODES; n++) {
            float w = wx[n % SIDE] * wy[n / SIDE];
            east += w * nodes[n].east[k];
            north += w * nodes[n].north[k];
            up += w * nodes[n].up[k];
        }
        sum->east[k] += weight * east;
        sum->north[k] += weight * north;
        sum->up[k] += weight * up;
    }
}

/* Adds the faults whose field is smooth over the tile, and lists the others. Returns how many. */
OKADA_VECTORISED
static int32_t add_far_faults(const ground *g, tile *t, const int32_t *faults, int32_t count,
                              int32_t *near)
{
    mesh_point at[NODES];
    for (int n = 0; n < NODES; n++)
        at[n] = (mesh_point){t->centre.x + t->half.x * CHEBYSHEV[n % SIDE],
                             t->centre.y + t->half.y * CHEBYSHEV[n / SIDE]};
    const cluster nodes = cluster_of(g, t->centre, at);
    const double radius_km = 0.6 * t->size_km, smooth_km = 0.7 * t->size_km;
    ground_motion *restrict sum = t->nodes;
    int32_t near_count = 0;
    for (int32_t f = 0; f < count; f++) {
        const dislocation *d = &g->faults[faults[f]];
        if (beyond_horizon(d, nodes.centre, t->size_km))
            continue;
        double clearance2 = clearance_km2(d, nodes.centre, radius_km);
        if (clearance2 < smooth_km * smooth_km && t->size_km > g->finest_km) {
            near[near_count++] = faults[f];
            continue;
        }
        okada_motion u;
        float east[NODES], north[NODES];
        displace(d, &nodes, clearance2, &u);
#pragma omp simd
        for (int n = 0; n < NODES; n++) {
            east[n] = d->sin_strike * u.x[n] - d->cos_strike * u.y[n];
            north[n] = d->cos_strike * u.x[n] + d->sin_strike * u.y[n];
        }
        for (int n = 0; n < NODES; n++) {
#pragma omp simd
            for (int k = 0; k < KEYFRAMES_MAX; k++) {
                sum[n].east[k] += east[n] * d->progress[k];
                sum[n].north[k] += north[n] * d->progress[k];
                sum[n].up[k] += u.z[n] * d->progress[k];
            }
        }
    }
    return near_count;
}

/* Gives a tile's sum to four children. False when memory runs out. */
static bool split(tile *t)
{
    t->children = calloc(4, sizeof *t->children);
    for (int k = 0; t->children && k < 4; k++) {
        tile *child = &t->children[k];
        double x = k & 1 ? 0.5 : -0.5, y = k & 2 ? 0.5 : -0.5;
        child->centre = (mesh_point){t->centre.x + x * t->half.x, t->centre.y + y * t->half.y};
        child->half = (mesh_point){0.5 * t->half.x, 0.5 * t->half.y};
        child->size_km = 0.5 * t->size_km;
        child->nodes = calloc(NODES, sizeof *child->nodes);
        if (!child->nodes)
            return false;
        for (int n = 0; n < NODES; n++)
            add_interpolated(t->nodes, (float)(x + 0.5 * CHEBYSHEV[n % SIDE]),
                             (float)(y + 0.5 * CHEBYSHEV[n / SIDE]), 1.0f, &child->nodes[n]);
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
    bool ok = near_count == 0 || split(t), filled[4] = {true, true, true, true};
    for (int k = 0; ok && near_count > 0 && k < 4; k++) {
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
                     .nodes = calloc(NODES, sizeof *g->root.nodes)};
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

static const tile *leaf_at(const ground *g, mesh_point at)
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

static float within_tile(double offset, double half)
{
    float t = (float)offset / (float)half;
    return t < -1.0f ? -1.0f : t > 1.0f ? 1.0f : t;
}

void ground_add(const ground *g, mesh_point at, float weight, ground_motion *sum)
{
    const tile *t = leaf_at(g, at);
    add_interpolated(t->nodes, within_tile(at.x - t->centre.x, t->half.x),
                     within_tile(at.y - t->centre.y, t->half.y), weight, sum);
}
