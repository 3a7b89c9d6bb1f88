/* What the daemon says about itself: its regions and its health. */
#include "api/api.h"
#include "api/routes.h"
#include "scenarios/text/fields.h"
#include "solver/earth.h"

/* West is greater than east where the box crosses 180 degrees, as in GeoJSON. */
static json_t *bounds_json(const mesh_bounds *b)
{
    bool global = b->east - b->west >= 360;
    return json_pack("{s:f, s:f, s:f, s:f}", "west", global ? -180 : longitude_near(b->west, -1e-9),
                     "east", global ? 180 : longitude_near(b->east, 1e-9), "south", b->south,
                     "north", b->north);
}

static json_t *zones_json(const region *r)
{
    json_t *zones = json_array();
    for (size_t i = 0; zones && i < r->zone_count; i++) {
        const region_zone *zone = &r->zones[i];
        if (json_array_append_new(
                zones, json_pack("{s:s, s:o, s:b, s:o}", "name", zone->name, "bounds",
                                 bounds_json(&zone->bounds), "resolved", zone->resolved,
                                 "resolution_m", fields_real_or_null(rint(zone->resolution_m))))) {
            json_decref(zones);
            zones = NULL;
        }
    }
    return zones;
}

static json_t *text_or_null(const char *text)
{
    return *text ? http_json_text(text) : json_null();
}

static json_t *region_json(const catalog_entry *entry)
{
    const region *r = catalog_region(entry);
    return json_pack("{s:s, s:o, s:b, s:o, s:o, s:o, s:i, s:b, s:o, s:s, s:o, s:o}", "name",
                     r->name, "description", text_or_null(r->description), "invented", r->invented,
                     "bounds", bounds_json(&r->whole.bounds), "elevation",
                     text_or_null(r->elevation), "datum", text_or_null(r->datum), "cells",
                     r->mesh->cell_count, "resolved", r->whole.resolved, "resolution_m",
                     fields_real_or_null(rint(r->whole.resolution_m)), "mesh_sha256",
                     catalog_checksum(entry), "zones", zones_json(r), "points",
                     points_to_json(&r->points, MESH_GEOGRAPHIC));
}

static tsu_status list_regions(const http_request *request, http_response *response, tsu_error *err)
{
    json_t *regions = json_array();
    for (size_t i = 0; regions && i < request->settings->region_count; i++)
        if (json_array_append_new(regions, region_json(request->settings->regions[i]))) {
            json_decref(regions);
            regions = NULL;
        }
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
    const api *a = request->api;
    json_t *checks = json_array();
    tsu_error why;
    bool writable = db_pool_writable(a->store, &why), meshed = request->settings->region_count;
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

const http_route probe_routes[] = {
    {"GET", "/v1/regions", list_regions, ROUTE_CACHED | ROUTE_NO_STORE, NULL},
    {"GET", "/healthz", get_health, ROUTE_PUBLIC | ROUTE_NO_STORE, NULL},
    {"GET", "/readyz", get_readiness, ROUTE_PUBLIC | ROUTE_NO_STORE, NULL},
    {0},
};
