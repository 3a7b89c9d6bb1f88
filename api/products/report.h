/* What the writers of products know of a run, whether it comes from the store or straight from a
 * forecast, and the levels that follow from it. */
#ifndef API_PRODUCTS_REPORT_H
#define API_PRODUCTS_REPORT_H

#include "api/products/levels.h"
#include "scenarios/event/event.h"
#include "scenarios/forecast/results.h"

/* Everything is borrowed. What is not known is NULL or NaN. */
typedef struct report {
    char id[24];
    const char *event_id, *region_name;
    int revision;
    event_mode mode;
    const char *state; /* "queued", "running", "done", "failed", "cancelled" or "superseded" */
    const char *error;
    bool complete;                                 /* it reached its end, whatever came after */
    double origin_s, queued_s, started_s, ended_s; /* since 1970 */
    const char *datum;
    forecast_summary summary;
    const forecast_source *source;
    const zone_result *whole; /* the region as one zone, which gives the run its level */
    const level_scheme *levels;
    const gauge_reading *readings; /* the highest first */
    size_t reading_count;
    /* An earlier revision's run on the region, whose warnings stand where this one cannot yet tell.
     */
    const struct report *earlier;

    /* The rest need be there only for the writers that say so. */
    mesh_coordinates coordinates;
    const point_result *points;
    size_t point_count;
    const zone_result *zones; /* with the whole region last */
    size_t zone_count;
    const area_result *areas;
    size_t area_count;
    const region *region;
    const float *fields[FORECAST_FIELD_COUNT];
    const forecast_snapshot *snapshots;
    size_t snapshot_count;
    const forecast_energy *energies;
    size_t energy_count;
} report;

/* A level, and how far it can be trusted. */
typedef struct {
    int rank;          /* or LEVEL_UNDETERMINED */
    const char *doubt; /* why the level may yet be higher; NULL once it is final */
    int revision;      /* the earlier one whose level this still is; 0 for the run's own */
    bool from_outlook; /* the ensemble has raised it above what the main run shows */
} verdict;

/* Whether a run has told all that it can, so that no earlier one need speak for it. */
bool report_can_tell(const report *r);

/* The same place in another run, or NULL. */
const point_result *report_find_point(const report *r, const point_result *like, size_t hint);
const area_result *report_find_area(const report *r, const area_result *like, size_t hint);
const zone_result *report_find_zone(const report *r, const zone_result *like);

verdict report_run_verdict(const report *r);
verdict report_zone_verdict(const report *r, const zone_result *zone);
verdict report_area_verdict(const report *r, const area_result *area);
verdict report_point_verdict(const report *r, const point_result *point);

/* The most that a tide gauge has read in an area, at a point, or with neither anywhere; or NaN. */
double report_observed_m(const report *r, const area_result *area, const point_result *point);

/* The height that a point's level rests on: at the coast for a coast point, else where it is. */
double report_point_height_m(const point_result *point);

/* When a point's waves first and last reach the lowest level of threat; NaN if they do not. */
point_span report_point_threat(const report *r, const point_result *point);

#endif
