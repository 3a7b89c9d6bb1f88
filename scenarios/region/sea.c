#include "scenarios/region/sea.h"

#include <math.h>
#include <stdlib.h>

#include "scenarios/region/region.h"
#include "solver/earth.h"

enum { FEWEST_SEA_CELLS = 12 };
static const double DEEPEST_DRY_BASIN_M = 500.0; /* the Dead Sea's shore is at -430 m */
static const double COAST_REACH_M = 100e3;

/* Centres that model only the open sea commonly apply Green's law from this depth. */
static const double OFFSHORE_DEPTH_M = 50.0;
static const double SHELF_BLIND_M = 1000.0;

/* Adds to `cells` all that water at level_m can reach from those already listed, marking each. */
static int32_t spread(const mesh *m, double level_m, int32_t *cells, int32_t count, bool *reached)
{
    for (int32_t next = 0; next < count; next++)
        for (int k = 0; k < 3; k++) {
            int32_t cell = m->across[cells[next]][k];
            if (cell >= 0 && !reached[cell] && m->bed_m[cell] < level_m) {
                reached[cell] = true;
                cells[count++] = cell;
            }
        }
    return count;
}

typedef struct {
    const int32_t *cells;
    int32_t count;
    double area_m2;
    bool open_or_deep;
} water_body;

static water_body survey(const mesh *m, const int32_t *cells, int32_t count)
{
    water_body body = {.cells = cells, .count = count};
    for (int32_t k = 0; k < count; k++) {
        const int32_t *across = m->across[cells[k]];
        body.area_m2 += mesh_area_m2(m, cells[k]);
        body.open_or_deep |= across[0] < 0 || across[1] < 0 || across[2] < 0 ||
                             m->bed_m[cells[k]] < -DEEPEST_DRY_BASIN_M;
    }
    return body;
}

static void mark(water_body body, region_ground kind, uint8_t *ground)
{
    for (int32_t k = 0; k < body.count; k++)
        ground[body.cells[k]] = (uint8_t)kind;
}

tsu_status sea_classify(const mesh *m, uint8_t *ground, tsu_error *err)
{
    int32_t *cells = malloc((size_t)m->cell_count * sizeof *cells), *unused = cells;
    bool *reached = calloc((size_t)m->cell_count, sizeof *reached);
    tsu_status status = cells && reached ? TSU_OK : tsu_no_memory(err);
    water_body largest = {0};
    for (int32_t c = 0; status == TSU_OK && c < m->cell_count; c++) {
        if (m->bed_m[c] >= 0.0f) {
            ground[c] = REGION_LAND;
        } else if (!reached[c]) {
            reached[c] = true;
            unused[0] = c;
            water_body body = survey(m, unused, spread(m, 0.0, unused, 1, reached));
            unused += body.count;
            bool sea = body.open_or_deep && body.count >= FEWEST_SEA_CELLS;
            mark(body, sea ? REGION_SEA : REGION_HOLLOW, ground);
            largest = body.area_m2 > largest.area_m2 ? body : largest;
        }
    }
    mark(largest, REGION_SEA, ground);
    free(cells);
    free(reached);
    return status;
}

tsu_status region_still_surface(const region *r, double tide_m, float *surface_m, tsu_error *err)
{
    const mesh *m = r->mesh;
    int32_t *cells = malloc((size_t)m->cell_count * sizeof *cells), count = 0;
    bool *wet = calloc((size_t)m->cell_count, sizeof *wet);
    tsu_status status = cells && wet ? TSU_OK : tsu_no_memory(err);
    if (status == TSU_OK) {
        for (int32_t c = 0; c < m->cell_count; c++)
            if ((wet[c] = r->ground[c] == REGION_SEA))
                cells[count++] = c;
        if (tide_m > 0.0)
            spread(m, tide_m, cells, count, wet);
        for (int32_t c = 0; c < m->cell_count; c++)
            surface_m[c] = wet[c] ? 0.0f : fminf(0.0f, m->bed_m[c] - (float)tide_m);
    }
    free(cells);
    free(wet);
    return status;
}

static bool is_sea(const void *context, int32_t cell)
{
    return ((const region *)context)->ground[cell] == REGION_SEA;
}

/* Sea on every side, and deep enough that a small wave does not lay it bare. */
static bool is_open_sea(const void *context, int32_t cell)
{
    const region *r = context;
    for (int k = 0; k < 3; k++)
        if (r->mesh->across[cell][k] >= 0 && !is_sea(r, r->mesh->across[cell][k]))
            return false;
    return is_sea(r, cell) && r->mesh->bed_m[cell] <= -50.0 * r->flood_threshold_m;
}

int32_t region_nearest_sea(const region *r, mesh_point at, double reach_m, double *distance_m)
{
    int32_t cell = mesh_nearest(r->locator, at, reach_m, is_open_sea, r);
    if (cell < 0) /* a narrow or shallow tank has nothing better */
        cell = mesh_nearest(r->locator, at, reach_m, is_sea, r);
    if (cell >= 0 && distance_m) {
        mesh_point to = mesh_centroid(r->mesh, cell);
        *distance_m = r->mesh->coordinates == MESH_CARTESIAN
                          ? hypot(to.x - at.x, to.y - at.y)
                          : earth_distance_m(at.x, at.y, to.x, to.y);
    }
    return cell;
}

static bool is_listed(const int32_t *cells, int count, int32_t cell)
{
    while (count > 0 && cells[count - 1] != cell)
        count--;
    return count > 0;
}

int32_t region_offshore_cell(const region *r, int32_t cell)
{
    enum { MOST_CELLS = 400 };
    const mesh *m = r->mesh;
    if (region_cell_size_m(r, cell) < SHELF_BLIND_M)
        return cell;
    int32_t found[MOST_CELLS] = {cell}, best = cell;
    double nearest_m = INFINITY;
    for (int next = 0, count = 1; next < count; next++) {
        int32_t at = found[next];
        mesh_point away = mesh_offset_m(m, mesh_centroid(m, cell), mesh_centroid(m, at));
        if (hypot(away.x, away.y) >= nearest_m)
            continue;
        if (m->bed_m[at] <= -OFFSHORE_DEPTH_M) {
            nearest_m = hypot(away.x, away.y);
            best = at;
        } else if (m->bed_m[at] < m->bed_m[best]) {
            best = at;
        }
        for (int k = 0; k < 3 && count < MOST_CELLS; k++) {
            int32_t other = m->across[at][k];
            if (other >= 0 && is_sea(r, other) && !is_listed(found, count, other))
                found[count++] = other;
        }
    }
    return best;
}

region_placement region_place(const region *r, mesh_point at, point_kind kind)
{
    at = mesh_unwrap(r->mesh, at);
    region_placement outside = {PLACED_OUTSIDE, -1, at, NAN};
    region_placement here = {PLACED_IN_CELL, mesh_locate(r->locator, at), at, 0.0};
    if (here.cell >= 0 && (kind != POINT_COAST || is_open_sea(r, here.cell)))
        return here;
    /* A mesh of the user's own may stop at the shore, and leave its ports just off it. */
    mesh_bounds box = r->mesh->bounds;
    bool in_bounds = at.x >= box.west && at.x <= box.east && at.y >= box.south && at.y <= box.north;
    if (kind != POINT_COAST || (here.cell < 0 && !in_bounds))
        return outside;
    region_placement moved = {.status = PLACED_IN_CELL};
    moved.cell = region_nearest_sea(r, at, COAST_REACH_M, &moved.moved_m);
    if (moved.cell < 0 ||
        (here.cell < 0 && moved.moved_m > 3.0 * region_cell_size_m(r, moved.cell)))
        return here.cell >= 0 && is_sea(r, here.cell) ? here : outside;
    if (here.cell >= 0 && is_sea(r, here.cell) && !is_open_sea(r, moved.cell))
        return here;
    moved.at = mesh_centroid(r->mesh, moved.cell);
    return moved;
}
