/* The solver as a library: a mesh, a layout of it, and any number of runs on that layout.
 * docs/library.md shows how they fit together. */
#ifndef SOLVER_TSUNAMI_H
#define SOLVER_TSUNAMI_H

#include "solver/earth.h"
#include "solver/engine/solver.h"
#include "solver/linear/linear.h"
#include "solver/mesh/locate.h"
#include "solver/mesh/msh.h"
#include "solver/observe/gauge.h"
#include "solver/source/quake.h"

#endif
