/* A region's shore: where off each stretch of it the wave is read, and which areas it belongs to.
 */
#ifndef SCENARIOS_REGION_SHORE_H
#define SCENARIOS_REGION_SHORE_H

#include "scenarios/region/region.h"

enum { SITE_CELLS = 12 };

/* The water that speaks for one place on the shore. */
typedef struct {
    int32_t cell;              /* the sea at the place itself */
    int32_t cells[SITE_CELLS]; /* the nearest by water that are deep enough to carry a wave */
    int count;                 /* 0 where the mesh resolves the shore */
    float resolution_m;
} shore_site;

shore_site shore_site_at(const region *r, int32_t cell);

/* The sites of an area, as places in region_shore's. */
typedef struct {
    int32_t *sites;
    size_t count, capacity;
    bool cut; /* much of the area lies beyond the mesh */
} shore_stretch;

typedef struct region_shore {
    /* Every cell of sea beside land, in order; then the shallows of areas that have no such cell,
     * as where an atoll is smaller than the cells. */
    shore_site *sites;
    size_t count, beside_land, capacity;
    shore_stretch *stretches; /* one for each of the region's areas */
    size_t stretch_count;
} region_shore;

/* Needs the region's ground and locator. Caller owns *out, on failure too. */
tsu_status shore_create(const region *r, region_shore **out, tsu_error *err);
void shore_destroy(region_shore *s); /* accepts NULL */

/* The site of a cell beside land, or NULL. */
const shore_site *shore_find(const region_shore *s, int32_t cell);

/* Removes the areas that have no shore on the mesh. */
void shore_drop_empty_areas(region *r);

#endif
