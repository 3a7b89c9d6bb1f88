/* Sorts cells into groups that should share patches: those that will take the same time step,
 * need the same kernel and sleep together. It is a guess from the still sea. A run decides each of
 * these for itself, so a wrong guess costs time and never accuracy. */
#ifndef SOLVER_ENGINE_GROUPING_H
#define SOLVER_ENGINE_GROUPING_H

#include "solver/engine/patches.h"

enum { GROUP_LEVELS = 24 };
typedef enum { TERRAIN_DEEP, TERRAIN_SHORE, TERRAIN_HIGH, TERRAINS } terrain;
enum { GROUPS = GROUP_LEVELS * TERRAINS };

/* What an update of a cell by the full kernel costs, and one side of a rim edge, in lean updates.
 */
enum { FULL_CELL_WORK = 3, RIM_EDGE_WORK = 3 };

static inline int group_of(int level, terrain kind)
{
    return level * TERRAINS + (int)kind;
}

static inline int group_level(int group)
{
    return group / TERRAINS;
}

static inline terrain group_terrain(int group)
{
    return (terrain)(group % TERRAINS);
}

/* Writes each cell's group, from 0 to GROUPS - 1 and with the shortest steps first. */
tsu_status group_cells(const mesh *m, const stiffness *stiff, uint8_t *group, solver_steps *steps,
                       tsu_error *err);

#endif
