/* Tells the sea from other ground below the datum. */
#ifndef SCENARIOS_REGION_SEA_H
#define SCENARIOS_REGION_SEA_H

#include "solver/mesh/mesh.h"

/* Writes each cell's region_ground. A body of water is sea if it is the largest, or if it is more
 * than a few cells and either runs off the mesh or is deeper than any dry basin on Earth. */
tsu_status sea_classify(const mesh *m, uint8_t *ground, tsu_error *err);

#endif
