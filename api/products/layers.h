/* What map tiles can show, and in which colours. */
#ifndef API_PRODUCTS_LAYERS_H
#define API_PRODUCTS_LAYERS_H

#include <jansson.h>

#include "scenarios/forecast/results.h"

typedef enum {
    LAYER_ELEVATION,
    LAYER_HEIGHT,
    LAYER_FLOW_DEPTH,
    LAYER_ARRIVAL,
    LAYER_COUNT
} layer_id;

enum { LAYER_MAX_STOPS = 10 };

typedef struct {
    float from;
    uint32_t rgb; /* 0 ends a list */
} layer_stop;

typedef struct {
    const char *name, *title, *unit;
    forecast_field field;                  /* FORECAST_FIELD_COUNT for the bed */
    layer_stop stops[LAYER_MAX_STOPS + 1]; /* rising; what is below the first is not drawn */
} map_layer;

extern const map_layer MAP_LAYERS[LAYER_COUNT];

/* TSU_NOT_FOUND lists the names. */
tsu_status layer_find(const char *name, layer_id *out, tsu_error *err);

/* The legends. NULL when out of memory. */
json_t *layers_json(void);

#endif
