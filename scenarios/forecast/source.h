/* An event's source on one mesh: its bed motion, and how far that can be trusted. */
#ifndef SCENARIOS_FORECAST_SOURCE_H
#define SCENARIOS_FORECAST_SOURCE_H

#include "scenarios/forecast/forecast.h"
#include "scenarios/rupture/rupture.h"

typedef struct {
    forecast_source about; /* points into the rest */
    bed_motion *motion;    /* NULL where there is no event */
    sentences said;
    rupture rupture;
    mesh_point *outline;

    double end_s;         /* when the bed stops moving */
    double peak_m;        /* the largest motion under the sea, as the cells have it */
    double finest_peak_m; /* and as the source has it */
    int32_t *main_cells;  /* where the sea is moved by a tenth of that or more */
    int32_t main_count;
} prepared_source;

/* Whatever the outcome, the caller clears *out. */
tsu_status source_prepare(const region *r, const forecast_setup *setup, prepared_source *out,
                          tsu_error *err);
void source_clear(prepared_source *s);

#endif
