#include "solver/engine/grouping.h"

#include <stdlib.h>

#include "solver/engine/merging.h"
#include "solver/engine/stiffness.h"
#include "solver/scheme/constants.h"

/* Steps are graded in fractions of a doubling, so that the levels can be shifted to fit. */
enum { GRADES_PER_LEVEL = 16, TOP_GRADE = GROUP_LEVELS * GRADES_PER_LEVEL - 1 };

/* Waves of 1 m still count as small here, and beside a neighbour that is two fifths as deep. */
static const double DEEP_M = 50.0, DEEP_NEIGHBOUR = 0.4;
static const float HIGH_GROUND_M = 40.0f;   /* above the run-up of almost every tsunami */
static const double FLOOD_SPEED_M_S = 12.0; /* the waves to expect in shallows and on land */

typedef struct {
    const mesh *m;
    const stiffness *stiff;
    int16_t *grade;
    uint8_t *kind; /* a terrain */
} marks;

static double still_depth_m(const mesh *m, int32_t cell)
{
    return m->bed_m[cell] < 0.0f ? -m->bed_m[cell] : 0.0;
}

/* The step of a cell in a still sea, whose waves are taken to be no slower than a floor. */
static double still_step_s(const marks *k, int32_t cell, double slowest_m_s)
{
    const stiffness s = k->stiff[cell];
    double speed = fmax(slowest_m_s, sqrt(GRAVITY_M_S2 * still_depth_m(k->m, cell)));
    return COURANT / (upper_value(k->kind[cell] == TERRAIN_DEEP ? s.smooth : s.plain) * speed);
}

static terrain terrain_of(const mesh *m, int32_t cell, double deep_m)
{
    bool deep = still_depth_m(m, cell) > deep_m;
    for (int e = 0; deep && e < 3; e++)
        deep = m->across[cell][e] < 0 ||
               still_depth_m(m, m->across[cell][e]) > DEEP_NEIGHBOUR * deep_m;
    return deep ? TERRAIN_DEEP : m->bed_m[cell] > HIGH_GROUND_M ? TERRAIN_HIGH : TERRAIN_SHORE;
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
        k->kind[c] = (uint8_t)terrain_of(m, c, deep_m);
        double step_s = still_step_s(k, c, 0.0);
        if (step_s < steps->shortest_s)
            *steps = (solver_steps){step_s, c, 0.0};
        k->grade[c] = (int16_t)floor(GRADES_PER_LEVEL * log2(still_step_s(k, c, flood_m_s)));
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
        if (k->kind[c] == TERRAIN_HIGH)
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
        double work = work_with(k, shift, RIM_EDGE_WORK);
        if (work < least) {
            least = work;
            best = shift;
        }
    }
    return best;
}

tsu_status group_cells(const mesh *m, const stiffness *stiff, uint8_t *group, solver_steps *steps,
                       tsu_error *err)
{
    marks k = {m, stiff, calloc((size_t)m->cell_count, sizeof *k.grade), group};
    if (!k.grade)
        return tsu_no_memory(err);
    double base_s = mark_cells(&k, steps);
    int shift = cheapest_shift(&k);
    steps->updates_per_s = work_with(&k, shift, 0.0) / base_s;
    for (int32_t c = 0; c < m->cell_count; c++)
        group[c] = (uint8_t)group_of(level_of(k.grade[c], shift), k.kind[c]);
    free(k.grade);
    return merge_groups(m, group, err);
}
