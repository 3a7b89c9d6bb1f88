#include "scenarios/mesher/sizes.h"

#include "scenarios/text/array.h"
#include "solver/earth.h"

/* An edge may be longer than its neighbour by this share. Faster growth bends triangles, which
 * shortens the time step and reflects short waves. */
static const double GROWTH = 0.2;

static const double REFERENCE_DEPTH_M = 5000.0;

/* Land above or beyond these is left to grow coarse. The 2011 tsunami reached 40 m, and 5 km
 * inland; sizes grow only gradually past either. */
static const double FLOODABLE_HEIGHT_M = 40.0, FLOODABLE_REACH_M = 10e3;

static const double MAX_NODES = 6e6, MAX_CELLS = 40e6;
enum { MARGIN_NODES = 16, COARSENING = 4 };

static double mercator_m(double latitude_deg)
{
    return EARTH_RADIUS_M * asinh(tan(RADIANS_PER_DEGREE * latitude_deg));
}

static mesh_bounds to_plane(const size_field *field, mesh_bounds b)
{
    mesh_bounds all = field->bounds;
    if (field->coordinates == MESH_CARTESIAN)
        return (mesh_bounds){b.west - all.west, b.east - all.west, b.south - all.south,
                             b.north - all.south};
    double degree_m = EARTH_RADIUS_M * RADIANS_PER_DEGREE, south_m = mercator_m(all.south);
    return (mesh_bounds){(b.west - all.west) * degree_m, (b.east - all.west) * degree_m,
                         mercator_m(b.south) - south_m, mercator_m(b.north) - south_m};
}

static double snapped(double value, double share, double low, double high)
{
    return share < 1e-11 ? low : share > 1.0 - 1e-11 ? high : value;
}

mesh_point sizes_place(const size_field *field, mesh_point in_plane)
{
    mesh_bounds b = field->bounds;
    mesh_point share = {in_plane.x / field->box.east, in_plane.y / field->box.north};
    mesh_point at = {b.west + share.x * (b.east - b.west), b.south + in_plane.y};
    if (field->coordinates == MESH_GEOGRAPHIC)
        at.y = atan(sinh((in_plane.y + mercator_m(b.south)) / EARTH_RADIUS_M)) / RADIANS_PER_DEGREE;
    return (mesh_point){snapped(at.x, share.x, b.west, b.east),
                        snapped(at.y, share.y, b.south, b.north)};
}

/* Lengths in the plane over true ones. */
static double stretch(const size_field *field, double latitude)
{
    return field->coordinates == MESH_GEOGRAPHIC ? 1.0 / cos(RADIANS_PER_DEGREE * latitude) : 1.0;
}

/* Adds a grid of the largest size, with nodes on the edges of a box and `margin` more around it. */
static tsu_status add_grid(size_field *field, mesh_bounds box, double step, int margin,
                           tsu_error *err)
{
    double width = box.east - box.west, height = box.north - box.south;
    step = fmax(step, fmax(sqrt(width * height / MAX_NODES), (width + height) / 1e5));
    int32_t across = (int32_t)ceil(width / step), up = (int32_t)ceil(height / step);
    mesh_point steps = {across > 1 ? width / across : step, up > 1 ? height / up : step};
    mesh_point origin = {box.west - margin * steps.x, box.south - margin * steps.y};
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers
    if (!ARRAY_RESERVE(field->grids, field->count, field->capacity))
        return tsu_no_memory(err);
    grid *g;
    tsu_status status = grid_create(MESH_CARTESIAN, across + 1 + 2 * margin, up + 1 + 2 * margin,
                                    origin, steps, &g, err);
    if (status != TSU_OK)
        return status;
    for (size_t n = 0; n < grid_nodes(g); n++)
        g->values[n] = (float)field->largest;
    field->grids[field->count++] = g;
    return TSU_OK;
}

/* The margin's nodes get no elevation; those past a box narrower than a step take its edge's. */
static tsu_status sample_terrain(const size_field *field, const terrain *t, const grid *g,
                                 mesh_bounds box, float *elevation_m, tsu_error *err)
{
    for (size_t n = 0; n < grid_nodes(g); n++) {
        int32_t i = (int32_t)(n % (size_t)g->columns), j = (int32_t)(n / (size_t)g->columns);
        elevation_m[n] = NAN;
        if (i < MARGIN_NODES || j < MARGIN_NODES || i >= g->columns - MARGIN_NODES ||
            j >= g->rows - MARGIN_NODES)
            continue;
        mesh_point p = grid_node_at(g, n);
        mesh_point at = sizes_place(field, (mesh_point){fmin(p.x, box.east), fmin(p.y, box.north)});
        elevation_m[n] = (float)terrain_sample(t, t->count, at);
        bool rim = i == MARGIN_NODES || j == MARGIN_NODES || i == g->columns - MARGIN_NODES - 1 ||
                   j == g->rows - MARGIN_NODES - 1;
        if (isnan(elevation_m[n]) && !rim)
            return terrain_hole(t, at, err);
        if (isnan(elevation_m[n])) /* the cells' means will tell if it matters */
            elevation_m[n] = 0.0f;
    }
    return TSU_OK;
}

static bool beside_shore(const grid *g, const float *elevation_m, size_t n)
{
    const float *z = elevation_m + n;
    return z[0] >= 0.0f &&
           (z[-1] < 0.0f || z[1] < 0.0f || z[-g->columns] < 0.0f || z[g->columns] < 0.0f);
}

/* Waves shorten as the root of depth, and so do the cells, which also evens out the time step. */
static void apply_rule(const size_field *field, size_rule rule, const float *elevation_m,
                       float *inland, grid *g)
{
    bool any_sea = false;
    for (size_t n = 0; n < grid_nodes(g); n++) {
        inland[n] = elevation_m[n] < 0.0f ? 0.0f : INFINITY;
        any_sea = any_sea || elevation_m[n] < 0.0f;
    }
    grid_limit_slope(g, inland, 1.0);
    for (size_t n = 0; n < grid_nodes(g); n++) {
        double z = elevation_m[n];
        if (isnan(z))
            continue;
        double scale = stretch(field, sizes_place(field, grid_node_at(g, n)).y);
        bool floodable = z < FLOODABLE_HEIGHT_M && inland[n] < FLOODABLE_REACH_M * scale;
        double size_m =
            z < 0.0 ? fmax(rule.coast_m, rule.deep_m * sqrt(-z / REFERENCE_DEPTH_M)) : rule.coast_m;
        if (floodable || !any_sea || beside_shore(g, elevation_m, n))
            g->values[n] = fminf(g->values[n], (float)(size_m * scale));
    }
}

/* Adds the grid of one box, at the sizes of a rule. `everywhere` keeps high ground fine too. */
static tsu_status add_box(size_field *field, const terrain *t, mesh_bounds bounds, size_rule rule,
                          bool everywhere, tsu_error *err)
{
    mesh_bounds box = to_plane(field, bounds);
    double narrow = fmin(box.east - box.west, box.north - box.south);
    double step = everywhere ? fmax(rule.coast_m, (box.north - box.south) / 256.0)
                             : fmin(rule.coast_m, narrow / 8.0);
    tsu_status status = add_grid(field, box, step, MARGIN_NODES, err);
    if (status != TSU_OK)
        return status;
    grid *g = field->grids[field->count - 1];
    size_t nodes = grid_nodes(g);
    float *elevation_m = calloc(2 * nodes, sizeof *elevation_m);
    status = elevation_m ? sample_terrain(field, t, g, box, elevation_m, err) : tsu_no_memory(err);
    for (size_t n = 0; status == TSU_OK && everywhere && n < nodes; n++)
        elevation_m[n] *= 0.0f; /* all shore, within the box */
    if (status == TSU_OK) {
        apply_rule(field, rule, elevation_m, elevation_m + nodes, g);
        grid_limit_slope(g, g->values, GROWTH);
    }
    double node_area = (box.east - box.west) * (box.north - box.south) /
                       ((double)(g->columns - 2 * MARGIN_NODES) * (g->rows - 2 * MARGIN_NODES));
    for (size_t n = 0; status == TSU_OK && n < nodes; n++)
        if (!isnan(elevation_m[n]))
            field->cells += node_area / (0.25 * sqrt(3.0) * g->values[n] * g->values[n]);
    free(elevation_m);
    return status;
}

static mesh_bounds node_box(const grid *g)
{
    mesh_point last = grid_node_at(g, grid_nodes(g) - 1);
    return (mesh_bounds){g->origin.x, last.x, g->origin.y, last.y};
}

static bool holds(mesh_bounds box, mesh_point p, mesh_point inset)
{
    return p.x >= box.west + inset.x && p.x <= box.east - inset.x && p.y >= box.south + inset.y &&
           p.y <= box.north - inset.y;
}

/* Carries a fine grid's sizes outwards from its rim. They rise inwards too, so inside it the fine
 * one rules. */
static void extend(const grid *fine, grid *coarse)
{
    mesh_bounds inner = node_box(fine);
    for (size_t n = 0; n < grid_nodes(coarse); n++) {
        mesh_point p = grid_node_at(coarse, n);
        if (holds(inner, p, (mesh_point){-0.01 * fine->step.x, -0.01 * fine->step.y}) &&
            !holds(inner, p, (mesh_point){0.5 * coarse->step.x, 0.5 * coarse->step.y}))
            coarse->values[n] = (float)grid_sample(fine, p);
    }
    grid_limit_slope(coarse, coarse->values, GROWTH);
}

/* Surrounds the last grid with coarser ones, until they cover the region. */
static tsu_status grade_outwards(size_field *field, tsu_error *err)
{
    for (;;) {
        const grid *fine = field->grids[field->count - 1];
        mesh_bounds inner = node_box(fine), all = field->box;
        if (inner.west <= all.west && inner.east >= all.east && inner.south <= all.south &&
            inner.north >= all.north)
            return TSU_OK;
        tsu_status status = add_grid(field, inner, COARSENING * fmax(fine->step.x, fine->step.y),
                                     MARGIN_NODES, err);
        if (status != TSU_OK)
            return status;
        extend(fine, field->grids[field->count - 1]);
    }
}

tsu_status sizes_create(const region_plan *plan, const region *r, const terrain *t, size_field *out,
                        tsu_error *err)
{
    *out = (size_field){.coordinates = plan->coordinates, .bounds = plan->bounds};
    out->box = to_plane(out, plan->bounds);
    double poleward = fmax(fabs(plan->bounds.south), fabs(plan->bounds.north));
    out->largest = stretch(out, poleward) *
                   (plan->size.uniform ? plan->size.coast_m : 8.0 * plan->size.deep_m);
    tsu_status status = add_box(out, t, plan->bounds, plan->size, plan->size.uniform, err);
    for (size_t z = 0; status == TSU_OK && z < r->zone_count; z++) {
        status = add_box(out, t, r->zones[z].bounds, plan->zone_sizes[z], false, err);
        if (status == TSU_OK)
            status = grade_outwards(out, err);
    }
    if (status == TSU_OK && !(out->cells <= MAX_CELLS))
        return tsu_fail(
            err, TSU_TOO_LARGE,
            "these sizes would make about %.3g million cells, over the limit of %g million; "
            "size_m is in metres: raise it, or shrink the bounds or the zones",
            1e-6 * out->cells, 1e-6 * MAX_CELLS);
    return status;
}

void sizes_free(size_field *field)
{
    for (size_t k = 0; k < field->count; k++)
        grid_destroy(field->grids[k]);
    free(field->grids);
}
