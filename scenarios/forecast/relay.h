/* A flood solver that runs in other processes.
 *
 * They create the same forecast, without an ensemble, and report their probes' samples and the
 * fields so far. The forecast at home draws its results from those, as from a solver of its own. */
#ifndef SCENARIOS_FORECAST_RELAY_H
#define SCENARIOS_FORECAST_RELAY_H

#include "scenarios/forecast/forecast.h"

/* The way to those processes. Whoever starts them embeds this as its first member. */
typedef struct relay relay;
struct relay {
    /* Waits a moment for the next report. *out is NULL if none has come, and else the relay's. */
    tsu_status (*receive)(relay *self, parcel **out, tsu_error *err);
    void (*destroy)(relay *self);
};

/* For a forecast whose setup `reports`. Every rank calls it, and rank 0 gets the report. */
void forecast_report(forecast *f, parcel *out);

#endif
