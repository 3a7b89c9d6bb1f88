/* What the daemon says about itself: its regions, its health and its metrics. */
#include <malloc.h>
#include <stdlib.h>

#include "api/common/log.h"
#include "api/common/values.h"
#include "api/routes/routes.h"
#include "db/upkeep.h"
#include "solver/earth.h"

/* West is greater than east where the box crosses 180 degrees, as in GeoJSON. */
static json_t *bounds_json(const mesh_bounds *b)
{
    bool global = b->east - b->west >= 360;
    return json_pack("{s:f, s:f, s:f, s:f}", "west", global ? -180 : longitude_near(b->west, -1e-9),
                     "east", global ? 180 : longitude_near(b->east, 1e-9), "south", b->south,
                     "north", b->north);
}

static json_t *zone_json(const region_zone *zone)
{
    return object_of({"name", json_string(zone->name)}, {"bounds", bounds_json(&zone->bounds)},
                     {"resolved", json_boolean(zone->resolved)},
                     {"resolution_m", measured(zone->resolution_m)});
}

static json_t *region_json(const catalog_entry *entry)
{
    const region *r = catalog_region(entry);
    json_t *zones = json_array();
    for (size_t i = 0; i < r->zone_count; i++)
        zones = array_with(zones, zone_json(&r->zones[i]));
    json_t *areas = json_array();
    for (const region_area *a = r->areas.items; a < r->areas.items + r->areas.count; a++)
        areas = array_with(areas,
                           object_of({"id", json_string(a->id)}, {"name", json_string(a->name)}));
    const member members[] = {
        {"description", text_or_null(r->description)},
        {"invented", json_boolean(r->invented)},
        {"elevation", text_or_null(r->elevation)},
        {"rough", json_boolean(region_is_rough(r))},
        {"datum", text_or_null(r->datum)},
        {"cells", json_integer(r->mesh->cell_count)},
        {"mesh_sha256", json_string(catalog_checksum(entry))},
        {"zones", zones},
        {"areas", areas},
        {"points", points_to_json(&r->points, MESH_GEOGRAPHIC)},
        {0},
    };
    return object_merged(zone_json(&r->whole), object_from(members));
}

static tsu_status list_regions(const http_request *request, http_response *response, tsu_error *err)
{
    json_t *regions = json_array();
    for (size_t i = 0; i < route_desk(request)->settings->region_count; i++)
        regions = array_with(regions, region_json(route_desk(request)->settings->regions[i]));
    response->settled = true;
    return http_reply_json(response, json_pack("{s:o}", "regions", regions), err);
}

static tsu_status get_health(const http_request *request, http_response *response, tsu_error *err)
{
    (void)request;
    return http_reply_json(
        response, json_pack("{s:s, s:s}", "status", "ok", "version", TSUNAMID_VERSION), err);
}

static tsu_status get_readiness(const http_request *request, http_response *response,
                                tsu_error *err)
{
    const api *a = route_api(request);
    json_t *checks = json_array();
    tsu_error why;
    bool writable = db_pool_writable(a->store, &why),
         meshed = route_desk(request)->settings->region_count;
    api_add_check(checks, "store", writable, writable ? NULL : why.message);
    api_add_check(checks, "regions", meshed, meshed ? NULL : "no mesh is loaded; give --mesh");
    for (int i = 0; i < a->monitor_count; i++)
        if (a->monitors[i].check)
            a->monitors[i].check(a->monitors[i].context, checks);

    bool ready = true;
    for (size_t i = 0; i < json_array_size(checks); i++)
        ready &= json_is_true(json_object_get(json_array_get(checks, i), "ok"));
    response->status = ready ? 200 : 503;
    return http_reply_json(response, json_pack("{s:b, s:o}", "ready", ready, "checks", checks),
                           err);
}

static tsu_status write_store_metrics(const http_request *request, FILE *out, tsu_error *err)
{
    int64_t queued, running;
    db_size size;
    tsu_status status = db_runs_count_active(route_desk(request)->db, &queued, &running, err);
    if (status == TSU_OK)
        status = db_measure(route_desk(request)->db, &size, err);
    if (status != TSU_OK)
        return status;
    db_pool *store = route_api(request)->store;
    metric_write(out, "tsunamid_queue_depth", "gauge", "Runs that are waiting.", (double)queued);
    metric_write(out, "tsunamid_runs_running", "gauge", "Runs under way.", (double)running);
    metric_write(out, "tsunamid_store_bytes", "gauge", "The size of the store.",
                 (double)size.file_bytes);
    metric_write(out, "tsunamid_store_room_bytes", "gauge", "The space left on its disk.",
                 (double)db_pool_room_bytes(store));
    metric_write(out, "tsunamid_store_memory_bytes", "gauge", "The part of the heap that it holds.",
                 (double)db_memory_bytes());
    metric_write(out, "tsunamid_store_writable", "gauge", "0 while writes are failing.",
                 db_pool_writable(store, NULL));
    return TSU_OK;
}

static tsu_status get_metrics(const http_request *request, http_response *response, tsu_error *err)
{
    api *a = route_api(request);
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return tsu_no_memory(err);
    metric_describe(out, "tsunamid_build_info", "gauge", "The version that is running.");
    fputs("tsunamid_build_info{version=\"" TSUNAMID_VERSION "\"} 1\n", out);
    metric_write(out, "tsunamid_regions", "gauge", "Regions that are served.",
                 (double)route_desk(request)->settings->region_count);
    metric_write(out, "tsunamid_errors_total", "counter", "Errors written to the log.",
                 (double)log_error_count());
    struct mallinfo2 heap = mallinfo2();
    metric_write(out, "tsunamid_heap_bytes", "gauge", "Memory that is allocated.",
                 (double)(heap.uordblks + heap.hblkhd));
    metric_write(out, "tsunamid_http_streams", "gauge", "Open event streams.",
                 stream_hub_count(&a->streams));
    tsu_status status = write_store_metrics(request, out, err);
    for (int i = 0; i < a->monitor_count; i++)
        if (a->monitors[i].measure)
            a->monitors[i].measure(a->monitors[i].context, out);
    if (fclose(out) && status == TSU_OK)
        status = tsu_no_memory(err);
    if (status == TSU_OK)
        return http_reply(response, "text/plain; version=0.0.4; charset=utf-8", text, size, err);
    free(text);
    return status;
}

const http_route probe_routes[] = {
    {"GET", "/v1/regions", list_regions, ROUTE_CACHED | ROUTE_NO_STORE, NULL},
    {"GET", "/healthz", get_health, ROUTE_PUBLIC | ROUTE_NO_STORE, NULL},
    {"GET", "/readyz", get_readiness, ROUTE_PUBLIC | ROUTE_NO_STORE, NULL},
    {"GET", "/metrics", get_metrics, 0, NULL},
    {0},
};
