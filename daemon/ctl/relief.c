/* tsunamictl relief fetch: brings NOAA's ETOPO 2022 into the user's cache. */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/ctl/ctl.h"
#include "daemon/ctl/download.h"
#include "scenarios/mesher/raster.h"
#include "scenarios/mesher/relief.h"

static const char NOAA[] = "https://www.ngdc.noaa.gov/mgg/global/relief/ETOPO2022/data";

/* Reads every value, a strip at a time, which a file that is damaged or cut short does not allow.
 */
static tsu_status check_grid(const char *path, tsu_error *err)
{
    enum { STRIP_DEG = 10 };
    tsu_status status = TSU_OK;
    size_t sound = 0;
    for (int south = -90; status == TSU_OK && south < 90; south += STRIP_DEG) {
        ctl_progress("checking", (south + 90) / 180.0);
        grid *g;
        status = raster_read(
            path, NULL,
            &(grid_request){.window = &(mesh_bounds){-180, 180, south, south + STRIP_DEG}}, &g,
            err);
        for (size_t k = 0; status == TSU_OK && k < grid_nodes(g); k++)
            sound += fabsf(g->values[k]) < 11500.0f;
        grid_destroy(g);
    }
    ctl_progress_end();
    return status == TSU_OK && !sound ? tsu_fail(err, TSU_UNREADABLE, "it holds no elevation")
                                      : status;
}

static tsu_status fetch(const char *base, const char *folder, const char *name, tsu_error *err)
{
    char url[2 * PATH_MAX], *path = relief_cache_path(name), *cache = relief_cache_path("");
    size_t length = strlen(base);
    if (length > 4 && strcmp(base + length - 4, ".tif") == 0)
        snprintf(url, sizeof url, "%s", base);
    else
        snprintf(url, sizeof url, "%.*s/%s/%s", (int)(length - (base[length - 1] == '/')), base,
                 folder, name);
    tsu_status status = path && cache ? TSU_OK : tsu_no_memory(err);
    bool had = status == TSU_OK && access(path, R_OK) == 0;
    if (status == TSU_OK && !had && (status = ctl_prepare_folder(cache, name, err)) == TSU_OK)
        status = download_file(url, path, check_grid, err);
    if (status == TSU_OK)
        printf("%s: %s\n", path, had ? "there already" : "fetched and checked");
    free(path);
    free(cache);
    return status;
}

static int relief_main(int argc, char **argv)
{
    const char *action = NULL, *url = NOAA, *place = NULL;
    const option_spec options[] = {
        {.value = "fetch",
         .text = &action,
         .required = true,
         .help = "download what is not in the cache"},
        {.name = "url", .value = "URL", .text = &url, .help = "a mirror of NOAA's folder of data"},
        {.name = "at",
         .value = "LAT,LON",
         .text = &place,
         .help = "also the 15-second tiles around this place"},
        {0}};
    const command_line line = {
        .program = "tsunamictl relief",
        .synopsis = "fetch [--url URL] [--at LAT,LON]",
        .description =
            "Downloads ETOPO 2022 (466 MB) into ~/.cache/tsunamid, where the layer relief\n"
            "finds it. A download that stops is resumed.\n",
        .examples = "  tsunamictl relief fetch\n  tsunamictl relief fetch --at 19.73,-155.06\n",
        .options = options};
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    mesh_point at;
    if (strcmp(action, "fetch") != 0)
        return options_mistake(&line, "the only action is fetch");
    if (strncmp(url, "http://", 7) != 0 && strncmp(url, "https://", 8) != 0)
        return options_mistake(&line, "--url must begin with http:// or https://");
    if (place && (!ctl_read_place(place, &at) || strstr(url, ".tif")))
        return options_mistake(
            &line,
            "--at needs a latitude and a longitude, as in 19.73,-155.06, and --url a folder");

    tsu_error err;
    relief_tile tiles[RELIEF_MOST_TILES];
    const size_t count = place ? relief_tiles_around(at, tiles) : 0;
    tsu_status status = fetch(url, "60s/60s_surface_elev_gtif", RELIEF_FILE_NAME, &err);
    for (size_t k = 0; status == TSU_OK && k < count; k++)
        status = fetch(url, "15s/15s_surface_elev_gtif", tiles[k].name, &err);
    return status == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

const ctl_command ctl_relief = {"relief", "fetch the global grid of elevation", relief_main};
