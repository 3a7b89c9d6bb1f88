/* Map tiles in Web Mercator, numbered as web maps do: x from 180 W, y from the north. */
#ifndef API_PRODUCTS_TILES_H
#define API_PRODUCTS_TILES_H

#include "api/products/layers.h"
#include "scenarios/text/file.h"

enum { TILE_SIZE = 256, TILE_MAX_ZOOM = 22 };

typedef struct {
    int zoom, x, y; /* x and y are below 2^zoom */
} tile_address;

/* The arrays are borrowed, and hold a value for each cell. */
typedef struct {
    const region *region; /* geographic */
    layer_id layer;
    const float *values;
    const float *travel_time_s; /* or NULL */
    double simulated_s;
    bool as_numbers; /* each pixel holds a tenth of its value, as 256 red + green */
} tile_subject;

/* A PNG that is clear off the mesh and where there is no value. Flooding that the mesh does not
 * resolve is striped; sea that the wave had no time to reach is hatched, so as not to look calm.
 * The caller frees *out. */
tsu_status product_tile(const tile_subject *subject, tile_address tile, file_bytes *out,
                        tsu_error *err);

#endif
