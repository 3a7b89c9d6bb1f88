/* A walk outwards from a cell, by sea alone and the nearest cell first. */
#ifndef SCENARIOS_REGION_WALK_H
#define SCENARIOS_REGION_WALK_H

#include "scenarios/region/region.h"

enum { WALK_MAX_CELLS = 640, WALK_SLOTS = 2048 };

/* It ends after so many cells, even if there is more sea. */
typedef struct {
    const region *region;
    struct walk_step {
        int32_t cell;
        float path_m;
        mesh_point at;
    } steps[WALK_MAX_CELLS]; /* those that have been given, in order, and then those that wait */
    int given, count;
    int16_t
        slots[WALK_SLOTS]; /* a hash table of the cells seen, as their places in `seen` from 1 */
    int32_t seen[WALK_MAX_CELLS];
} sea_walk;

void walk_start(sea_walk *w, const region *r, int32_t cell);

/* The next cell, beginning with the first; NULL at the end. */
const struct walk_step *walk_next(sea_walk *w);

/* Whether a cell has been given, or lies beside one that has. */
bool walk_has_seen(const sea_walk *w, int32_t cell);

#endif
