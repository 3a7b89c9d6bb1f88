/* Triangulates with the gmsh program, which is run without a shell and never linked. */
#ifndef SCENARIOS_MESHER_GMSH_H
#define SCENARIOS_MESHER_GMSH_H

#include "scenarios/mesher/sizes.h"

/* Fills the field's box with triangles of its sizes. The mesh is in the field's plane.
 * Caller owns *out. */
tsu_status gmsh_triangulate(const size_field *field, const mesher_listener *listener, mesh **out,
                            tsu_error *err);

#endif
