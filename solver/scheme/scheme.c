#include "solver/scheme/scheme.h"

#include "solver/scheme/constants.h"

/* Shu and Osher (1988); Spiteri and Ruuth (2002) for the four-stage scheme. */
static const scheme_stages time_schemes[] = {
    [TIME_HANCOCK] = {1, COURANT, {{0, 1, 0, 1}}},
    [TIME_EULER] = {1, COURANT, {{0, 1, 0, 1}}},
    [TIME_SSP_RK22] = {2, COURANT, {{0, 1, 0, 1. / 2}, {1. / 2, 1, 1, 1. / 2}}},
    [TIME_SSP_RK33] = {3,
                       COURANT,
                       {{0, 1, 0, 1. / 6}, {3. / 4, 1, 1, 1. / 6}, {1. / 3, 1, .5, 2. / 3}}},
    [TIME_SSP_RK34] =
        {4,
         2.0 * COURANT,
         {{0, .5, 0, 1. / 6}, {0, .5, .5, 1. / 6}, {2. / 3, .5, 1, 1. / 6}, {0, .5, .5, 1. / 2}}},
};

/* Euler's method feeds waves in proportion to its step, and a second-order flux hardly damps
 * them. Only a short step keeps that pair usable. */
static const double EULER_SECOND_ORDER_COURANT = 0.3;

scheme_stages scheme_stages_of(scheme s)
{
    scheme_stages stages = time_schemes[s.time];
    if (s.time == TIME_EULER && s.gradient != GRADIENT_NONE)
        stages.courant = EULER_SECOND_ORDER_COURANT;
    return stages;
}

boundary_type boundary_at(const boundary_condition *b, double time_s, double *level_m)
{
    *level_m = 0.0;
    if (b->type != BOUNDARY_LEVEL)
        return b->type;
    size_t low = 0, high = b->rows - 1;
    if (time_s > b->time_s[high]) {
        *level_m = b->then == BOUNDARY_LEVEL ? b->level_m[high] : 0.0;
        return b->then;
    }
    if (time_s <= b->time_s[low]) {
        *level_m = b->level_m[low];
        return BOUNDARY_LEVEL;
    }
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (b->time_s[middle] < time_s)
            low = middle;
        else
            high = middle;
    }
    double share = (time_s - b->time_s[low]) / (b->time_s[high] - b->time_s[low]);
    *level_m = b->level_m[low] + share * (b->level_m[high] - b->level_m[low]);
    return BOUNDARY_LEVEL;
}
