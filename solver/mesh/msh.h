/* Gmsh's .msh files, versions 2.2 and 4.1, as text or binary. */
#ifndef SOLVER_MESH_MSH_H
#define SOLVER_MESH_MSH_H

#include <stddef.h>

#include "solver/mesh/weld.h"

/* Reads the triangles, cutting quadrangles in two and taking only the corners of curved elements.
 * Physical groups of lines name the boundaries; a group with no name goes by its number. Nodes
 * that nearly coincide are welded. A zero byte must follow the data. Caller owns *out. */
tsu_status msh_parse(const char *data, size_t size, mesh_coordinates coordinates, mesh **out,
                     mesh_welds *welds, tsu_error *err);

#endif
