/* The inside of a forecast, shared by the files of this folder only. */
#ifndef SCENARIOS_FORECAST_STATE_H
#define SCENARIOS_FORECAST_STATE_H

#include "scenarios/forecast/source.h"
#include "solver/observe/gauge.h"

/* What a cell was before the event. */
typedef enum { CELL_WATER, CELL_SHORE /* water beside land */, CELL_LAND } cell_kind;

struct forecast {
    const region *region;
    forecast_setup setup;
    prepared_source source;
    solver *solver;
    uint8_t *cell_kinds;
    double wall_s, source_wall_s, travel_time_wall_s;

    float *travel_s; /* at each node; NULL where nothing says where the wave starts */
    double crest_s;  /* how long after its front the first crest may come */

    point_result *points;
    gauge **gauges;    /* NULL for a point outside */
    int32_t *offshore; /* for each coast point, a second cell to estimate its height from */
    size_t point_count;
    zone_result *zones;

    forecast_snapshot *snapshots;
    size_t snapshot_count;
    forecast_energy *energies;
    size_t energy_count, energy_capacity;
};

/* Finds travel_s and crest_s, once the source is prepared. */
tsu_status outlook_prepare(forecast *f, tsu_error *err);

/* The travel time to a place in a cell, or to the sea nearest to it; NaN if there is none. */
double outlook_travel_time_s(const forecast *f, int32_t cell, mesh_point at);

/* Whether the run so far has shown the wave at a place with this travel time. */
forecast_doubt outlook_doubt(const forecast *f, double travel_time_s);

/* Places the points and makes their gauges. The caller frees *probes. */
tsu_status points_prepare(forecast *f, solver_probe **probes, size_t *probe_count, tsu_error *err);

/* Finds the kind of each cell from the surface at the start. */
tsu_status zones_prepare(forecast *f, const float *surface_m, tsu_error *err);

#endif
