/* The slip on a wide fault that best explains some buoys. Shared by the files of this folder only.
 */
#ifndef SCENARIOS_SEALEVEL_SLIP_FIT_H
#define SCENARIOS_SEALEVEL_SLIP_FIT_H

#include "scenarios/rupture/rupture.h"
#include "scenarios/sealevel/correction.h"

/* Slip is a sum of overlapping tents, so many along strike and down dip. The last response is that
 * of the seismic rupture. */
enum { TENTS_ALONG = 11, TENTS_DOWN = 4, TENTS = TENTS_ALONG * TENTS_DOWN, RESPONSES = TENTS + 1 };
enum { MOST_BUOYS = 8 };

#define RESPONSE_STEP_S 30.0

typedef struct {
    sighting *seen;
    int32_t cell;
    mesh_point at;
    size_t count;                   /* of its samples that are fitted */
    float (*response_m)[RESPONSES]; /* at each step; from malloc */
    double explained;               /* the share of its variance, by the last fit */
    double seismic_peak_m;
} fitted_buoy;

typedef struct {
    const region *region;
    const event *event; /* without its correction */
    rupture seismic, wide;
    fitted_buoy buoys[MOST_BUOYS];
    size_t buoy_count, steps;

    double slip_m[TENTS], delay_s;
    double misfit_before_m, misfit_after_m; /* root mean squares */
    double magnitude_sigma, balance_sigma;  /* see event_correction */
} slip_fit;

/* A tent's share of the slip on one of the wide rupture's faults. The shares add up to 1. */
double tent_share(const rupture *wide, size_t index, int which);

/* Runs the linear engine for each buoy's responses. */
tsu_status slip_fit_respond(slip_fit *fit, int threads, tsu_error *err);

/* Finds the slip, the delay and the misfits, and gives each sample its forecast. */
tsu_status slip_fit_solve(slip_fit *fit, tsu_error *err);

/* Gives each sample the seismic rupture's forecast instead. */
void slip_fit_show_seismic(const slip_fit *fit);

#endif
