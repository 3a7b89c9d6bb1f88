/* Iterated conditional modes (Besag 1986), on pieces of several sizes. A piece is the connected
 * cells of one group within a run of cell numbers, which a mesh gives out along a space-filling
 * curve. */
#include "solver/engine/merging.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/engine/patches.h"

/* High ground is seldom awake. */
static const float HIGH_GROUND_RATE = 0.05f;

/* About so many cells behind each rim edge are held back when a neighbour's step is far shorter. */
static const float CELLS_HELD_BACK = 24.0f;

enum { LONGEST_RUN = 4096 };
static const int32_t RUNS[] = {8, 64, 512, LONGEST_RUN, 256, 32, 4, 1};

typedef struct {
    const mesh *m;
    uint8_t *group, *need;
    float rate[GROUPS]; /* steps, for each of the finest level's */
} labels;

typedef struct {
    int32_t cells[LONGEST_RUN], count;
    int need;
    int32_t edges_to[GROUPS]; /* those that leave the piece, by the group that they face */
    uint8_t faced[GROUPS];    /* the groups for which that is not 0 */
    int faced_count;
} piece;

/* The cheapest group that serves the cells of both. The full kernel serves any terrain. */
static int serving_both(int a, int b)
{
    const int level = group_level(a) < group_level(b) ? group_level(a) : group_level(b);
    return group_of(level, group_terrain(a) == group_terrain(b) ? group_terrain(a) : TERRAIN_SHORE);
}

/* Grows a piece from one cell. `seen` is for the run, which starts at cell `first`. */
static void find_piece(const labels *l, int32_t seed, int32_t first, int32_t run, bool *seen,
                       piece *p)
{
    while (p->faced_count > 0)
        p->edges_to[p->faced[--p->faced_count]] = 0;
    p->cells[0] = seed;
    p->count = 1;
    p->need = l->need[seed];
    seen[seed - first] = true;
    for (int32_t i = 0; i < p->count; i++)
        for (int k = 0; k < 3; k++) {
            const int32_t other = l->m->across[p->cells[i]][k];
            if (other < 0)
                continue;
            if (other < first || other >= first + run || l->group[other] != l->group[seed]) {
                if (p->edges_to[l->group[other]]++ == 0)
                    p->faced[p->faced_count++] = l->group[other];
            } else if (!seen[other - first]) {
                seen[other - first] = true;
                p->cells[p->count++] = other;
                if (l->need[other] != p->need)
                    p->need = serving_both(p->need, l->need[other]);
            }
        }
}

static float edge_work(const labels *l, int a, int b)
{
    const float quick = fmaxf(l->rate[a], l->rate[b]), slow = fminf(l->rate[a], l->rate[b]);
    const bool awake = group_terrain(a) != TERRAIN_HIGH && group_terrain(b) != TERRAIN_HIGH;
    const float hurried = awake ? fmaxf(0.0f, quick / NEIGHBOUR_STEPS - slow) : 0.0f;
    return a == b ? 0.0f : RIM_EDGE_WORK * (quick + slow) + CELLS_HELD_BACK * hurried;
}

static float work_in(const labels *l, const piece *p, int group)
{
    const float each = group_terrain(group) == TERRAIN_DEEP ? 1.0f : FULL_CELL_WORK;
    float work = (float)p->count * each * l->rate[group];
    for (int i = 0; i < p->faced_count; i++)
        work += (float)p->edges_to[p->faced[i]] * edge_work(l, group, p->faced[i]);
    return work;
}

static void move_piece(const labels *l, const piece *p)
{
    const int now = l->group[p->cells[0]];
    int best = now;
    float least = work_in(l, p, now);
    for (int i = 0; i <= p->faced_count; i++) {
        const int tried = i < p->faced_count ? p->faced[i] : p->need;
        if (tried == now || serving_both(tried, p->need) != tried)
            continue;
        const float work = work_in(l, p, tried);
        best = work < least ? tried : best;
        least = work < least ? work : least;
    }
    for (int32_t i = 0; best != now && i < p->count; i++)
        l->group[p->cells[i]] = (uint8_t)best;
}

static void move_pieces(const labels *l, int32_t run)
{
    piece p = {0};
    bool seen[LONGEST_RUN];
    for (int32_t first = 0; first < l->m->cell_count; first += run) {
        memset(seen, 0, (size_t)run);
        for (int32_t cell = first; cell < first + run && cell < l->m->cell_count; cell++)
            if (!seen[cell - first]) {
                find_piece(l, cell, first, run, seen, &p);
                move_piece(l, &p);
            }
    }
}

tsu_status merge_groups(const mesh *m, uint8_t *group, tsu_error *err)
{
    labels l = {.m = m, .group = group, .need = malloc((size_t)m->cell_count)};
    if (!l.need)
        return tsu_no_memory(err);
    memcpy(l.need, group, (size_t)m->cell_count);
    for (int g = 0; g < GROUPS; g++)
        l.rate[g] =
            ldexpf(group_terrain(g) == TERRAIN_HIGH ? HIGH_GROUND_RATE : 1.0f, -group_level(g));
    for (size_t i = 0; i < sizeof RUNS / sizeof *RUNS; i++)
        move_pieces(&l, RUNS[i]);
    free(l.need);
    return TSU_OK;
}
