/* Past tsunamis, run again and set beside what gauges recorded.
 *
 * A catalogue is a folder with a folder for each event, which holds event.json, and coast.csv or
 * buoys.csv or both. docs/hindcast.md gives their columns. */
#ifndef SCENARIOS_HINDCAST_HINDCAST_H
#define SCENARIOS_HINDCAST_HINDCAST_H

#include "scenarios/forecast/forecast.h"

/* The ways in which a height at the coast is forecast. */
typedef enum {
    ESTIMATE_BUILT_IN, /* by the rule as it ships */
    ESTIMATE_LEFT_OUT, /* by the rule as fitted to the other events */
    ESTIMATE_LEARNT,   /* the same, with the gauge's amplification in the other events */
    ESTIMATE_COUNT
} hindcast_estimate;

/* One gauge or buoy in one event. What was not recorded is NaN. */
typedef struct {
    forecast_point gauge;
    double height_m, arrival_s, first_peak_m, first_peak_s;
    double distance_m; /* from the epicentre */

    point_result result; /* without its series */
    point_trace trace;
    double estimate_m[ESTIMATE_COUNT]; /* NaN where there is no forecast */
    size_t station;
    height_range range;
} hindcast_record;

typedef struct {
    char name[EVENT_ID_SIZE]; /* of its folder */
    event event;
    hindcast_record *records; /* those on the mesh */
    size_t record_count, record_capacity, off_mesh_count;
    tsu_error left_out; /* why it was not run; empty if it was */
    bool was_kept;      /* its run was found from an earlier time */
} hindcast_event;

/* A tide gauge, through all the events that it recorded. */
typedef struct {
    forecast_point gauge; /* with the amplification that is proposed, or 0 */
    size_t event_count;
} hindcast_station;

/* Starts as {0}. */
typedef struct {
    hindcast_event *events;
    size_t event_count, event_capacity;
    hindcast_station *stations;
    size_t station_count, station_capacity;
    bool refitted;     /* there were enough events for that */
    coast_rule fitted; /* to all of them */
} hindcast;

/* Reads the events that are named, or with none all, in the order of their names. Records off the
 * region are left out, unless that is NULL. */
tsu_status hindcast_read(const char *folder, const char *const *names, size_t name_count,
                         const region *r, hindcast *out, tsu_error *err);
void hindcast_clear(hindcast *h);

/* Makes each event what a centre would first know of it: with this much added to its magnitude, and
 * perhaps with nothing but its hypocentre beside that. */
void hindcast_blur(hindcast *h, double magnitude_offset, bool epicentre_only);

/* Tells apart the meshes on which runs would differ. */
uint64_t hindcast_mesh_digest(const region *r);

typedef struct {
    const region *region;
    uint64_t mesh_digest;
    const char *folder; /* where runs are kept */
    int threads;
    int members;                                             /* for the ranges; 0 for none */
    bool ranges_only;                                        /* the flood solver is not run */
    void (*progress)(const hindcast_event *e, double share); /* may be NULL */
} hindcast_bench;

/* Gives an event's records their results: from its kept run, unless the mesh, the source or the
 * gauges have changed; or else by running it until the largest wave has passed its farthest gauge.
 */
tsu_status hindcast_run(const hindcast_bench *bench, hindcast_event *e, tsu_error *err);

/* Fills in every estimate, the stations and the fitted rule. */
tsu_status hindcast_fit(hindcast *h, tsu_error *err);

#endif
