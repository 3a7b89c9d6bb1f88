/* Chooses the kernels for this processor. */
#ifndef SOLVER_ENGINE_ISA_H
#define SOLVER_ENGINE_ISA_H

#include "solver/engine/run.h"

tsu_status isa_choose(solver_isa isa, const kernel_set **out, tsu_error *err);

#endif
