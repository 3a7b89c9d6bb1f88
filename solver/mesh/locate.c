/* A tree of bounding boxes over cells in Hilbert order. Unlike a grid of buckets, it stays quick
 * and small where cells of a few metres share a mesh with cells of kilometres. */
#include "solver/mesh/locate.h"

#include <stdlib.h>

#include "solver/earth.h"
#include "solver/mesh/order.h"

enum { FAN = 8, MAX_LEVELS = 12 };

/* How far outside a cell, as a share of its height, still counts as on its edge. */
static const double EDGE_TOLERANCE = 1e-9;

/* Box i of level 0 holds cells[FAN i ...]; of a higher level, those boxes of the level below. */
struct mesh_locator {
    const mesh *m;
    int32_t *cells;
    int levels;
    int32_t counts[MAX_LEVELS];
    mesh_bounds *boxes[MAX_LEVELS];
};

static mesh_bounds joined(mesh_bounds a, mesh_bounds b)
{
    return (mesh_bounds){fmin(a.west, b.west), fmax(a.east, b.east), fmin(a.south, b.south),
                         fmax(a.north, b.north)};
}

static mesh_bounds cell_box(const mesh *m, int32_t cell)
{
    mesh_bounds box = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (int k = 0; k < 3; k++) {
        mesh_point p = mesh_corner(m, cell, k);
        box = joined(box, (mesh_bounds){p.x, p.x, p.y, p.y});
    }
    double margin = EDGE_TOLERANCE * (box.east - box.west + box.north - box.south);
    return (mesh_bounds){box.west - margin, box.east + margin, box.south - margin,
                         box.north + margin};
}

static int32_t count_below(const mesh_locator *l, int level)
{
    return level > 0 ? l->counts[level - 1] : l->m->cell_count;
}

static bool add_level(mesh_locator *l)
{
    int level = l->levels++;
    int32_t below = count_below(l, level);
    l->counts[level] = (below + FAN - 1) / FAN;
    mesh_bounds *boxes = l->boxes[level] = calloc((size_t)l->counts[level], sizeof *boxes);
    for (int32_t i = 0; boxes && i < below; i++) {
        mesh_bounds box = level > 0 ? l->boxes[level - 1][i] : cell_box(l->m, l->cells[i]);
        boxes[i / FAN] = i % FAN ? joined(boxes[i / FAN], box) : box;
    }
    return boxes != NULL;
}

tsu_status mesh_locator_create(const mesh *m, mesh_locator **out, tsu_error *err)
{
    *out = NULL;
    mesh_locator *l = calloc(1, sizeof *l);
    if (!l)
        return tsu_no_memory(err);
    l->m = m;
    l->cells = mesh_hilbert_order(m);
    bool built = l->cells && add_level(l);
    while (built && l->counts[l->levels - 1] > 1)
        built = add_level(l);
    if (!built) {
        mesh_locator_destroy(l);
        return tsu_no_memory(err);
    }
    *out = l;
    return TSU_OK;
}

void mesh_locator_destroy(mesh_locator *locator)
{
    if (!locator)
        return;
    for (int level = 0; level < locator->levels; level++)
        free(locator->boxes[level]);
    free(locator->cells);
    free(locator);
}

static bool cell_holds(const mesh *m, int32_t cell, mesh_point p)
{
    double side[3];
    for (int k = 0; k < 3; k++) {
        mesh_point a = mesh_corner(m, cell, k), b = mesh_corner(m, cell, k + 1);
        side[k] = (b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x);
    }
    double least = -EDGE_TOLERANCE * (side[0] + side[1] + side[2]);
    return side[0] >= least && side[1] >= least && side[2] >= least;
}

// NOLINTNEXTLINE(misc-no-recursion): at most MAX_LEVELS deep
static int32_t find_below(const mesh_locator *l, int level, int32_t index, mesh_point p)
{
    if (level < 0)
        return cell_holds(l->m, l->cells[index], p) ? l->cells[index] : -1;
    mesh_bounds box = l->boxes[level][index];
    if (!(p.x >= box.west && p.x <= box.east && p.y >= box.south && p.y <= box.north))
        return -1;
    int32_t cell = -1;
    for (int32_t i = FAN * index; cell < 0 && i < FAN * (index + 1) && i < count_below(l, level);
         i++)
        cell = find_below(l, level - 1, i, p);
    return cell;
}

mesh_point mesh_unwrap(const mesh *m, mesh_point at)
{
    if (m->coordinates == MESH_GEOGRAPHIC)
        at.x = longitude_near(at.x, 0.5 * (m->bounds.west + m->bounds.east));
    return at;
}

int32_t mesh_locate(const mesh_locator *locator, mesh_point at)
{
    return find_below(locator, locator->levels - 1, 0, mesh_unwrap(locator->m, at));
}

/* Distances are taken in the plane that touches the sphere at the place sought. */
typedef struct {
    mesh_point at, metres_per_unit;
    mesh_cell_filter accept;
    const void *context;
    int32_t cell;
    double distance_m;
} search;

static double distance_to_box_m(const search *s, mesh_bounds box)
{
    double dx = fmax(0.0, fmax(box.west - s->at.x, s->at.x - box.east));
    double dy = fmax(0.0, fmax(box.south - s->at.y, s->at.y - box.north));
    return hypot(dx * s->metres_per_unit.x, dy * s->metres_per_unit.y);
}

static void consider(const mesh *m, int32_t cell, search *s)
{
    mesh_point c = mesh_centroid(m, cell);
    double distance_m = distance_to_box_m(s, (mesh_bounds){c.x, c.x, c.y, c.y});
    if (distance_m < s->distance_m && (!s->accept || s->accept(s->context, cell))) {
        s->cell = cell;
        s->distance_m = distance_m;
    }
}

/* Nearer boxes go first, so that most of the others need not be opened. */
// NOLINTNEXTLINE(misc-no-recursion): at most MAX_LEVELS deep
static void search_below(const mesh_locator *l, int level, int32_t index, search *s)
{
    int32_t first = FAN * index, left = count_below(l, level) - first;
    int count = left < FAN ? left : FAN;
    double away_m[FAN] = {0};
    for (int k = 0; k < count; k++)
        if (level == 0)
            consider(l->m, l->cells[first + k], s);
        else
            away_m[k] = distance_to_box_m(s, l->boxes[level - 1][first + k]);
    while (level > 0) {
        int nearest = 0;
        for (int k = 1; k < count; k++)
            nearest = away_m[k] < away_m[nearest] ? k : nearest;
        if (!(away_m[nearest] < s->distance_m))
            return;
        away_m[nearest] = INFINITY;
        search_below(l, level - 1, first + nearest, s);
    }
}

int32_t mesh_nearest(const mesh_locator *locator, mesh_point at, double reach_m,
                     mesh_cell_filter accept, const void *context)
{
    at = mesh_unwrap(locator->m, at);
    mesh_point scale = {1.0, 1.0};
    if (locator->m->coordinates == MESH_GEOGRAPHIC) {
        scale.y = EARTH_RADIUS_M * RADIANS_PER_DEGREE;
        scale.x = scale.y * cos(RADIANS_PER_DEGREE * at.y);
    }
    search s = {at, scale, accept, context, -1, reach_m};
    if (isfinite(at.x) && isfinite(at.y))
        search_below(locator, locator->levels - 1, 0, &s);
    return s.cell;
}
