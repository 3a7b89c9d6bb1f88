#include "api/products/nodal.h"

#include <math.h>
#include <stdlib.h>

float *nodal_means(const mesh *m, const float *cell_values)
{
    float *means = calloc(m->node_count, sizeof *means);
    float *counts = calloc(m->node_count, sizeof *counts);
    if (!means || !counts) {
        free(means);
        free(counts);
        return NULL;
    }
    for (int32_t cell = 0; cell < m->cell_count; cell++)
        for (int corner = 0; corner < 3 && isfinite(cell_values[cell]); corner++) {
            means[m->cell_nodes[cell][corner]] += cell_values[cell];
            counts[m->cell_nodes[cell][corner]] += 1;
        }
    for (int32_t node = 0; node < m->node_count; node++)
        means[node] = counts[node] > 0 ? means[node] / counts[node] : NAN;
    free(counts);
    return means;
}
