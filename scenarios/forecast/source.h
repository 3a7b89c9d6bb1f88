/* An event's source on one mesh: its bed motion, and how far that can be trusted. */
#ifndef SCENARIOS_FORECAST_SOURCE_H
#define SCENARIOS_FORECAST_SOURCE_H

#include "scenarios/forecast/forecast.h"
#include "scenarios/rupture/rupture.h"

/* Cells that keep less than this share of its peak do not resolve it. That is a doubt only if the
 * peak is high enough to matter at a coast. */
#define SOURCE_RESOLVED_SHARE 0.5
#define SOURCE_HARMLESS_M 0.1

typedef struct {
    forecast_source about; /* points into the rest */
    bed_motion *motion;    /* NULL where there is no event */
    sentences said;
    char *corrected_by;
    rupture rupture;
    mesh_point *outline;

    double end_s;         /* when the bed stops moving */
    double peak_m;        /* the largest motion under the sea, as the cells have it */
    double finest_peak_m; /* and as the source has it */
    int32_t *main_cells;  /* where the sea is moved by a tenth of that or more */
    int32_t main_count;

    coast_source shape;
    bool loses_water; /* it moves most what may be water, but is not open sea on this mesh */
    mesh_point lost_water_at;
} prepared_source;

/* Whatever the outcome, the caller clears *out. */
tsu_status source_prepare(const region *r, const forecast_setup *setup, prepared_source *out,
                          tsu_error *err);
void source_clear(prepared_source *s);

/* Makes what has been said so far the assumptions. */
tsu_status source_publish_sentences(prepared_source *s, tsu_error *err);

/* Part of that, once the main cells are known: finds the shape and any lost water, from the most
 * that each of the motion's cells moves. */
tsu_status source_meet_coast(const region *r, const bed_motion *motion, const float *most_m,
                             prepared_source *s, tsu_error *err);

#endif
