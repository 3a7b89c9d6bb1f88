/* What a forecast finds, as plain values. Heights are metres above still water, which stands
 * tide_m above the mesh's datum. Times count from the origin. What does not exist is NaN. */
#ifndef SCENARIOS_FORECAST_RESULTS_H
#define SCENARIOS_FORECAST_RESULTS_H

#include <stddef.h>

#include "scenarios/outlook/range.h"
#include "scenarios/region/region.h"
#include "solver/source/fault.h"

/* Why a small result may not mean a small wave. Unless it is DOUBT_NONE, heights are lower bounds:
 * they may raise an alert, but must never give the all-clear. */
typedef enum {
    DOUBT_NONE,
    DOUBT_TOO_EARLY,         /* the run has not gone on long enough for the wave to crest here */
    DOUBT_OUTSIDE,           /* the place is not on the mesh */
    DOUBT_CUT_OFF,           /* no water on this mesh joins the place to the source */
    DOUBT_SOURCE_OFF_MESH,   /* much of the source lies beyond the mesh */
    DOUBT_SOURCE_UNRESOLVED, /* the source is smaller than the cells over it */
    DOUBT_WATER_UNRESOLVED,  /* the mesh lacks the water here, or that over a source nearby */
    DOUBT_COUNT
} forecast_doubt;

/* "too_early", "outside", "cut_off", "source_off_mesh", "source_unresolved",
 * "water_unresolved"; NULL for none. */
const char *forecast_doubt_name(forecast_doubt doubt);

/* Known as soon as the forecast is created. */
typedef struct {
    /* "rupture" (derived), "faults", "slide" or "uplift"; without an event, "bed_motion" or "none"
     */
    const char *kind;
    double magnitude;
    double max_uplift_m, max_subsidence_m; /* of the bed on this mesh; neither is negative */
    double share_on_mesh;                  /* 0 to 1 */
    forecast_doubt doubt;                  /* DOUBT_NONE or one of the two about the source */
    const char *corrected_by;       /* the stations' ids, each ending in a newline; may be NULL */
    const char *const *assumptions; /* sentences */
    size_t assumption_count;

    const mesh_point *outline; /* anticlockwise, not closed; longitudes run on across 180 */
    size_t outline_count;
    const fault *faults; /* as they were used, each described by its centroid */
    size_t fault_count;
} forecast_source;

/* All 0 for a run without an ensemble. */
typedef struct {
    int members;           /* that are asked for */
    int finished;          /* that have run to the end */
    double wall_s;         /* in their time loops */
    double source_wall_s;  /* in building their sources */
    double ready_s;        /* from the run's start to its first range; 0 until then */
    double high_magnitude; /* of the member that is flooded too; 0 if none is */
} outlook_summary;

typedef struct {
    double progress; /* 0 to 1 */
    double simulated_s, duration_s;
    int32_t cells;
    uint64_t cell_updates;
    double wall_s;                            /* in the time loop */
    double source_wall_s, travel_time_wall_s; /* before it */
    double tide_m, arrival_threshold_m, flood_threshold_m;
    outlook_summary outlook;
} forecast_summary;

typedef enum {
    POINT_OK,
    POINT_DRY, /* on land that has not flooded so far */
    POINT_OUTSIDE,
} point_status;

const char *point_status_name(point_status status); /* "ok", "dry", "outside" */

/* The first and last times at which a point's waves reach a height. */
typedef struct {
    float height_m, from_s, until_s;
} point_span;

enum { POINT_SPANS = 20 };

/* Metres above mean sea level. All 0 for a point with no tide station. */
typedef struct {
    char station[TIDE_NAME_SIZE];
    double at_crest_m;           /* the tide at the highest wave */
    double highest_m, highest_s; /* of tide and wave together, once the wave has come */
} point_tide;

typedef struct {
    forecast_point point; /* as it was asked for */
    point_status status;
    forecast_doubt doubt;
    mesh_point sampled_at;
    double moved_m;
    double depth_m; /* of still water where it is sampled; negative on land */

    double travel_time_s; /* by ray theory, from the edge of the source */
    double arrival_s;     /* 0 inside the source */
    int first_motion;     /* 1 for a rise, -1 for a fall, 0 if it is not known */
    double first_peak_m, first_peak_s;
    double max_height_m, max_height_s;
    double max_depth_m, max_speed_m_s;
    double coastal_height_m; /* for a coast point: see scenarios/coast/height.h */
    bool resolved;           /* the mesh there is fine enough to show the shore and its flooding */
    point_span spans[POINT_SPANS]; /* from its highest wave down; all 0 if they are not known */
    height_range range;            /* of the height that sets its level */
    double high_member_m;          /* that height from flooding the high member; 0 if it was not */
    point_tide tide;

    const float *surface_m; /* at 0, interval_s, ... as far as it is known; NaN while dry */
    size_t sample_count;
    double interval_s;
} point_result;

/* Flooding of ground that was dry before the event. */
typedef struct {
    const char *name;
    bool resolved; /* the cells and the elevation data are fine enough to show flooding */
    forecast_doubt doubt;
    double resolution_m;
    double flooded_km2; /* 0 where nothing has flooded, and then the next three are NaN */
    double max_depth_m;
    double max_runup_m; /* the highest water at the landward edge of the flood */
    double arrival_s;
    /* The highest along the shore and on flooded land; for the whole region, at its points too. */
    double coastal_height_m;
    height_range range; /* of that; for the whole region only */
    struct {
        double coastal_height_m, flooded_km2, max_depth_m, max_runup_m;
    } high_member; /* all 0 if it was not flooded */
} zone_result;

/* A stretch of coast. */
typedef struct {
    const char *id, *name;
    forecast_doubt doubt;
    bool resolved;    /* its height is modelled, not estimated */
    double height_m;  /* that is exceeded along only a short part of its shore */
    double arrival_s; /* the first */
    mesh_point at;    /* where that height is */
    height_range range;
} area_result;

/* A height that a tide gauge has measured. */
typedef struct {
    char station[POINT_ID_SIZE], area[POINT_ID_SIZE]; /* the second may be empty */
    double height_m;
} gauge_reading;

/* One float for each cell of the mesh. */
typedef enum {
    FORECAST_ARRIVAL_S,
    FORECAST_MAX_HEIGHT_M, /* the maxima are NaN on land that has not flooded */
    FORECAST_MAX_DEPTH_M,
    FORECAST_MAX_SPEED_M_S,
    FORECAST_FLOOD_DEPTH_M, /* the greatest depth on ground that was dry before; NaN elsewhere */
    FORECAST_UPLIFT_M,
    FORECAST_TRAVEL_TIME_S,
    FORECAST_FIELD_COUNT
} forecast_field;

/* The water in every cell at a chosen time. The surface is NaN where it is dry. */
typedef struct {
    double time_s;
    const float *surface_m, *depth_m, *u_m_s, *v_m_s;
} forecast_snapshot;

/* Sums over the mesh at one time. */
typedef struct {
    double time_s;
    double volume_m3;
    double kinetic_j, potential_j; /* from the state */
    double wave_energy_j;          /* from the energy equation */
} forecast_energy;

#endif
