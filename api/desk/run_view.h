/* A stored run, gathered for the writers of products. */
#ifndef API_DESK_RUN_VIEW_H
#define API_DESK_RUN_VIEW_H

#include "api/desk/desk.h"
#include "api/products/report.h"
#include "db/results.h"
#include "db/runs.h"

/* The record, the source, the points, the areas and the zones are always read. These cost more. */
enum {
    VIEW_EVENT = 1,     /* the revision that the run was made from */
    VIEW_REGION = 2,    /* with the mesh that it used, even if another has taken its place */
    VIEW_GEOMETRY = 4,  /* the source's outline and faults */
    VIEW_SERIES = 8,    /* of every point; db_series_read fetches a single one */
    VIEW_BRIEF = 16,    /* but this leaves out the points and the areas */
    VIEW_STANDING = 32, /* with the earlier runs that speak for it, though it is superseded */
};
#define VIEW_FIELD(field) (64u << (field))
#define VIEW_ALL_FIELDS (VIEW_FIELD(FORECAST_FIELD_COUNT) - VIEW_FIELD(0))

/* It points into itself, so do not copy one that is open. */
typedef struct run_view {
    db_run run;
    db_results results;
    event event;
    report report;
    catalog_entry *held;
    struct run_view *earlier;
} run_view;

run_view run_view_empty(void);

/* While a run of the standing revision cannot tell, its report has the earlier runs. Asking for a
 * field that it lacks is TSU_CONFLICT while it is not complete, and TSU_NOT_FOUND once retention
 * has pruned it. Whatever the outcome, *out can be closed. */
tsu_status run_view_open(const desk *d, int64_t id, unsigned parts, run_view *out, tsu_error *err);
void run_view_close(run_view *view);

/* A run's record, with its level. Caller owns *out. */
tsu_status run_view_json(const desk *d, int64_t id, json_t **out, tsu_error *err);

#endif
