/* Cell values carried to the nodes, from where they can be drawn without steps between cells. */
#ifndef API_PRODUCTS_NODAL_H
#define API_PRODUCTS_NODAL_H

#include "solver/mesh/mesh.h"

/* For each node, the mean of the cells around it that are not NaN; NaN if all are. The caller frees
 * it; NULL when out of memory. */
float *nodal_means(const mesh *m, const float *cell_values);

#endif
