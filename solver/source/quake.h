/* An earthquake as bed motion: each cell's mean uplift under any number of faults. */
#ifndef SOLVER_SOURCE_QUAKE_H
#define SOLVER_SOURCE_QUAKE_H

#include <stddef.h>

#include "solver/mesh/locate.h"
#include "solver/source/bed_motion.h"
#include "solver/source/fault.h"

typedef struct {
    const fault *faults; /* described by their centroids, and none above the surface */
    size_t fault_count;
    bool horizontal; /* a slope that moves sideways lifts water too (Tanioka and Satake 1996) */
    bool kajiura;    /* deep water smooths the bed's motion (Kajiura 1963) */
    int threads;     /* 0 for one on each processor; the result is the same */
} quake_setup;

typedef struct {
    double reach_km;      /* from the rupture's centre; the motion fades to nothing there */
    double finest_peak_m; /* the largest motion of the sea floor before cells average it */
} quake_report;

/* The motion moves no cell if the faults are far from the mesh. It may be asked for any time, in
 * any order. At least one fault must slip. Caller owns *out. */
tsu_status quake_create(const mesh *m, const mesh_locator *locator, const quake_setup *setup,
                        bed_motion **out, quake_report *report, tsu_error *err);

/* The same for an ensemble, several times as fast: coarser, cut short far off, and with land at
 * rest. */
tsu_status quake_create_rough(const mesh *m, const mesh_locator *locator, const quake_setup *setup,
                              bed_motion **out, tsu_error *err);

#endif
