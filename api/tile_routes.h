/* The handlers of map tiles and their legends. */
#ifndef API_TILE_ROUTES_H
#define API_TILE_ROUTES_H

#include "api/http.h"

http_handler get_run_tile, get_region_tile, get_layers;

#endif
