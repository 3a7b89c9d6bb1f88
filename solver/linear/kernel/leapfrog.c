/* One step of one patch. This file is compiled once for each instruction set, with LEAPFROG naming
 * the table that it exports. With members in the lanes, a neighbour is one plain load. */
#include "solver/linear/inside.h"
#include "solver/scheme/vector.h"

enum { VECTORS = LINEAR_MEMBERS / LANES, USUAL_LINKS = 6 };

POINTWISE float larger(float a, float b)
{
    return a > b ? a : b;
}

/* The scheme, for a type of number of which each node has `count`. Pulls are differences, so a
 * level sea stays level to the bit. */
// NOLINTBEGIN(bugprone-macro-parentheses): number is a type
#define LEAP(number, count, max, magnitude)                                                        \
    const linear_sea sea = *step->sea;                                                             \
    const number *restrict now = (const number *)step->now_m;                                      \
    number *restrict other = (number *)step->other_m, *restrict peak = (number *)step->peak_m;     \
    const float gain = step->gain;                                                                 \
    number largest = {0};                                                                          \
    for (size_t node = (size_t)patch * LINEAR_PATCH, end = (size_t)linear_patch_end(&sea, patch);  \
         node < end; node++)                                                                       \
        for (size_t v = 0; v < (count); v++) {                                                     \
            size_t at = node * (count) + v;                                                        \
            number own = now[at], last = other[at], pull = {0};                                    \
            const linear_link *row = sea.links + sea.first_link[node];                             \
            const int32_t links = sea.first_link[node + 1] - sea.first_link[node];                 \
            int32_t k = 0;                                                                         \
            if (links >= USUAL_LINKS) {                                                            \
                _Pragma("GCC unroll 6") for (; k < USUAL_LINKS; k++) pull +=                       \
                    row[k].weight * (now[(size_t)row[k].node * (count) + v] - own);                \
            }                                                                                      \
            for (; k < links; k++)                                                                 \
                pull += row[k].weight * (now[(size_t)row[k].node * (count) + v] - own);            \
            number next = own + (sea.memory[node] * (own - last) + gain * pull);                   \
            other[at] = next;                                                                      \
            largest = max(largest, magnitude(next));                                               \
            if (peak)                                                                              \
                peak[at] = max(peak[at], max(own, last));                                          \
        }
// NOLINTEND(bugprone-macro-parentheses)

static float leap_one(const leap *step, int32_t patch)
{
    LEAP(float, 1, larger, fabsf)
    return largest;
}

static float leap_many(const leap *step, int32_t patch)
{
    LEAP(vreal, VECTORS, vmax, vabs)
    return vlargest(largest);
}

const leapfrog LEAPFROG = {leap_one, leap_many};
