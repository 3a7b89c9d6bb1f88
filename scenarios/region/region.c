#include "scenarios/region/region.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/region/content.h"
#include "scenarios/region/sea.h"
#include "scenarios/region/shore.h"
#include "solver/linear/linear.h"

void region_destroy(region *r)
{
    if (!r)
        return;
    shore_destroy(r->shore);
    area_list_free(&r->areas);
    free(r->tides.items);
    free(r->has_water);
    linear_sea_destroy(r->sea);
    travel_graph_destroy(r->travel);
    solver_layout_destroy(r->layout);
    mesh_locator_destroy(r->locator);
    mesh_destroy(r->mesh);
    point_list_free(&r->points);
    free(r->zones);
    free(r->data_spacing_m);
    free(r->ground);
    free(r);
}

bool region_is_rough(const region *r)
{
    return strncmp(r->elevation, "etopo5", strlen("etopo5")) == 0;
}

bool region_contains(const region *r, mesh_point at)
{
    return mesh_locate(r->locator, at) >= 0;
}

bool region_zone_holds(const region *r, const region_zone *zone, int32_t cell)
{
    mesh_point p = mesh_centroid(r->mesh, cell);
    mesh_bounds box = zone->bounds;
    return p.x >= box.west && p.x <= box.east && p.y >= box.south && p.y <= box.north;
}

double region_cell_size_m(const region *r, int32_t cell)
{
    return sqrt(4.0 / sqrt(3.0) * mesh_area_m2(r->mesh, cell));
}

double region_resolution_m(const region *r, int32_t cell)
{
    return fmax(region_cell_size_m(r, cell), r->data_spacing_m[cell]);
}

bool region_flooding_resolved(const region *r, int32_t cell)
{
    for (size_t i = 0; i < r->zone_count; i++)
        if (r->zones[i].resolved && region_zone_holds(r, &r->zones[i], cell))
            return true;
    return r->whole.resolved;
}

static bool is_shore(const region *r, int32_t cell)
{
    for (int k = 0; k < 3 && r->ground[cell] != REGION_SEA; k++)
        if (r->mesh->across[cell][k] >= 0 && r->ground[r->mesh->across[cell][k]] == REGION_SEA)
            return true;
    return false;
}

/* Each cell counts by its size, so that the mean is over the length of the shore. By number, the
 * cells of one finely meshed harbour would outvote a whole coast. */
static double mean_resolution_m(const region *r, const region_zone *zone, bool shore_only)
{
    double sum = 0.0, length_m = 0.0;
    for (int32_t c = 0; c < r->mesh->cell_count; c++)
        if ((!shore_only || is_shore(r, c)) && region_zone_holds(r, zone, c)) {
            sum += region_cell_size_m(r, c) * region_resolution_m(r, c);
            length_m += region_cell_size_m(r, c);
        }
    return length_m > 0.0 ? sum / length_m : NAN;
}

static tsu_status measure_zone(const region *r, region_zone *zone, tsu_error *err)
{
    zone->resolution_m = mean_resolution_m(r, zone, true);
    if (isnan(zone->resolution_m))
        zone->resolution_m = mean_resolution_m(r, zone, false);
    if (isnan(zone->resolution_m))
        return tsu_fail(err, TSU_INVALID,
                        "zone \"%s\" holds no cell; give it wider bounds or a smaller size_m",
                        zone->name);
    /* Cells asked for at the limit come out a few per cent to either side of it. */
    zone->resolved = zone->resolution_m <= 1.05 * REGION_RESOLVING_M;
    return TSU_OK;
}

bool region_boundary_is_shore(const region *r, int boundary)
{
    return boundary < r->mesh->boundary_count &&
           strstr(r->mesh->boundary_names[boundary], REGION_SHORE_ENDING);
}

/* With shores that reflect all, shelves ring for ever, and coasts get 1.7 times the flood solver's
 * heights. This share, which reflects 0.54 of a wave, brings the two together. */
static const double SHORE_SHARE = 0.3;

static tsu_status prepare_sea(region *r, tsu_error *err)
{
    const mesh *m = r->mesh;
    float *depth_m = calloc((size_t)m->cell_count, sizeof *depth_m);
    if (!depth_m)
        return tsu_no_memory(err);
    for (int32_t c = 0; c < m->cell_count; c++)
        depth_m[c] = r->ground[c] == REGION_SEA ? -m->bed_m[c] : 0.0f;
    linear_sea_setup setup = {.depth_m = depth_m,
                              .shore_share = m->coordinates == MESH_GEOGRAPHIC ? SHORE_SHARE : 0.0};
    for (int b = 0; b < MESH_MAX_BOUNDARIES; b++)
        setup.open[b] = m->coordinates == MESH_GEOGRAPHIC && !region_boundary_is_shore(r, b);
    tsu_status status = linear_sea_create(m, &setup, &r->sea, err);
    free(depth_m);
    return status;
}

tsu_status region_prepare(region *r, tsu_error *err)
{
    size_t cells = (size_t)r->mesh->cell_count;
    if (!r->data_spacing_m)
        r->data_spacing_m = calloc(cells, sizeof *r->data_spacing_m);
    if (!r->has_water)
        r->has_water = calloc(cells, 1);
    r->ground = malloc(cells);
    if (!r->data_spacing_m || !r->has_water || !r->ground)
        return tsu_no_memory(err);
    r->whole = (region_zone){.bounds = r->mesh->bounds, .size_m = NAN};
    memcpy(r->whole.name, r->name, sizeof r->name);

    tsu_status status = sea_classify(r->mesh, r->ground, err);
    if (status == TSU_OK)
        status = measure_zone(r, &r->whole, err);
    for (size_t z = 0; status == TSU_OK && z < r->zone_count; z++)
        status = measure_zone(r, &r->zones[z], err);
    if (status == TSU_OK)
        status = mesh_locator_create(r->mesh, &r->locator, err);
    if (status == TSU_OK)
        status = solver_layout_plan(r->mesh, &r->layout, err);
    if (status == TSU_OK)
        status = travel_graph_create(r->mesh, &r->travel, err);
    if (status == TSU_OK)
        status = prepare_sea(r, err);
    if (status == TSU_OK)
        status = shore_create(r, &r->shore, err);
    if (status != TSU_OK || *r->checksum)
        return status;
    char *settings = region_settings_text(r);
    if (!settings)
        return tsu_no_memory(err);
    region_checksum(r, settings, r->checksum);
    free(settings);
    return TSU_OK;
}
