/* Map tiles, and the layers that they show. */
#include <stdlib.h>
#include <string.h>

#include "api/products/tiles.h"
#include "api/routes/routes.h"

static tsu_status path_index(const http_request *request, const char *name, int count, int *out,
                             tsu_error *err)
{
    const char *text = http_path(request, name);
    size_t digits = strspn(text, "0123456789");
    *out = digits == 0 || digits > 9 || text[digits] ? count : (int)strtol(text, NULL, 10);
    if (*out >= count)
        return tsu_fail(err, TSU_NOT_FOUND, "there is no tile with %s = %.20s; give 0 to %d", name,
                        text, count - 1);
    return TSU_OK;
}

static tsu_status path_tile(const http_request *request, tile_address *tile, tsu_error *err)
{
    tsu_status status = path_index(request, "z", TILE_MAX_ZOOM + 1, &tile->zoom, err);
    if (status == TSU_OK)
        status = path_index(request, "x", 1 << tile->zoom, &tile->x, err);
    if (status == TSU_OK)
        status = path_index(request, "y", 1 << tile->zoom, &tile->y, err);
    return status;
}

static tsu_status reply_tile(tile_subject subject, tile_address tile, http_response *response,
                             tsu_error *err)
{
    file_bytes png;
    tsu_status status = product_tile(&subject, tile, &png, err);
    if (status != TSU_OK)
        return status;
    response->settled = true;
    return http_reply(response, "image/png", png.data, png.size, err);
}

static tsu_status get_run_tile(const http_request *request, http_response *response, tsu_error *err)
{
    tile_address tile;
    layer_id layer;
    tsu_status status = path_tile(request, &tile, err);
    if (status == TSU_OK)
        status = layer_find(http_path(request, "layer"), &layer, err);
    if (status != TSU_OK)
        return status;

    forecast_field field = MAP_LAYERS[layer].field;
    unsigned parts = VIEW_REGION;
    if (layer != LAYER_ELEVATION)
        parts |= VIEW_FIELD(field);
    if (layer == LAYER_HEIGHT || layer == LAYER_ARRIVAL)
        parts |= VIEW_FIELD(FORECAST_TRAVEL_TIME_S);
    run_view view;
    status = route_open_run(request, parts, &view, err);
    if (status == TSU_OK) {
        float *const *fields = view.results.fields;
        tile_subject subject = {.region = view.report.region,
                                .layer = layer,
                                .values = layer == LAYER_ELEVATION ? view.report.region->mesh->bed_m
                                                                   : fields[field],
                                .travel_time_s = fields[FORECAST_TRAVEL_TIME_S],
                                .simulated_s = view.run.summary.simulated_s};
        status = reply_tile(subject, tile, response, err);
    }
    run_view_close(&view);
    return status;
}

static tsu_status get_travel_tile(const http_request *request, http_response *response,
                                  tsu_error *err)
{
    tile_address tile;
    run_view view = run_view_empty();
    tsu_status status = path_tile(request, &tile, err);
    if (status == TSU_OK)
        status =
            route_open_run(request, VIEW_REGION | VIEW_FIELD(FORECAST_TRAVEL_TIME_S), &view, err);
    if (status == TSU_OK)
        status = reply_tile((tile_subject){view.report.region, LAYER_HEIGHT,
                                           view.results.fields[FORECAST_TRAVEL_TIME_S],
                                           .as_numbers = true},
                            tile, response, err);
    run_view_close(&view);
    return status;
}

static tsu_status get_region_tile(const http_request *request, http_response *response,
                                  tsu_error *err)
{
    const char *name = http_path(request, "region");
    const catalog_entry *entry = desk_settings_region(route_desk(request)->settings, name);
    if (!entry)
        return tsu_fail(err, TSU_NOT_FOUND, "there is no region \"%.64s\"; /v1/regions lists them",
                        name);
    tile_address tile;
    tsu_status status = path_tile(request, &tile, err);
    if (status != TSU_OK)
        return status;
    const region *reg = catalog_region(entry);
    tile_subject subject = {.region = reg, .layer = LAYER_ELEVATION, .values = reg->mesh->bed_m};
    return reply_tile(subject, tile, response, err);
}

static tsu_status get_layers(const http_request *request, http_response *response, tsu_error *err)
{
    (void)request;
    return http_reply_json(response, layers_json(), err);
}

enum { TILE = ROUTE_CACHED | ROUTE_HEAVY };

const http_route tile_routes[] = {
    {"GET", "/v1/runs/{run}/tiles/{layer}/{z}/{x}/{y}.png", get_run_tile, TILE, NULL},
    {"GET", "/v1/runs/{run}/travel_time/{z}/{x}/{y}.png", get_travel_tile, TILE, NULL},
    {"GET", "/v1/regions/{region}/tiles/{z}/{x}/{y}.png", get_region_tile, TILE, NULL},
    {"GET", "/v1/layers", get_layers, ROUTE_CACHED | ROUTE_NO_STORE, NULL},
    {0},
};
