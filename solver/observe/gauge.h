/* A tide gauge: turns a probe's uneven samples into an even series and its summary. */
#ifndef SOLVER_OBSERVE_GAUGE_H
#define SOLVER_OBSERVE_GAUGE_H

#include "solver/engine/solver.h"

typedef struct gauge gauge;

typedef struct {
    double interval_s, duration_s;
    double arrival_threshold_m, flood_threshold_m; /* as in solver_setup */
} gauge_setup;

/* What has not happened is NaN. */
typedef struct {
    bool wet; /* it has been under water */
    double arrival_s;
    double first_peak_m, first_peak_s; /* the first main crest that has passed */
    double max_height_m, max_height_s;
    double max_depth_m, max_speed_m_s;
} gauge_summary;

tsu_status gauge_create(const gauge_setup *setup, gauge **out, tsu_error *err);
void gauge_destroy(gauge *g); /* accepts NULL */

/* The probe that feeds this gauge. Read the gauge only between the solver's steps. */
solver_probe gauge_probe(gauge *g, int32_t cell, mesh_point at);

/* The surface at 0, interval_s, ... as far as it is known; NaN while dry. The gauge owns it. */
const float *gauge_series(const gauge *g, size_t *count);
gauge_summary gauge_summarise(const gauge *g);

#endif
