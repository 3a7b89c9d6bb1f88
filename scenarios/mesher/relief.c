#include "scenarios/mesher/relief.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

char *relief_cache_path(const char *name)
{
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    char *path;
    int length = cache && *cache
                     ? asprintf(&path, "%s/tsunamid/%s", cache, name)
                     : asprintf(&path, "%s/.cache/tsunamid/%s", home ? home : ".", name);
    return length < 0 ? NULL : path;
}

char *relief_find(void)
{
    const char *named = getenv(RELIEF_VARIABLE);
    if (named && *named)
        return strdup(named);
    char *fetched = relief_cache_path(RELIEF_FILE_NAME);
    if (!fetched || access(fetched, R_OK) == 0)
        return fetched;
    free(fetched);
    return strdup("etopo5");
}

/* Tiles span 15 degrees, and are named by their north-west corner. */
size_t relief_tiles_around(mesh_point at, relief_tile out[RELIEF_MOST_TILES])
{
    const double reach_deg = 0.5;
    size_t count = 0;
    for (int row = (int)ceil((at.y - reach_deg) / 15.0);
         row <= (int)ceil((at.y + reach_deg) / 15.0); row++)
        for (int column = (int)floor((at.x - reach_deg) / 15.0);
             column <= (int)floor((at.x + reach_deg) / 15.0); column++) {
            int north = 15 * row, west = (15 * column + 540) % 360 - 180;
            if (north > -90 && north <= 90)
                snprintf(out[count++].name, sizeof out->name,
                         "ETOPO_2022_v1_15s_%c%02d%c%03d_surface.tif", north < 0 ? 'S' : 'N',
                         abs(north), west < 0 ? 'W' : 'E', abs(west));
        }
    return count;
}
