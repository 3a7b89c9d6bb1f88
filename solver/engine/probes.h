/* Samples the water at a solver's probes, from the same reconstruction that its fluxes use. */
#ifndef SOLVER_ENGINE_PROBES_H
#define SOLVER_ENGINE_PROBES_H

#include "solver/engine/run.h"

/* Copies the setup's probes and hands each to its patch. */
tsu_status probes_place(solver *s, tsu_error *err);

/* Feeds a patch's probes from the edge values in the workspace. */
void probes_feed(const solver *s, int32_t index, const scratch *space, double time_s);

/* Between steps: feeds the probes of sleeping patches, or all of them. */
void probes_feed_sleeping(const solver *s);
void probes_feed_all(solver *s);

#endif
