/* /v1/runs/{run} itself. Its products are in products.c. */
#include "api/desk/intake.h"
#include "api/routes/routes.h"
#include "db/meshes.h"

static tsu_status read_run(const http_request *request, db_run *run, tsu_error *err)
{
    int64_t id;
    tsu_status status = route_run(request, FOR_RESULTS, &id, err);
    return status == TSU_OK ? db_run_read(route_desk(request)->db, id, run, err) : status;
}

static tsu_status get_run(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t id;
    json_t *json;
    tsu_status status = route_run(request, FOR_RESULTS, &id, err);
    if (status == TSU_OK)
        status = run_view_json(route_desk(request), id, &json, err);
    return status == TSU_OK ? http_reply_json(response, json, err) : status;
}

static tsu_status delete_run(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t id;
    tsu_status status = route_run(request, FOR_RESULTS, &id, err);
    if (status == TSU_OK)
        status = db_begin(route_desk(request)->db, DB_WRITE, err);
    if (status == TSU_OK)
        status = intake_cancel_run(route_desk(request), id, err);
    if (status == TSU_OK)
        status = get_run(request, response, err);
    return db_end(route_desk(request)->db, status, err);
}

/* With mesh.nc beside it, this repeats the run under `tsunamictl run`. */
static tsu_status get_scenario(const http_request *request, http_response *response, tsu_error *err)
{
    db_run run;
    json_t *document;
    tsu_status status = read_run(request, &run, err);
    if (status == TSU_OK)
        status = db_revision_document(route_desk(request)->db, run.event_key, run.revision, false,
                                      &document, err);
    if (status != TSU_OK)
        return status;
    if (run.summary.outlook.members)
        json_object_set_new(document, "members", json_integer(run.summary.outlook.members));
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
        status = db_mesh_read(route_desk(request)->db, run.mesh, &file, err);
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
