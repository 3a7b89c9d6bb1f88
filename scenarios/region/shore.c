#include "scenarios/region/shore.h"

#include <stdlib.h>
#include <string.h>

#include "scenarios/region/walk.h"
#include "scenarios/text/array.h"

/* In shallower water than this, cells of kilometres lose the wave. */
static const double CARRYING_DEPTH_M = 5.0;

/* Polygons are drawn to the true coast, and a mesh's shore may lie this many cells off that. */
static const double SLACK_CELLS = 1.5;

/* An area with more of its corners than this beyond the mesh is only partly forecast. */
static const double CUT_SHARE = 0.25;

shore_site shore_site_at(const region *r, int32_t cell)
{
    shore_site site = {.cell = cell, .resolution_m = (float)region_resolution_m(r, cell)};
    if (site.resolution_m <= REGION_RESOLVING_M)
        return site;
    const float *bed_m = r->mesh->bed_m;
    int32_t deepest = cell;
    sea_walk w;
    walk_start(&w, r, cell);
    for (const struct walk_step *step; site.count < SITE_CELLS && (step = walk_next(&w));) {
        deepest = bed_m[step->cell] < bed_m[deepest] ? step->cell : deepest;
        if (bed_m[step->cell] <= -CARRYING_DEPTH_M)
            site.cells[site.count++] = step->cell;
    }
    if (site.count == 0)
        site.cells[site.count++] = deepest;
    return site;
}

static bool is_beside_land(const region *r, int32_t cell)
{
    for (int k = 0; k < 3 && r->ground[cell] == REGION_SEA; k++)
        if (r->mesh->across[cell][k] >= 0 && r->ground[r->mesh->across[cell][k]] != REGION_SEA)
            return true;
    return false;
}

static bool add_site(const region *r, region_shore *s, int32_t cell)
{
    if (!ARRAY_RESERVE(s->sites, s->count, s->capacity))
        return false;
    s->sites[s->count++] = shore_site_at(r, cell);
    return true;
}

static bool add_to_stretch(shore_stretch *stretch, size_t site)
{
    if (!ARRAY_RESERVE(stretch->sites, stretch->count, stretch->capacity))
        return false;
    stretch->sites[stretch->count++] = (int32_t)site;
    return true;
}

/* A site belongs to every area that holds it, and failing that to the nearest. */
static bool share_out(const region *r, region_shore *s, size_t site)
{
    mesh_point at = mesh_centroid(r->mesh, s->sites[site].cell);
    double reach_m = SLACK_CELLS * region_cell_size_m(r, s->sites[site].cell);
    shore_stretch *nearest = NULL;
    bool ok = true;
    for (size_t k = 0; ok && k < r->areas.count; k++) {
        double away_m = area_distance_m(&r->areas.items[k], r->mesh->coordinates, at, reach_m);
        if (away_m == 0.0)
            ok = add_to_stretch(&s->stretches[k], site);
        if (away_m <= reach_m) {
            reach_m = away_m;
            nearest = away_m == 0.0 ? NULL : &s->stretches[k];
        }
    }
    return ok && (!nearest || add_to_stretch(nearest, site));
}

static bool ring_has_site(const region *r, const region_shore *s, const region_area *one_ring,
                          const shore_stretch *stretch)
{
    for (size_t k = 0; k < stretch->count; k++) {
        const shore_site *site = &s->sites[stretch->sites[k]];
        double reach_m = SLACK_CELLS * region_cell_size_m(r, site->cell);
        if (area_distance_m(one_ring, r->mesh->coordinates, mesh_centroid(r->mesh, site->cell),
                            reach_m) <= reach_m)
            return true;
    }
    return false;
}

/* The shallowest sea on a lattice over a ring, or -1. */
static int32_t shallowest_in(const region *r, const region_area *one_ring)
{
    enum { STEPS = 16 };
    const mesh_bounds box = one_ring->rings->box;
    int32_t best = -1;
    for (int row = 0; row < STEPS; row++)
        for (int column = 0; column < STEPS; column++) {
            mesh_point at = {box.west + (box.east - box.west) * (column + 0.5) / STEPS,
                             box.south + (box.north - box.south) * (row + 0.5) / STEPS};
            int32_t cell = mesh_locate(r->locator, at);
            if (cell >= 0 && r->ground[cell] == REGION_SEA &&
                (best < 0 || r->mesh->bed_m[cell] > r->mesh->bed_m[best]) &&
                area_distance_m(one_ring, r->mesh->coordinates, at, 0.0) == 0.0)
                best = cell;
        }
    return best;
}

static bool complete_stretch(const region *r, region_shore *s, size_t index)
{
    const region_area *a = &r->areas.items[index];
    shore_stretch *stretch = &s->stretches[index];
    size_t corners = 0, beyond = 0;
    for (area_ring *ring = a->rings; ring < a->rings + a->ring_count; ring++) {
        for (size_t k = 0; k < ring->count; k++, corners++) {
            mesh_point at = mesh_unwrap(r->mesh, ring->corners[k]);
            const mesh_bounds box = r->mesh->bounds;
            beyond += at.x < box.west || at.x > box.east || at.y < box.south || at.y > box.north;
        }
        const region_area alone = {.rings = ring, .ring_count = 1};
        int32_t cell =
            ring->is_hole || ring_has_site(r, s, &alone, stretch) ? -1 : shallowest_in(r, &alone);
        if (cell >= 0 && !(add_site(r, s, cell) && add_to_stretch(stretch, s->count - 1)))
            return false;
    }
    stretch->cut = (double)beyond > CUT_SHARE * (double)corners;
    return true;
}

tsu_status shore_create(const region *r, region_shore **out, tsu_error *err)
{
    region_shore *s = *out = calloc(1, sizeof *s);
    bool ok = s && (s->stretches = calloc(r->areas.count + 1, sizeof *s->stretches));
    if (!ok)
        return tsu_no_memory(err);
    s->stretch_count = r->areas.count;
    for (int32_t c = 0; ok && c < r->mesh->cell_count; c++)
        if (is_beside_land(r, c))
            ok = add_site(r, s, c) && share_out(r, s, s->count - 1);
    s->beside_land = s->count;
    for (size_t k = 0; ok && k < r->areas.count; k++)
        ok = complete_stretch(r, s, k);
    return ok ? TSU_OK : tsu_no_memory(err);
}

void shore_destroy(region_shore *s)
{
    if (!s)
        return;
    for (size_t k = 0; k < s->stretch_count; k++)
        free(s->stretches[k].sites);
    free(s->stretches);
    free(s->sites);
    free(s);
}

static int compare_cell(const void *cell, const void *site)
{
    return *(const int32_t *)cell - ((const shore_site *)site)->cell;
}

const shore_site *shore_find(const region_shore *s, int32_t cell)
{
    return s->beside_land ? bsearch(&cell, s->sites, s->beside_land, sizeof *s->sites, compare_cell)
                          : NULL;
}

void shore_drop_empty_areas(region *r)
{
    region_shore *s = r->shore;
    for (size_t k = s->stretch_count; k-- > 0;)
        if (s->stretches[k].count == 0) {
            area_list_remove(&r->areas, k);
            memmove(&s->stretches[k], &s->stretches[k + 1],
                    (--s->stretch_count - k) * sizeof *s->stretches);
        }
}
