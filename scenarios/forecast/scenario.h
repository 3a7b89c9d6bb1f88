/* A scenario file: a region, what disturbs its water, and how to run it. */
#ifndef SCENARIOS_FORECAST_SCENARIO_H
#define SCENARIOS_FORECAST_SCENARIO_H

#include "scenarios/event/uplift_file.h"
#include "scenarios/forecast/forecast.h"
#include "scenarios/sealevel/correction.h"

/* Meshing and some grid formats need libraries that only the caller may have. */
typedef struct {
    /* value is a string or an object, found in the file `naming`. */
    tsu_status (*open_region)(const json_t *value, const char *naming, region **out,
                              tsu_error *err);
    grid_reader read_grid;
    sea_record_reader *read_record;
} scenario_readers;

/* The setup points into the rest, which the scenario owns. */
typedef struct {
    region *region;
    forecast_setup setup;
    event event;    /* without a place if it only carries the scenario's "source" */
    bool has_event; /* the scenario has an "event" */
    float *initial[3];
    double *level_tables[MESH_MAX_BOUNDARIES];
    double *snapshot_times_s;
    observation *observations;
    size_t observation_count;
} scenario;

/* Messages name the path. Caller owns *out. */
tsu_status scenario_read(const char *path, const scenario_readers *readers, scenario **out,
                         tsu_error *err);
void scenario_destroy(scenario *s); /* accepts NULL */

#endif
