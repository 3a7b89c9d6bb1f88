/* /v1/runs/{run} itself. Its products are in product_routes.c. */
#include <inttypes.h>

#include "api/routes.h"
#include "api/run_view.h"
#include "db/meshes.h"

static tsu_status read_run(const http_request *request, db_run *run, tsu_error *err)
{
    int64_t id;
    tsu_status status = run_view_id(request, &id, err);
    return status == TSU_OK ? db_run_read(request->db, id, run, err) : status;
}

static tsu_status get_run(const http_request *request, http_response *response, tsu_error *err)
{
    db_run run;
    json_t *json;
    tsu_status status = read_run(request, &run, err);
    if (status == TSU_OK)
        status = run_view_json(request, &run, &json, err);
    return status == TSU_OK ? http_reply_json(response, json, err) : status;
}

/* Cancelling twice is harmless. */
static tsu_status cancel(const http_request *request, tsu_error *err)
{
    db_run run;
    tsu_status status = read_run(request, &run, err);
    if (status != TSU_OK || run.state == RUN_CANCELLED)
        return status;
    if (!run_is_active(run.state))
        return tsu_fail(err, TSU_CONFLICT,
                        "run %" PRId64
                        " has already ended (it is %s), so there is nothing to cancel",
                        run.id, RUN_STATE_NAMES[run.state]);
    return db_run_end(request->db, run.id, RUN_CANCELLED, NULL, err);
}

static tsu_status delete_run(const http_request *request, http_response *response, tsu_error *err)
{
    tsu_status status = db_begin(request->db, DB_WRITE, err);
    if (status == TSU_OK)
        status = cancel(request, err);
    if (status == TSU_OK)
        status = get_run(request, response, err);
    return db_end(request->db, status, err);
}

/* With mesh.nc beside it, this repeats the run under `tsunamictl run`. */
static tsu_status get_scenario(const http_request *request, http_response *response, tsu_error *err)
{
    db_run run;
    json_t *document;
    tsu_status status = read_run(request, &run, err);
    if (status == TSU_OK)
        status =
            db_revision_document(request->db, run.event_key, run.revision, false, &document, err);
    if (status != TSU_OK)
        return status;
    json_t *scenario = json_pack("{s:s, s:f, s:o}", "region", "mesh.nc", "duration_s",
                                 run.summary.duration_s, "event", document);
    return http_reply_json(response, scenario, err);
}

static tsu_status get_mesh(const http_request *request, http_response *response, tsu_error *err)
{
    db_run run;
    file_bytes file;
    tsu_status status = read_run(request, &run, err);
    if (status == TSU_OK)
        status = db_mesh_read(request->db, run.mesh, &file, err);
    return status == TSU_OK
               ? http_reply(response, "application/x-netcdf", file.data, file.size, err)
               : status;
}

const http_route run_routes[] = {
    {"GET", "/v1/runs/{run}", get_run, ROUTE_CACHED, NULL},
    {"DELETE", "/v1/runs/{run}", delete_run, 0, NULL},
    {"GET", "/v1/runs/{run}/scenario.json", get_scenario, 0, NULL},
    {"GET", "/v1/runs/{run}/mesh.nc", get_mesh, ROUTE_HEAVY, NULL},
    {0},
};
