/* What one station has seen of one earthquake's wave. */
#ifndef SCENARIOS_SEALEVEL_SIGHTING_H
#define SCENARIOS_SEALEVEL_SIGHTING_H

#include "scenarios/sealevel/record.h"

/* How much of a record is looked at, about the origin time. */
#define SIGHTING_BEFORE_S (48.0 * 3600.0)
#define SIGHTING_AFTER_S (30.0 * 3600.0)

typedef enum {
    SIGHTING_USED,
    SIGHTING_UNEXAMINED,
    SIGHTING_EXCLUDED,
    SIGHTING_OFF_MESH,
    SIGHTING_NO_TIDE,
    SIGHTING_NOT_DUE,
    SIGHTING_STUCK,
    SIGHTING_QUIET,
    SIGHTING_SPARSE,
    SIGHTING_RAGGED,
    SIGHTING_MISTIMED,
    SIGHTING_AT_COAST,
    SIGHTING_SURPLUS,
    SIGHTING_MISFITS,
    SIGHTING_AGREES,
    SIGHTING_TOO_WEAK_TO_LOWER,
    SIGHTING_SET_ASIDE,
} sighting_verdict; /* These numbers are stored: add only at the end. */

/* Why a station is used or not, as a sentence. */
const char *sighting_reason(sighting_verdict verdict);

/* One mean for each minute that has samples. */
typedef struct {
    float time_s;     /* from the origin */
    float residual_m; /* less the tide */
    float forecast_m; /* from the source that stands, where that was worked out; or NaN */
} sighting_sample;

/* Times count from the origin. What has not been seen is NaN. */
typedef struct {
    forecast_point station;
    sighting_verdict verdict;
    bool believed; /* its heights are of this earthquake's wave */
    double due_s;
    double arrival_s, first_peak_m, first_peak_s, max_height_m;
    sighting_sample *samples; /* from malloc */
    size_t sample_count;
} sighting;

sighting sighting_empty(const forecast_point *station, sighting_verdict verdict);

/* Removes spikes, and the tide as fitted to what came before the wave was due; then looks for the
 * wave. So more samples do not change what earlier ones showed. A buoy that can correct the source
 * comes back as SIGHTING_USED. The record must be sorted. */
tsu_status sighting_make(const forecast_point *station, const sea_record *record, double origin_s,
                         double due_s, double distance_m, sighting *out, tsu_error *err);

/* Whether its height is fit to be published as this earthquake's. */
bool sighting_shows_wave(const sighting *s);

/* How long, up to its last sample, the sea is known to have stayed within a height of the tide. A
 * gap starts the count again. NaN without samples that can be trusted. */
double sighting_calm_s(const sighting *s, double threshold_m);

#endif
