/* The inside of a forecast, shared by the files of this folder only. */
#ifndef SCENARIOS_FORECAST_STATE_H
#define SCENARIOS_FORECAST_STATE_H

#include "scenarios/forecast/source.h"
#include "solver/linear/linear.h"
#include "solver/observe/gauge.h"
#include "solver/ranks/sample_log.h"

/* What a cell was before the event. */
typedef enum { CELL_WATER, CELL_SHORE /* water beside land */, CELL_LAND } cell_kind;

/* A point's instruments. */
typedef struct {
    gauge *gauge; /* NULL for a point that is not sampled */
    solver_probe feed;
    double delay_s, duration_s;
    bool started, ended;
    double rest_m;
    bool far_off; /* see PLACED_FAR_OFF */
    shore_site site;
    point_trace trace;
    const float *tide_knots_m; /* its tide station's, or NULL */
} station;

/* What is needed where the solver's results come from other processes, or go to one. */
enum { AFAR_FIRST = FIELD_LIFT_M, AFAR_FIELDS = FIELD_MAX_SPEED_M_S + 1 - AFAR_FIRST };
typedef struct {
    struct relay *relay; /* or NULL */
    sample_log *samples;
    int32_t *watched; /* the cells that are reported as the run goes on */
    size_t watched_count;
    float *fields[AFAR_FIELDS]; /* the copy, or NULL */
    double time_s;
    uint64_t updates;
} afar;

struct forecast {
    const region *region;
    forecast_setup setup;
    prepared_source source;
    solver *solver; /* or the next two, or a relay */
    linear_sea *sea;
    linear_run *linear;
    afar afar;
    struct outlook *outlook; /* NULL without an ensemble */
    forecast *high;          /* of its high member, once that is being flooded */
    rupture high_rupture;
    double created_s; /* by omp_get_wtime */
    uint8_t *cell_kinds;
    double wall_s, source_wall_s, travel_time_wall_s;

    float *travel_s; /* at each node; NULL where nothing says where the wave starts */
    double crest_s;  /* how long after its front the first crest may come */

    point_result *points;
    station *stations;
    size_t point_count;
    float **tide_knots_m; /* for each of the region's tide stations that a point is near */
    zone_result *zones;
    area_result *areas;
    struct shore_height *shore_heights; /* room for those of the longest area */

    forecast_snapshot *snapshots;
    size_t snapshot_count;
    forecast_energy *energies;
    size_t energy_count, energy_capacity;
};

/* Finds travel_s and crest_s, once the source is prepared. */
tsu_status due_prepare(forecast *f, tsu_error *err);

/* The travel time to a place in a cell, or to the sea nearest to it; NaN if there is none. */
double due_travel_time_s(const forecast *f, int32_t cell, mesh_point at);

/* Whether the run so far has shown the wave at a place with this travel time. */
forecast_doubt due_doubt(const forecast *f, mesh_point at, double travel_time_s);

/* The same for a run that has come so far. */
forecast_doubt due_doubt_by(const forecast *f, mesh_point at, double travel_time_s, double by_s);

/* Whether the source is a real one on the Earth, to which what is known of real tsunamis applies.
 */
bool due_is_real(const forecast *f);

/* What the run has so far at a site, and the height at the coast that follows. */
coast_sample shore_sample(const forecast *f, const shore_site *site);
double shore_height_m(const forecast *f, const shore_site *site);

tsu_status areas_prepare(forecast *f, tsu_error *err);

/* The travel time to the water that speaks for a site. */
double shore_travel_time_s(const forecast *f, const shore_site *site);

/* An area's height, from one for each site of the shore; those that are NaN are left out. */
double area_height_m(const forecast *f, size_t index, const float *site_m);

/* The main run, on whichever engine the setup names. */
tsu_status water_create(forecast *f, const solver_setup *setup, tsu_error *err);
tsu_status water_step(forecast *f, double until_s, tsu_error *err);
tsu_status water_gather(forecast *f, tsu_error *err); /* from the ranks, once, at the end */
double water_time_s(const forecast *f);
uint64_t water_updates(const forecast *f);
float water_read_cell(const forecast *f, solver_field field, int32_t cell);
void water_read(const forecast *f, solver_field field, float *out);

tsu_status afar_prepare(forecast *f, const solver_setup *setup, tsu_error *err); /* for reports */
tsu_status afar_keep_copy(forecast *f, tsu_error *err);
tsu_status afar_receive(forecast *f, tsu_error *err);
void afar_clear(afar *a);

/* Sets the still level, once the travel times are known, and says why. */
tsu_status tides_choose_level(forecast *f, tsu_error *err);
tsu_status tides_prepare_point(forecast *f, size_t index, tsu_error *err);
void tides_read_point(const forecast *f, size_t index);
void tides_clear(forecast *f);

/* Places the points and makes their gauges. The caller frees *probes. */
tsu_status points_prepare(forecast *f, solver_probe **probes, size_t *probe_count, tsu_error *err);

/* Finds the kind of each cell from the surface at the start. */
tsu_status zones_prepare(forecast *f, const float *surface_m, tsu_error *err);

#endif
