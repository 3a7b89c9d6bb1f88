/* The layer "relief": the best global grid at hand. */
#ifndef SCENARIOS_MESHER_RELIEF_H
#define SCENARIOS_MESHER_RELIEF_H

#include <stddef.h>

#include "solver/mesh/mesh.h"

#define RELIEF_VARIABLE "TSUNAMID_RELIEF"
#define RELIEF_FILE_NAME "ETOPO_2022_v1_60s_N90W180_surface.tif"

/* A file's place in the user's cache. The caller frees it; NULL when out of memory. */
char *relief_cache_path(const char *name);

/* The grid that the environment names, else the one in the cache, else "etopo5". Likewise. */
char *relief_find(void);

enum { RELIEF_MOST_TILES = 4 };

typedef struct {
    char name[64];
} relief_tile;

/* The files of ETOPO 2022's 15-second grid that zones around a place need. Returns their number. */
size_t relief_tiles_around(mesh_point at, relief_tile out[RELIEF_MOST_TILES]);

#endif
