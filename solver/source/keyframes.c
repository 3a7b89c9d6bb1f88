#include "solver/source/keyframes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An instant slip is a ramp this long, which ends at its start. */
static const double INSTANT_S = 1e-3;

typedef struct {
    bed_motion motion;
    keyframe_times times;
    int32_t *cells;
    float *unit_m;   /* of each cell's levels */
    int16_t *levels; /* [frame][cell] */
} keyframes;

static double ramp_end_s(double start_s, double rise_s)
{
    return start_s + rise_s;
}

static double ramp_begin_s(double start_s, double rise_s)
{
    return rise_s >= INSTANT_S ? start_s : start_s + rise_s - INSTANT_S;
}

/* Keeps the times in order and each once. False if that would make more than `most`. */
static bool insert(keyframe_times *times, double time_s, int most)
{
    int k = 0;
    while (k < times->count && times->time_s[k] < time_s)
        k++;
    if (time_s <= times->rest_s || (k < times->count && times->time_s[k] == time_s))
        return true;
    if (times->count == most)
        return false;
    memmove(times->time_s + k + 1, times->time_s + k, (size_t)(times->count++ - k) * sizeof time_s);
    times->time_s[k] = time_s;
    return true;
}

keyframe_times keyframes_for(const fault *faults, size_t count, int most)
{
    keyframe_times times = {.rest_s = INFINITY};
    double end_s = 0.0;
    for (const fault *f = faults; f < faults + count; f++) {
        if (f->slip_m == 0.0)
            continue;
        times.rest_s = fmin(times.rest_s, ramp_begin_s(f->start_s, f->rise_s));
        end_s = fmax(end_s, ramp_end_s(f->start_s, f->rise_s));
    }
    bool fits = true;
    for (const fault *f = faults; fits && f < faults + count; f++)
        fits = f->slip_m == 0.0 || (insert(&times, ramp_begin_s(f->start_s, f->rise_s), most) &&
                                    insert(&times, ramp_end_s(f->start_s, f->rise_s), most));
    for (int k = 0; !fits && k < most; k++)
        times.time_s[k] = end_s - (end_s - times.rest_s) * (most - 1 - k) / most;
    return times;
}

void keyframes_progress(const keyframe_times *times, double start_s, double rise_s,
                        float progress[KEYFRAMES_MAX])
{
    double begin_s = ramp_begin_s(start_s, rise_s);
    double rate = 1.0 / (ramp_end_s(start_s, rise_s) - begin_s);
    for (int k = 0; k < KEYFRAMES_MAX; k++) {
        double share = k < times->count ? (times->time_s[k] - begin_s) * rate : 1.0;
        progress[k] = share < 0.0 ? 0.0f : share > 1.0 ? 1.0f : (float)share;
    }
}

static void displace(bed_motion *motion, double time_s, float *up_m)
{
    const keyframes *self = (const keyframes *)motion;
    const keyframe_times *times = &self->times;
    int k = 0;
    while (k + 1 < times->count && times->time_s[k] < time_s)
        k++;
    double from_s = k > 0 ? times->time_s[k - 1] : times->rest_s;
    float late = (float)fmax(0.0, fmin(1.0, (time_s - from_s) / (times->time_s[k] - from_s)));
    float early = k > 0 ? 1.0f - late : 0.0f;
    const int16_t *next = self->levels + (size_t)k * (size_t)motion->count;
    const int16_t *last = k > 0 ? next - motion->count : next;
#pragma omp simd
    for (int32_t i = 0; i < motion->count; i++)
        up_m[i] = self->unit_m[i] * (early * (float)last[i] + late * (float)next[i]);
}

static void destroy(bed_motion *motion)
{
    keyframes *self = (keyframes *)motion;
    free(self->cells);
    free(self->unit_m);
    free(self->levels);
    free(self);
}

tsu_status keyframes_create(const keyframe_times *times, int32_t *cells, int32_t count,
                            bed_motion **out, tsu_error *err)
{
    *out = NULL;
    keyframes *self = malloc(sizeof *self);
    if (!self) {
        free(cells);
        return tsu_no_memory(err);
    }
    double end_s = times->time_s[times->count - 1];
    *self = (keyframes){
        .motion = {count, cells, end_s, end_s > 0.0 ? end_s / KEYFRAMES_MAX : INFINITY, displace,
                   destroy},
        .times = *times,
        .cells = cells,
        .unit_m = malloc(((size_t)count + 1) * sizeof *self->unit_m),
        .levels = malloc(((size_t)count * (size_t)times->count + 1) * sizeof *self->levels)};
    if (!self->unit_m || !self->levels) {
        destroy(&self->motion);
        return tsu_no_memory(err);
    }
    *out = &self->motion;
    return TSU_OK;
}

void keyframes_set(bed_motion *motion, int32_t index, const float up_m[KEYFRAMES_MAX])
{
    keyframes *self = (keyframes *)motion;
    float largest_m = 1e-20f;
#pragma omp simd reduction(max : largest_m)
    for (int k = 0; k < KEYFRAMES_MAX; k++)
        largest_m = fabsf(up_m[k]) > largest_m ? fabsf(up_m[k]) : largest_m;
    float per_m = (float)INT16_MAX / largest_m;
    self->unit_m[index] = largest_m / (float)INT16_MAX;
    for (int k = 0; k < self->times.count; k++)
        self->levels[(size_t)k * (size_t)motion->count + (size_t)index] =
            (int16_t)lrintf(up_m[k] * per_m);
}
