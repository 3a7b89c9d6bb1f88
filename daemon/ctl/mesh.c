/* tsunamictl mesh: builds a region's mesh file, and reports what is in it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/ctl/ctl.h"
#include "scenarios/mesher/mesher.h"
#include "scenarios/mesher/relief.h"

static void report_cells(const region *r)
{
    const mesh *m = r->mesh;
    int32_t smallest = 0, sea = 0;
    for (int32_t c = 0; c < m->cell_count; c++) {
        sea += r->ground[c] == REGION_SEA;
        smallest = mesh_area_m2(m, c) < mesh_area_m2(m, smallest) ? c : smallest;
    }
    double size_m = region_cell_size_m(r, smallest);
    printf("  cells          %d, of which %d are sea\n", m->cell_count, sea);
    printf("  smallest cell  %.*f m, at %s\n", size_m < 100.0 ? 2 - (int)floor(log10(size_m)) : 0,
           size_m, mesh_describe(m, mesh_centroid(m, smallest)).text);
    solver_steps steps = solver_layout_steps(r->layout);
    if (steps.limiting_cell < 0) {
        printf("  time step      none, as there is no water at rest\n");
        return;
    }
    printf("  time step      %.3g s, limited by the cell at %s\n", steps.shortest_s,
           mesh_describe(m, mesh_centroid(m, steps.limiting_cell)).text);
    printf("  work           %.3g million cell updates for each simulated hour\n",
           3600e-6 * steps.updates_per_s);
}

static void report_zone(const char *label, const region_zone *zone)
{
    printf("  %-14s %s: flooding %s, at %.*f m\n", label, zone->name,
           zone->resolved ? "resolved" : "not resolved", zone->resolution_m < 10.0 ? 2 : 0,
           zone->resolution_m);
}

static void report(const region *r, const char *path)
{
    printf("%s: region %s%s\n", path, r->name,
           r->invented ? " (invented; for exercises and tests only)" : "");
    report_cells(r);
    printf("  elevation      %s; datum %s\n", r->elevation, *r->datum ? r->datum : "not stated");
    if (region_is_rough(r))
        printf(
            "                 ETOPO5 is rough on the shelves; give a finer grid with --relief\n");
    printf("  points         %zu\n", r->points.count);
    printf("  areas          %zu\n", r->areas.count);
    if (r->tides.count)
        printf("  tide stations  %zu\n", r->tides.count);
    report_zone("coast", &r->whole);
    for (size_t z = 0; z < r->zone_count; z++)
        report_zone("zone", &r->zones[z]);
}

/* Finds out before minutes of meshing that the result could not be kept, or would replace the
 * region's own description. */
static tsu_status check_output(const char *input, const char *output, tsu_error *err)
{
    struct stat in, out;
    if (stat(output, &out) == 0) {
        if (S_ISDIR(out.st_mode))
            return tsu_fail(err, TSU_INVALID,
                            "%s is a folder; name the mesh file, as in -o MESH.nc", output);
        if (stat(input, &in) == 0 && in.st_dev == out.st_dev && in.st_ino == out.st_ino)
            return tsu_fail(err, TSU_INVALID, "%s is the input too; name another file with -o",
                            output);
        return TSU_OK;
    }
    char *folder = file_beside(output, ".");
    tsu_status status = folder ? TSU_OK : tsu_no_memory(err);
    if (folder && stat(folder, &out) != 0)
        status = tsu_fail(err, TSU_IO,
                          "cannot write %s: its folder does not exist; create it first", output);
    free(folder);
    return status;
}

static int mesh_main(int argc, char **argv)
{
    const char *name = NULL, *output = NULL, *relief = NULL, *tides = NULL;
    const option_spec options[] = {
        {.value = "REGION",
         .text = &name,
         .required = true,
         .help = "a region file, or a built-in name"},
        {.name = "output",
         .letter = 'o',
         .value = "MESH.nc",
         .text = &output,
         .required = true,
         .help = "the mesh file to write"},
        {.name = "relief",
         .value = "FILE",
         .text = &relief,
         .help = "the global grid for the layer relief (default: $" RELIEF_VARIABLE ")"},
        {.name = "tides",
         .value = "FILE",
         .text = &tides,
         .help = "tide stations, if the region names none (default: $" MESHER_TIDES_VARIABLE ")"},
        {0}};
    const command_line line = {
        .program = "tsunamictl mesh",
        .synopsis = "REGION -o MESH.nc [--relief FILE]",
        .description =
            "Triangulates a region and lays its elevation on the cells, for tsunamid --mesh.\n"
            "Built in, on relief: arctic, atlantic, caribbean, cascadia, chile, indian,\n"
            "japan, mediterranean, pacific. Also training, an invented coast with a town.\n",
        .examples =
            "  tsunamictl mesh japan -o japan.nc\n"
            "  tsunamictl mesh harbour.json -o harbour.nc\n"
            "\n"
            "  where harbour.json holds:\n"
            "  {\"name\": \"kamaishi\",\n"
            "   \"bounds\": {\"west\": 140, \"east\": 146, \"south\": 35, \"north\": 42},\n"
            "   \"elevation\": [\"relief\", \"bay.tif\"], \"size_m\": {\"deep\": 8000, \"coast\": "
            "1500},\n"
            "   \"zones\": [{\"name\": \"harbour\", \"size_m\": 30, \"bounds\":\n"
            "     {\"west\": 141.87, \"east\": 141.93, \"south\": 39.25, \"north\": 39.29}}]}\n",
        .options = options};
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;

    if (relief && (!*relief || setenv(RELIEF_VARIABLE, relief, 1) != 0))
        return options_mistake(&line, "--relief needs the name of a file");
    if (tides && (!*tides || setenv(MESHER_TIDES_VARIABLE, tides, 1) != 0))
        return options_mistake(&line, "--tides needs the name of a file or a folder");

    tsu_error err;
    region *r = NULL;
    tsu_status status = check_output(name, output, &err);
    if (status == TSU_OK)
        status = mesher_open(name, NULL, &ctl_mesher_listener, &r, &err);
    if (status == TSU_OK)
        status = region_save(r, output, &err);
    ctl_progress_end();
    if (status == TSU_OK)
        report(r, output);
    region_destroy(r);
    return status == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

const ctl_command ctl_mesh = {"mesh", "build a region's mesh file", mesh_main};
