/* tsunamictl region: writes a region file for one coast. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/ctl/ctl.h"
#include "scenarios/mesher/draft.h"
#include "scenarios/mesher/relief.h"
#include "scenarios/text/fields.h"

/* A file or a layer's object, with a path that holds wherever the region is written. */
static tsu_status add_layer(json_t *layers, const char *given, tsu_error *err)
{
    json_t *layer = NULL;
    tsu_status status = *given == '{' ? fields_parse(given, strlen(given), &layer, err) : TSU_OK;
    const char *file = layer ? json_string_value(json_object_get(layer, "file")) : given;
    char path[PATH_MAX];
    if (status == TSU_OK && !(file && realpath(file, path)))
        status = tsu_fail(err, TSU_NOT_FOUND, "--elevation %s: %s", given,
                          file ? strerror(errno) : "it has no \"file\"");
    layer = layer ? layer : json_object();
    if (status == TSU_OK &&
        (json_object_set_new(layer, "file", json_string(path)) ||
         (!json_object_get(layer, "blend") && json_object_set_new(layer, "blend", json_true())) ||
         json_array_append(layers, layer)))
        status = tsu_no_memory(err);
    json_decref(layer);
    return status;
}

static tsu_status list_layers(mesh_point at, const option_list *given, json_t *layers,
                              tsu_error *err)
{
    relief_tile tiles[RELIEF_MOST_TILES];
    tsu_status status = TSU_OK;
    for (size_t k = 0, count = relief_tiles_around(at, tiles); status == TSU_OK && k < count; k++) {
        char *path = relief_cache_path(tiles[k].name);
        status = path && access(path, R_OK) == 0 ? add_layer(layers, path, err) : TSU_OK;
        free(path);
    }
    for (size_t k = 0; status == TSU_OK && k < given->count; k++)
        status = add_layer(layers, given->items[k], err);
    return status;
}

static tsu_status add_tides(json_t *description, const char *given, mesh_point at, tsu_error *err)
{
    char path[PATH_MAX];
    tide_station_list list = {0};
    tsu_status status = tide_stations_read(given, NULL, &list, err);
    if (status == TSU_OK && !tide_station_near(&list, at))
        fprintf(stderr, "warning: %s has no station within %g km of the place\n", given,
                1e-3 * TIDE_REACH_M);
    free(list.items);
    if (status == TSU_OK &&
        json_object_set_new(description, "tides", json_string(realpath(given, path))))
        return tsu_no_memory(err);
    return status;
}

static void report(const region_draft *d, const char *path, const char *place)
{
    printf("%s: on the base %s, with %zu zones down to %g m\n", path,
           json_string_value(json_object_get(d->description, "base")),
           json_array_size(json_object_get(d->description, "zones")), d->finest_m);
    printf("  cost  about %.0f thousand cells more than the base; once the wave is there,\n"
           "        about %.0f million more cell updates for each simulated hour\n",
           1e-3 * d->cells, 1e-6 * d->updates_per_h);
    printf("  data  %.0f m apart at the place, so flooding is %s\n", d->data_m,
           d->data_m <= REGION_RESOLVING_M ? "resolved" : "not resolved");
    if (d->data_m > 500.0)
        printf("        for 460 m, run: tsunamictl relief fetch --at %s\n", place);
    if (d->data_m > REGION_RESOLVING_M)
        printf("        for flooding, give a survey of land and sea at 100 m or finer with "
               "--elevation\n");
    printf("  next  tsunamictl mesh %s -o MESH.nc\n", path);
}

static tsu_status write_region(const char *name, mesh_point at, const option_list *given,
                               const char *tides, const char *path, region_draft *d, tsu_error *err)
{
    json_t *layers = json_array();
    tsu_status status = list_layers(at, given, layers, err);
    if (status == TSU_OK)
        status = draft_region(name, at, layers, &ctl_mesher_listener, d, err);
    ctl_progress_end();
    if (status == TSU_OK && tides)
        status = add_tides(d->description, tides, at, err);
    char *text = status == TSU_OK
                     ? json_dumps(d->description, JSON_INDENT(2) | JSON_REAL_PRECISION(10))
                     : NULL;
    if (text) {
        const size_t length = strlen(text);
        text[length] = '\n';
        status = file_replace(path, text, length + 1, err);
    } else if (status == TSU_OK) {
        status = tsu_no_memory(err);
    }
    free(text);
    json_decref(layers);
    return status;
}

static int region_main(int argc, char **argv)
{
    const char *name = NULL, *place = NULL, *output = NULL, *tides = NULL;
    option_list elevation = {0};
    const option_spec options[] = {{.value = "NAME",
                                    .text = &name,
                                    .required = true,
                                    .help = "of the region and its forecast point"},
                                   {.name = "at",
                                    .value = "LAT,LON",
                                    .text = &place,
                                    .required = true,
                                    .help = "the harbour or the beach"},
                                   {.name = "elevation",
                                    .value = "FILE",
                                    .list = &elevation,
                                    .help = "a grid, or a layer's JSON object; the finest last"},
                                   {.name = "tides",
                                    .value = "FILE",
                                    .text = &tides,
                                    .help = "harmonic constituents, to predict the tide from"},
                                   {.name = "output",
                                    .letter = 'o',
                                    .value = "REGION.json",
                                    .text = &output,
                                    .required = true,
                                    .help = "the file to write"},
                                   {0}};
    const command_line line = {
        .program = "tsunamictl region",
        .synopsis = "NAME --at LAT,LON [--elevation FILE]... -o REGION.json",
        .description =
            "Writes a region for one coast: the ocean that it faces, and zones that step down\n"
            "to what the elevation resolves. Read it, change it, and mesh it.\n",
        .examples =
            "  tsunamictl region hilo --at 19.73,-155.06 --elevation hilo.tif -o hilo.json\n",
        .options = options};
    int outcome = options_parse(&line, argc, argv);
    mesh_point at;
    if (outcome == OPTIONS_PROCEED && !ctl_read_place(place, &at))
        outcome =
            options_mistake(&line, "--at needs a latitude and a longitude, as in 19.73,-155.06");
    if (outcome == OPTIONS_PROCEED) {
        tsu_error err;
        region_draft d = {0};
        outcome = write_region(name, at, &elevation, tides, output, &d, &err) == TSU_OK
                      ? EXIT_SUCCESS
                      : ctl_fail(&err);
        if (outcome == EXIT_SUCCESS)
            report(&d, output, place);
        json_decref(d.description);
    }
    free((void *)elevation.items);
    return outcome;
}

const ctl_command ctl_region = {"region", "write a region file for one coast", region_main};
