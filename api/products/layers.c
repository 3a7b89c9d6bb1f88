#include "api/products/layers.h"

#include <stdio.h>
#include <string.h>

#include "api/common/values.h"

/* Each result runs steadily from light to dark, so that it reads without telling hues apart. The
 * base is nearly grey, the sea's heights are cool, and warm colours are kept for land and people.
 * Flow depth takes ColorBrewer's YlOrRd (Brewer and Harrower), and arrival follows viridis. */
// clang-format off
const map_layer MAP_LAYERS[LAYER_COUNT] = {
    [LAYER_ELEVATION] = {"elevation", "Elevation", "m", FORECAST_FIELD_COUNT,
        {{-11000, 0xc3ced6}, {-6000, 0xd3dde4}, {-2000, 0xe0e8ed}, {-200, 0xebf1f4}, {-1, 0xeff4f6},
         {0, 0xf3f0e7}, {30, 0xece8dc}, {400, 0xe1dccd}, {2000, 0xcfc8b6}, {6000, 0xb8b09d}}},
    [LAYER_HEIGHT] = {"height", "Maximum height", "m", FORECAST_MAX_HEIGHT_M,
        {{0.02f, 0xcfe6f2}, {0.1f, 0xa9d2ea}, {0.3f, 0x78b2dd}, {0.5f, 0x5896d0}, {1, 0x4173bd},
         {2, 0x3d51a3}, {5, 0x3b2f7f}, {10, 0x2a1250}}},
    [LAYER_FLOW_DEPTH] = {"flow_depth", "Flow depth on land", "m", FORECAST_FLOOD_DEPTH_M,
        {{0, 0xffeda0}, {0.5f, 0xfed976}, {1, 0xfeb24c}, {2, 0xfd8d3c}, {5, 0xfc4e2a},
         {10, 0xe31a1c}, {20, 0xb10026}}},
    [LAYER_ARRIVAL] = {"arrival", "Arrival", "s", FORECAST_ARRIVAL_S,
        {{0, 0x46236e}, {600, 0x424a8a}, {1200, 0x336b8e}, {1800, 0x28888e}, {3600, 0x24a485},
         {7200, 0x4cbf6f}, {14400, 0x8fd44f}, {28800, 0xcde148}, {57600, 0xf8ec78}}},
};
// clang-format on

tsu_status layer_find(const char *name, layer_id *out, tsu_error *err)
{
    for (*out = 0; *out < LAYER_COUNT; (*out)++)
        if (strcmp(MAP_LAYERS[*out].name, name) == 0)
            return TSU_OK;
    return tsu_fail(err, TSU_NOT_FOUND,
                    "there is no layer '%s'; give height, flow_depth, arrival or elevation", name);
}

static json_t *layer_json(const map_layer *layer)
{
    json_t *stops = json_array();
    for (const layer_stop *stop = layer->stops; stop->rgb; stop++)
        stops = array_with(stops, object_of({"from", measured(stop->from)},
                                            {"colour", json_sprintf("#%06x", stop->rgb)}));
    return object_of({"name", json_string(layer->name)}, {"title", json_string(layer->title)},
                     {"unit", json_string(layer->unit)}, {"stops", stops});
}

json_t *layers_json(void)
{
    json_t *layers = json_array();
    for (int i = 0; i < LAYER_COUNT; i++)
        layers = array_with(layers, layer_json(&MAP_LAYERS[i]));
    return object_of({"layers", layers});
}
