#include "scenarios/coast/ladder.h"

#include <math.h>

static const double LOWEST_M = 1.0 / 16384, RUNGS_A_DOUBLING = 4.0;

/* A share of the highest wave of all would announce the later waves, and an absolute height would
 * miss a small tsunami and announce a great one by its ripples. Both of these were chosen on tide
 * gauges. */
static const double ARRIVAL_SHARE = 0.2, FIRST_WAVES_S = 3600.0;

/* Rays are good to about this. A place that is nearer the source is inside it. */
static const double RAY_SLACK_S = 60.0;

/* The Earth gives under the wave and the water is compressed, which delay a wave that crosses an
 * ocean by 1 to 2 % (Watada, Kusumoto and Satake 2014). Near the source other errors hide that. */
static const double DELAY_SHARE = 0.015, DELAY_FROM_S = 3600.0;

static const double NOTICED_AFTER_S = 300.0;

static double rung_m(int rung)
{
    return LOWEST_M * exp2(rung / RUNGS_A_DOUBLING);
}

/* The highest rung at or below a height; -1 if there is none. */
static int rung_below(double height_m)
{
    if (!(height_m >= LOWEST_M))
        return -1;
    return (int)fmin(LADDER_RUNGS - 1, RUNGS_A_DOUBLING * log2f((float)(height_m / LOWEST_M)));
}

wave_ladder ladder_start(double due_s)
{
    return (wave_ladder){.due_s = (float)due_s};
}

void ladder_add(wave_ladder *l, double time_s, double surface_m)
{
    double height_m = time_s >= l->due_s - RAY_SLACK_S ? fabs(surface_m) : 0.0;
    int rung = rung_below(height_m);
    for (; l->reached <= rung; l->reached++) {
        double share = (height_m - rung_m(l->reached)) / (height_m - l->now_m);
        l->first_s[l->reached] =
            (float)(time_s - fmax(0.0, fmin(1.0, share)) * (time_s - l->now_s));
        l->fell[l->reached] = surface_m < 0.0;
    }
    if (rung >= 0)
        l->last_s[rung] = (float)time_s;
    l->highest_m = fmaxf(l->highest_m, (float)height_m);
    if (time_s <= l->due_s + FIRST_WAVES_S)
        l->early_m = l->highest_m;
    l->now_s = (float)time_s;
    l->now_m = (float)height_m;
}

wave_arrival ladder_arrival(const wave_ladder *l)
{
    int rung = rung_below(fmax(ARRIVAL_SHARE * l->early_m, fmin(l->early_m, LOWEST_M)));
    int motion = rung < 0 ? 0 : l->fell[rung] ? -1 : 1;
    if (l->due_s <= RAY_SLACK_S)
        return (wave_arrival){0.0, motion};
    if (rung >= 0)
        return (wave_arrival){fmaxf(l->first_s[rung], l->due_s), motion};
    /* A wave too short for the cells dies on them, but at sea it goes on. */
    double noticed_s = l->due_s + fminf(l->due_s, (float)NOTICED_AFTER_S);
    return (wave_arrival){l->now_s >= noticed_s ? noticed_s : NAN, 0};
}

void ladder_span(const wave_ladder *l, double height_m, float *from_s, float *until_s)
{
    int rung = rung_below(fmax(height_m, LOWEST_M));
    *from_s = rung < l->reached ? l->first_s[rung] : NAN;
    *until_s = NAN;
    for (; rung < l->reached; rung++)
        *until_s = fmaxf(*until_s, l->last_s[rung]);
}

double ladder_delay_s(double travel_time_s)
{
    return DELAY_SHARE * fmax(0.0, travel_time_s - DELAY_FROM_S);
}

double ladder_usual_arrival_s(double travel_time_s)
{
    if (travel_time_s <= RAY_SLACK_S)
        return 0.0;
    return travel_time_s + ladder_delay_s(travel_time_s) + fmin(travel_time_s, NOTICED_AFTER_S);
}
