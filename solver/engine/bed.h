/* Moves the bed. The water on it keeps its depth and velocity, so the surface moves with it. */
#ifndef SOLVER_ENGINE_BED_H
#define SOLVER_ENGINE_BED_H

#include "solver/earth.h"
#include "solver/engine/run.h"

/* Prepares for the setup's bed motion, if it has one. */
tsu_status bed_prepare(solver *s, tsu_error *err);

static inline float higher(float a, float b)
{
    return a > b ? a : b;
}

static inline bed_record bed_at(const solver *s, int32_t place)
{
    return s->beds ? s->beds[place] : (bed_record){-1, 0.0f, -INFINITY, -INFINITY};
}

static inline bool bed_is_moving(const solver *s)
{
    return s->setup.motion && s->bed_time_s < s->setup.motion->end_s;
}

/* Takes the bed to where it is at a time, and wakes the patches whose water that moves. */
void bed_move(solver *s, double time_s);

/* The wave's potential energy over a square metre, per unit of density: g (eta^2 - z^2) / 2, the
 * second term only on land, which would otherwise count as a wave. */
static inline double potential_energy(const record *cell)
{
    double eta = cell->eta, land = cell->z > 0.0f ? cell->z : 0.0;
    return 0.5 * GRAVITY_M_S2 * (eta - land) * (eta + land);
}

#endif
