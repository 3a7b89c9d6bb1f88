#include "solver/engine/grouping.h"

#include <stdlib.h>
#include <string.h>

#include "solver/scheme/constants.h"
#include "solver/scheme/scheme.h"

/* Steps are graded in fractions of a doubling, so that the levels can be shifted to fit. */
enum { GRADES_PER_LEVEL = 16, TOP_GRADE = GROUP_LEVELS * GRADES_PER_LEVEL - 1 };

/* An edge between patches costs about this many cell updates, so an area that is fewer rings of
 * cells across than twice NARROW_RINGS does not repay a group of its own. */
static const double RIM_EDGE_COST = 1.5;
enum { NARROW_RINGS = 4 };

static const float DEEP_M = 150.0f;         /* waves of 3 m still count as small here */
static const float HIGH_GROUND_M = 40.0f;   /* above the run-up of almost every tsunami */
static const double FLOOD_SPEED_M_S = 12.0; /* the waves to expect in shallows and on land */

typedef struct {
    const mesh *m;
    int16_t *grade, *deep, *high, *spare;
} marks;

static double still_depth_m(const mesh *m, int32_t cell)
{
    return m->bed_m[cell] < 0.0f ? -m->bed_m[cell] : 0.0;
}

/* The step of a cell in a still sea, whose waves are taken to be no slower than a floor. */
static double still_step_s(const mesh *m, int32_t cell, double slowest_m_s)
{
    double perimeter = 0.0;
    for (int k = 0; k < 3; k++) {
        mesh_point edge = mesh_offset_m(m, mesh_corner(m, cell, k), mesh_corner(m, cell, k + 1));
        perimeter += sqrt(edge.x * edge.x + edge.y * edge.y);
    }
    double speed = fmax(slowest_m_s, sqrt(GRAVITY_M_S2 * still_depth_m(m, cell)));
    return scheme_stages_of((scheme){0}).courant * mesh_area_m2(m, cell) / (perimeter * speed);
}

/* Gives each cell the least (sign 1) or greatest (sign -1) value within some rings of it. */
static void spread(const marks *k, int16_t *value, int sign, int rings)
{
    for (int ring = 0; ring < rings; ring++) {
        for (int32_t c = 0; c < k->m->cell_count; c++) {
            int16_t best = value[c];
            for (int e = 0; e < 3; e++) {
                int32_t other = k->m->across[c][e];
                if (other >= 0 && sign * value[other] < sign * best)
                    best = value[other];
            }
            k->spare[c] = best;
        }
        memcpy(value, k->spare, (size_t)k->m->cell_count * sizeof *value);
    }
}

/* A morphological opening: high values survive only where they cover a wide area. */
static void drop_narrow(const marks *k, int16_t *value)
{
    spread(k, value, 1, NARROW_RINGS);
    spread(k, value, -1, NARROW_RINGS);
}

/* Marks each cell, and returns the step of grade 0. */
static double mark_cells(const marks *k, solver_steps *steps)
{
    const mesh *m = k->m;
    double deepest_m = DRY_M;
    for (int32_t c = 0; c < m->cell_count; c++)
        deepest_m = fmax(deepest_m, still_depth_m(m, c));
    /* A laboratory tank scales these down with its depth. */
    double flood_m_s = fmin(FLOOD_SPEED_M_S, 0.8 * sqrt(GRAVITY_M_S2 * deepest_m));
    double deep_m = fmin(DEEP_M, 0.25 * deepest_m);

    int least = INT16_MAX;
    *steps = (solver_steps){INFINITY, -1, 0.0};
    for (int32_t c = 0; c < m->cell_count; c++) {
        double step_s = still_step_s(m, c, 0.0);
        if (step_s < steps->shortest_s)
            *steps = (solver_steps){step_s, c, 0.0};
        k->grade[c] = (int16_t)floor(GRADES_PER_LEVEL * log2(still_step_s(m, c, flood_m_s)));
        k->deep[c] = (int16_t)(still_depth_m(m, c) > deep_m);
        k->high[c] = (int16_t)(m->bed_m[c] > HIGH_GROUND_M);
        least = k->grade[c] < least ? k->grade[c] : least;
    }
    for (int32_t c = 0; c < m->cell_count; c++)
        k->grade[c] = (int16_t)(k->grade[c] - least);
    return exp2((double)least / GRADES_PER_LEVEL);
}

static int level_of(int grade, int shift)
{
    return (grade + shift < TOP_GRADE ? grade + shift : TOP_GRADE) / GRADES_PER_LEVEL;
}

/* Cell updates in one step of grade 0, if the levels start `shift` grades below it. */
static double work_with(const marks *k, int shift, double rim_edge_cost)
{
    double at_level[GROUP_LEVELS] = {0}, work = 0.0;
    for (int32_t c = 0; c < k->m->cell_count; c++) {
        if (k->high[c])
            continue;
        int level = level_of(k->grade[c], shift);
        at_level[level] += 1.0;
        for (int e = 0; e < 3; e++)
            if (k->m->across[c][e] >= 0 && level_of(k->grade[k->m->across[c][e]], shift) != level)
                at_level[level] += rim_edge_cost;
    }
    for (int level = 0; level < GROUP_LEVELS; level++)
        work += at_level[level] * exp2((double)shift / GRADES_PER_LEVEL - level);
    return work;
}

static int cheapest_shift(const marks *k)
{
    int best = 0;
    double least = INFINITY;
    for (int shift = 0; shift < GRADES_PER_LEVEL; shift++) {
        double work = work_with(k, shift, RIM_EDGE_COST);
        if (work < least) {
            least = work;
            best = shift;
        }
    }
    return best;
}

tsu_status group_cells(const mesh *m, uint8_t *group, solver_steps *steps, tsu_error *err)
{
    size_t n = (size_t)m->cell_count;
    int16_t *memory = calloc(4 * n, sizeof *memory);
    if (!memory)
        return tsu_no_memory(err);
    marks k = {m, memory, memory + n, memory + 2 * n, memory + 3 * n};
    double base_s = mark_cells(&k, steps);
    drop_narrow(&k, k.grade);
    drop_narrow(&k, k.deep);
    drop_narrow(&k, k.high);
    spread(&k, k.deep, 1, 2); /* a deep patch's ghosts must be deep too */

    int shift = cheapest_shift(&k);
    steps->updates_per_s = work_with(&k, shift, 0.0) / base_s;
    for (size_t c = 0; c < n; c++) {
        terrain kind = k.deep[c] ? TERRAIN_DEEP : k.high[c] ? TERRAIN_HIGH : TERRAIN_SHORE;
        group[c] = (uint8_t)(level_of(k.grade[c], shift) * TERRAINS + (int)kind);
    }
    free(memory);
    return TSU_OK;
}
