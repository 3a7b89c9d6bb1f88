/* Moves the bed as the run's source asks. */
#ifndef SOLVER_ENGINE_BED_H
#define SOLVER_ENGINE_BED_H

#include "solver/engine/run.h"

/* Prepares for the setup's bed motion, if it has one. */
tsu_status bed_prepare(solver *s, tsu_error *err);

static inline float bed_lift_m(const solver *s, int32_t place)
{
    return s->beds ? s->beds[place / BLOCK].lift_m[place % BLOCK] : 0.0f;
}

static inline bool bed_is_moving(const solver *s)
{
    return s->setup.motion && s->bed_time_s < s->setup.motion->end_s;
}

/* Takes the bed to where it is at a time, and wakes the patches whose water that moves. */
void bed_move(solver *s, double time_s);

#endif
