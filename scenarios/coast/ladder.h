/* When the sea at one place first and last stood at each of many heights. That is all that the
 * timing of a wave needs, whatever its size turns out to be, and it is kept as the run goes. */
#ifndef SCENARIOS_COAST_LADDER_H
#define SCENARIOS_COAST_LADDER_H

#include <stdbool.h>
#include <stdint.h>

enum { LADDER_RUNGS = 84 }; /* four to each doubling, from 0.06 mm to 100 m */

/* Heights are either way from rest, and from the ground as it has moved: what a tide gauge reads.
 */
typedef struct {
    float due_s; /* when the wave can first come, by its ray; NaN if it cannot */
    float first_s[LADDER_RUNGS];
    float last_s[LADDER_RUNGS]; /* between this rung and the next */
    uint8_t fell[LADDER_RUNGS]; /* the sea first reached the rung below its rest */
    int32_t reached;            /* how many rungs */
    float highest_m, early_m;   /* of all, and of the first waves */
    float now_s, now_m;
} wave_ladder;

wave_ladder ladder_start(double due_s);

/* Times never decrease. */
void ladder_add(wave_ladder *l, double time_s, double surface_m);

typedef struct {
    double time_s;    /* 0 inside the source; NaN if the wave has not come */
    int first_motion; /* 1 for a rise, -1 for a fall, 0 if it is not known */
} wave_arrival;

/* The wave has arrived when the sea has moved by a fifth of its first waves' height. Nothing counts
 * before the wave is due, so ground that tilts is no arrival. */
wave_arrival ladder_arrival(const wave_ladder *l);

/* The first and last times at a height, erring on the long side; NaN if it was never reached. */
void ladder_span(const wave_ladder *l, double height_m, float *from_s, float *until_s);

/* How much later than the equations' a real wave comes after a crossing, and how much later than
 * its ray it is usually noticed. */
double ladder_delay_s(double travel_time_s);
double ladder_usual_arrival_s(double travel_time_s);

#endif
