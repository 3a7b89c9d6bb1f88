/* Cuts a mesh into patches and orders the cells of each. */
#ifndef SOLVER_ENGINE_PARTITION_H
#define SOLVER_ENGINE_PARTITION_H

#include "solver/engine/patches.h"

typedef struct {
    int32_t patch_count;
    int32_t *first;    /* patch p is order[first[p]] up to order[first[p + 1]] */
    int32_t *order;    /* within a patch: cells on its rim, then ring by ring inwards */
    int32_t *patch_of; /* each cell's patch */
    solver_steps steps;
} partition;

/* Release *out with partition_free, whether or not this succeeds. */
tsu_status partition_mesh(const mesh *m, const stiffness *stiff, int32_t most_cells, partition *out,
                          tsu_error *err);
void partition_free(partition *p);

/* What lies across an edge: a patch, or -1 - boundary. */
static inline int32_t partition_across(const partition *p, const mesh *m, int32_t cell, int edge)
{
    int32_t other = m->across[cell][edge];
    return other < 0 ? other : p->patch_of[other];
}

static inline int partition_rim_edges(const partition *p, const mesh *m, int32_t cell)
{
    int count = 0;
    for (int k = 0; k < 3; k++)
        count += partition_across(p, m, cell, k) != p->patch_of[cell];
    return count;
}

#endif
