#include "scenarios/region/walk.h"

#include <math.h>
#include <string.h>

static size_t slot_of(const sea_walk *w, int32_t cell)
{
    size_t slot = ((uint32_t)cell * 2654435761U >> 16) % WALK_SLOTS;
    while (w->slots[slot] && w->seen[w->slots[slot] - 1] != cell)
        slot = (slot + 1) % WALK_SLOTS;
    return slot;
}

bool walk_has_seen(const sea_walk *w, int32_t cell)
{
    return w->slots[slot_of(w, cell)] != 0;
}

static void add(sea_walk *w, int32_t cell, const struct walk_step *from)
{
    size_t slot = slot_of(w, cell);
    if (w->slots[slot] || w->count == WALK_MAX_CELLS)
        return;
    const mesh *m = w->region->mesh;
    struct walk_step step = {cell, 0.0f, mesh_centroid(m, cell)};
    if (from) {
        mesh_point d = mesh_offset_m(m, from->at, step.at);
        step.path_m = from->path_m + (float)sqrt(d.x * d.x + d.y * d.y);
    }
    w->seen[w->count] = cell;
    w->steps[w->count++] = step;
    w->slots[slot] = (int16_t)w->count;
}

void walk_start(sea_walk *w, const region *r, int32_t cell)
{
    w->region = r;
    w->given = w->count = 0;
    memset(w->slots, 0, sizeof w->slots);
    add(w, cell, NULL);
}

const struct walk_step *walk_next(sea_walk *w)
{
    if (w->given == w->count)
        return NULL;
    struct walk_step *next = &w->steps[w->given++], *nearest = next;
    for (struct walk_step *s = next + 1; s < w->steps + w->count; s++)
        nearest = s->path_m < nearest->path_m ? s : nearest;
    struct walk_step found = *nearest;
    *nearest = *next;
    *next = found;
    for (int k = 0; k < 3; k++) {
        int32_t other = w->region->mesh->across[found.cell][k];
        if (other >= 0 && w->region->ground[other] == REGION_SEA)
            add(w, other, next);
    }
    return next;
}
