#include "solver/engine/stiffness.h"

#include <math.h>
#include <string.h>

#include "solver/scheme/constants.h"

/* Rounds a positive number up. */
static upper16 to_upper(float x)
{
    uint32_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return (upper16)((bits + 0xFFFF) >> 16);
}

typedef struct {
    float per_area[3], whole; /* each edge's length over the area, and their sum */
    float area;
    int across[3]; /* slots; -1 on the mesh's boundary */
} sides;

static sides sides_of(const solver_layout *l, const patch *p, int slot)
{
    const cell_block *block = &l->blocks[p->first_block + slot / BLOCK];
    const int32_t cell = l->cell_at[BLOCK * p->first_block + slot], lane = slot % BLOCK;
    sides s = {.area = 1.0f / block->per_area[lane]};
    for (int k = 0; k < 3; k++) {
        const float x = block->normal_x[k][lane], y = block->normal_y[k][lane];
        s.per_area[k] = sqrtf(x * x + y * y) * block->per_area[lane];
        s.whole += s.per_area[k];
        s.across[k] = l->mesh->across[cell][k] < 0 ? -1 : link_slot(block->around[k][lane]);
    }
    return s;
}

/* How many times COURANT a field of such cells can bear. Slivers bear less than once, as their
 * planes are ill fixed: the curve lies below the limits that Fourier analysis gives for lattices.
 */
static float stride_of(const sides *s, float evenness)
{
    const float roundness = 12.0f * sqrtf(3.0f) / (s->area * s->whole * s->whole); /* 1 at most */
    return fminf(1.0f / (1.0f - 2.0f * MOST_BULGE * evenness),
                 0.66f + 1.3f * roundness * roundness * roundness);
}

/* A chequerboard lives on edges, so half of a cell's stiffness is that of its neighbours. A lone
 * lopsided cell then holds no step back, but a field of them does. The mesh's boundary counts as
 * open; a run adds what its walls ask. */
static float among_neighbours(const sides *s, int slot, const float *stiffness)
{
    float theirs = 0.0f;
    for (int k = 0; k < 3; k++)
        theirs += s->across[k] < 0 ? 0.0f : s->per_area[k] * stiffness[s->across[k]];
    return 0.5f * (stiffness[slot] + theirs / s->whole);
}

void measure_stiffness(const solver_layout *l, const patch *p, const float *evenness)
{
    float alone[PATCH_SLOTS], nearby[PATCH_SLOTS];
    for (int slot = 0; slot < p->cells; slot++) {
        const sides s = sides_of(l, p, slot);
        alone[slot] = s.whole / stride_of(&s, evenness[slot]);
    }
    for (int slot = 0; slot < p->cells; slot++) {
        const sides s = sides_of(l, p, slot);
        nearby[slot] = among_neighbours(&s, slot, alone);
    }
    for (int slot = 0; slot < p->cells; slot++) {
        const sides s = sides_of(l, p, slot);
        const float calm = fmaxf(among_neighbours(&s, slot, nearby), s.whole / MOST_STRIDE);
        cell_block *block = &l->blocks[p->first_block + slot / BLOCK];
        block->perimeter_per_area[slot % BLOCK] = to_upper(s.whole);
        block->calm_perimeter_per_area[slot % BLOCK] = to_upper(calm);
    }
}
