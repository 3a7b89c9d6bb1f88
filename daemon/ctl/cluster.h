/* The ranks that mpirun or srun has started this program among. */
#ifndef DAEMON_CTL_CLUSTER_H
#define DAEMON_CTL_CLUSTER_H

#include "scenarios/region/region.h"
#include "solver/ranks/ranks.h"

/* *out is NULL for a process on its own. */
tsu_status cluster_join(ranks **out, tsu_error *err);
void cluster_leave(ranks *r); /* accepts NULL, as the next two do */

/* Every rank calls this. It gives each the first failure of any, and fails if their meshes differ.
 */
tsu_status cluster_agree(ranks *r, tsu_status own, const region *mesh_of, tsu_error *err);

/* Leaves, and returns the exit status. Rank 0 names a failure, unless only this rank can know it.
 */
int cluster_end(ranks *r, tsu_status status, const tsu_error *err);

#endif
