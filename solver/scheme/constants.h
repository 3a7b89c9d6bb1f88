/* The solver's constants. One set serves every case, from a laboratory tank to an ocean. */
#ifndef SOLVER_SCHEME_CONSTANTS_H
#define SOLVER_SCHEME_CONSTANTS_H

#include "solver/earth.h"

#define GRAVITY ((float)GRAVITY_M_S2)

/* Thinner water stays where it is. A float resolves a tenth of this on ground 100 m high. */
#define DRY_M 1e-4f

/* Faster than any tsunami flow on record. Films on steep ground would otherwise speed up without
 * bound and take the time step with them. */
#define SPEED_LIMIT_M_S 30.0f

/* The highest Froude number of water that moves without getting anywhere. */
#define HELD_FROUDE 10.0f

/* Water is smooth while the jumps between cells are below the first fraction of its depth, and
 * fully limited above the second. */
#define SMOOTH_BELOW 0.02f
#define ROUGH_ABOVE 0.05f

/* Likewise it is slow below the first Froude number, and fast above the second. */
#define SLOW_BELOW 0.1f
#define FAST_ABOVE 0.2f

/* A step is at most this many times A / (P c): beyond 2 the flux overcorrects a chequerboard. */
#define COURANT 1.9

/* The largest share of its bulge that a cell takes to its edges, and how many times as long its
 * step may be for that. See scheme/hancock.h. A longer stride would be stable, but the bulge
 * that it needs lowers far crests by more than 3 %. */
#define MOST_BULGE 0.29f
#define MOST_STRIDE 1.6f

#endif
