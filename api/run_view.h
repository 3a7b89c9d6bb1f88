/* A stored run, gathered for a route. */
#ifndef API_RUN_VIEW_H
#define API_RUN_VIEW_H

#include "api/http.h"
#include "db/events.h"
#include "db/results.h"
#include "db/runs.h"

/* The record, the source, the points and the zones are always read. These cost more. */
enum {
    VIEW_EVENT = 1,    /* the revision that the run was made from */
    VIEW_REGION = 2,   /* with the mesh that it used, even if another has taken its place */
    VIEW_GEOMETRY = 4, /* the source's outline and faults */
    VIEW_SERIES = 8,   /* of every point; db_series_read fetches a single one */
};
#define VIEW_FIELD(field) (16u << (field))
#define VIEW_ALL_FIELDS (VIEW_FIELD(FORECAST_FIELD_COUNT) - VIEW_FIELD(0))

typedef struct {
    db_run run;
    db_results results;
    event event;
    const region *region;
    struct catalog_entry *held;
} run_view;

/* The id that {run} names in the route's pattern. */
tsu_status run_view_id(const http_request *request, int64_t *id, tsu_error *err);

/* A run as the routes show it. Caller owns *out. */
tsu_status run_view_json(const http_request *request, const db_run *run, json_t **out,
                         tsu_error *err);

/* Opens the run that {run} names in the route's pattern. Asking for a field that it lacks is
 * TSU_CONFLICT while it is not complete, and TSU_NOT_FOUND once retention has pruned it. Whatever
 * the outcome, *out can be closed. */
tsu_status run_view_open(const http_request *request, unsigned parts, run_view *out,
                         tsu_error *err);
tsu_status run_view_open_id(const http_request *request, int64_t id, unsigned parts, run_view *out,
                            tsu_error *err);
void run_view_close(run_view *view);

#endif
