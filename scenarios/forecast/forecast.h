/* One event or scenario, run on one region. A forecast belongs to one thread at a time; any number
 * may share a region. What its functions return belongs to the forecast, and holds until the next
 * call of the same function or of forecast_advance.
 *
 * Ranks that share a forecast (solver.ranks) all create, advance and destroy it. Rank 0 alone may
 * read its results, once it is done. */
#ifndef SCENARIOS_FORECAST_FORECAST_H
#define SCENARIOS_FORECAST_FORECAST_H

#include "scenarios/event/event.h"
#include "scenarios/forecast/trace.h"
#include "scenarios/region/region.h"
#include "scenarios/rupture/rupture.h"
#include "solver/engine/solver.h"

typedef struct forecast forecast;
struct relay;

enum { FORECAST_USUAL_MEMBERS = 32 };

typedef struct forecast_setup forecast_setup;
struct forecast_setup {
    const event *event;     /* or NULL */
    const rupture *rupture; /* the event's, if it has been derived already; or NULL */
    bool kajiura_filter;    /* for an earthquake; see solver/source/quake.h */
    int members;            /* of an earthquake's ensemble, which runs first */
    bool linear;            /* the linear engine takes the place of the flood solver */
    bool predicts_tide;     /* a zone's tide station may set solver.tide_m */
    double duration_s;
    double series_interval_s; /* 0 chooses one that suits the duration */
    /* The scheme, threads, boundaries and initial water. The forecast adds probes. An event's bed
     * motion takes the place of `motion`, which otherwise must answer for times in any order. */
    solver_setup solver;
    point_list points;              /* beside the region's and the event's */
    const double *snapshot_times_s; /* rising */
    size_t snapshot_count;
    double energy_interval_s; /* 0 for no energy series */

    /* See relay.h. `launch` starts the flood solver in other processes, unless it is NULL. There,
     * `reports` is set. */
    tsu_status (*launch)(const forecast_setup *self, const region *r, struct relay **out,
                         tsu_error *err);
    const void *launcher; /* for `launch` */
    bool reports;
};

/* How the daemon runs an event: the forecast scheme, the region's friction and thresholds, the
 * event's tide, and its duration or else one that lets the largest wave pass the farthest coast.
 * Cheap.
 * e may be NULL, which leaves the duration 0. */
forecast_setup forecast_default_setup(const region *r, const event *e);

/* Builds the source, places the points and finds their travel times. Fails rather than run a source
 * that misses the mesh. The region, and all that the setup points to, must outlive the forecast.
 * Caller owns *out. */
tsu_status forecast_create(const region *r, const forecast_setup *setup, forecast **out,
                           tsu_error *err);
void forecast_destroy(forecast *f); /* accepts NULL */

/* Steps until the forecast is done or about wall_s seconds have passed, and at least once. How a
 * run is sliced does not change its result. After a failure it can only be destroyed. */
tsu_status forecast_advance(forecast *f, double wall_s, tsu_error *err);
bool forecast_done(const forecast *f);

/* Whether the ensemble is still running. forecast_advance returns early when its ranges change. */
bool forecast_in_outlook(const forecast *f);

/* Runs the ensemble to its end, and nothing else. */
tsu_status forecast_run_outlook(forecast *f, tsu_error *err);

/* How often they have changed. */
int forecast_outlook_edition(const forecast *f);

/* The height that each finished member gives a point; NULL if it has no range. */
const float *forecast_member_heights(const forecast *f, size_t index);

forecast_summary forecast_summarise(const forecast *f);
const forecast_source *forecast_describe_source(const forecast *f);

/* The region's points, then the event's, then the setup's. A later point takes the place of an
 * earlier one with the same id. Cheap enough for every slice. */
const point_result *forecast_points(forecast *f, size_t *count);

/* What lies behind one of those points, as of the last call of forecast_points. */
const point_trace *forecast_trace(const forecast *f, size_t index);

/* The region's areas. */
const area_result *forecast_areas(forecast *f, size_t *count);

/* The region's zones, then the whole region under its own name. One pass over the land. */
const zone_result *forecast_zones(forecast *f, size_t *count);

/* Writes one value for each cell of the mesh. */
void forecast_read_field(const forecast *f, forecast_field field, float *out);

/* Those that the setup asked for, as far as the run has come. */
const forecast_snapshot *forecast_snapshots(const forecast *f, size_t *count);
const forecast_energy *forecast_energies(const forecast *f, size_t *count);

#endif
