/* A rim costs as much as several cells, so a thin band of cells is cheaper in a neighbouring group,
 * even one with a shorter step or a slower kernel. */
#ifndef SOLVER_ENGINE_MERGING_H
#define SOLVER_ENGINE_MERGING_H

#include "solver/engine/grouping.h"

/* Given the cheapest group that serves each cell, moves cells while that saves work. */
tsu_status merge_groups(const mesh *m, uint8_t *group, tsu_error *err);

#endif
