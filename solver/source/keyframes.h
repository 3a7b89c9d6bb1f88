/* Bed motion kept as a few frames, joined by straight lines in time. */
#ifndef SOLVER_SOURCE_KEYFRAMES_H
#define SOLVER_SOURCE_KEYFRAMES_H

#include <stddef.h>

#include "solver/source/bed_motion.h"
#include "solver/source/fault.h"

enum { KEYFRAMES_MAX = 16 };

typedef struct {
    double rest_s; /* nothing has moved until then; just before 0 for an instant uplift */
    int count;
    double time_s[KEYFRAMES_MAX];
} keyframe_times;

/* Every time at which a fault starts or stops, if there are no more than `most` after the first;
 * otherwise that many, evenly spread. At least one fault must slip. */
keyframe_times keyframes_for(const fault *faults, size_t count, int most);

/* The share of a fault's slip in each frame. Frames past the last hold all of it. */
void keyframes_progress(const keyframe_times *times, double start_s, double rise_s,
                        float progress[KEYFRAMES_MAX]);

/* Takes over cells, which is from malloc, even on failure. Caller owns *out, and sets every cell.
 */
tsu_status keyframes_create(const keyframe_times *times, int32_t *cells, int32_t count,
                            bed_motion **out, tsu_error *err);

/* Keeps the frames of the index-th moving cell, to 16 bits of its largest. Threads may set
 * different cells at once. */
void keyframes_set(bed_motion *motion, int32_t index, const float up_m[KEYFRAMES_MAX]);

#endif
