/* tsunamictl run: runs one scenario here, without a daemon, and writes its results. */
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/feeds/sea_level.h"
#include "api/products/folder.h"
#include "api/products/sightings.h"
#include "daemon/ctl/cluster.h"
#include "daemon/ctl/ctl.h"
#include "scenarios/forecast/scenario.h"
#include "scenarios/mesher/mesher.h"

enum { MOST_LISTED = 60 };

static tsu_status open_region(const json_t *value, const char *naming, region **out, tsu_error *err)
{
    tsu_status status =
        json_is_string(value)
            ? mesher_open(json_string_value(value), naming, &ctl_mesher_listener, out, err)
            : mesher_build(value, naming, &ctl_mesher_listener, out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "region");
    return status;
}

static void print_number(int width, int digits, double value)
{
    if (isnan(value))
        printf(" %*s", width, "-");
    else
        printf(" %*.*g", width, digits, value);
}

static void print_points(forecast *f)
{
    size_t count;
    const point_result *points = forecast_points(f, &count);
    if (count)
        printf("\n%-24s %-7s %10s %12s %10s %12s  %s\n", "point", "status", "arrival_s",
               "first_peak_m", "at_s", "max_height_m", "doubt");
    for (const point_result *p = points; p < points + count && p < points + MOST_LISTED; p++) {
        printf("%-24s %-7s", p->point.id, point_status_name(p->status));
        print_number(10, 5, p->arrival_s);
        print_number(12, 3, p->first_peak_m);
        print_number(10, 5, p->first_peak_s);
        print_number(12, 3, p->max_height_m);
        printf("  %s\n", p->doubt ? forecast_doubt_name(p->doubt) : "-");
    }
    if (count > MOST_LISTED)
        printf("and %zu more in points.json\n", count - MOST_LISTED);
}

static void print_results(forecast *f, const char *folder)
{
    const forecast_source *source = forecast_describe_source(f);
    forecast_summary run = forecast_summarise(f);
    printf("%s: %g s on %d cells in %.2f s, after %.3f s for the source and %.3f s for rays\n",
           folder, run.duration_s, run.cells, run.wall_s, run.source_wall_s,
           run.travel_time_wall_s);
    for (size_t k = 0; k < source->assumption_count; k++)
        printf("  %s\n", source->assumptions[k]);
    print_points(f);
    size_t count;
    const zone_result *zones = forecast_zones(f, &count);
    for (const zone_result *z = zones; z < zones + count; z++)
        if (z->flooded_km2 > 0.0)
            printf("%s: %.3g km2 flooded, run-up %.3g m%s\n", z->name, z->flooded_km2,
                   z->max_runup_m, z->resolved ? "" : " (flooding is not resolved there)");
}

static tsu_status save_sightings(const sighting *seen, size_t count, const char *folder,
                                 tsu_error *err)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/observations.json", folder);
    const level_scheme levels = level_scheme_default();
    json_t *json = product_sightings_json(seen, count, &levels);
    char *text = json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(7));
    tsu_status status = text ? file_replace(path, text, strlen(text), err) : tsu_no_memory(err);
    free(text);
    json_decref(json);
    return status;
}

static tsu_status correct_source(scenario *s, const char *folder, tsu_error *err)
{
    const size_t count = s->observation_count;
    sighting *seen = calloc(count, sizeof *seen);
    if (!seen)
        return tsu_no_memory(err);
    const bool leads = ranks_leads(s->setup.solver.ranks);
    bool corrected;
    tsu_status status = correction_find(s->region, &s->event, s->observations, count,
                                        s->setup.solver.threads, seen, &corrected, err);
    if (status == TSU_OK && leads)
        status = save_sightings(seen, count, folder, err);
    for (size_t k = 0; k < count; k++) {
        if (status == TSU_OK && leads)
            printf("%s: %s\n", seen[k].station.id, sighting_reason(seen[k].verdict));
        free(seen[k].samples);
    }
    free(seen);
    return status;
}

static tsu_status run_scenario(const scenario *s, const char *folder, tsu_error *err)
{
    const ranks *r = s->setup.solver.ranks;
    forecast *f;
    tsu_status status = forecast_create(s->region, &s->setup, &f, err);
    while (status == TSU_OK && !forecast_done(f)) {
        if (ranks_leads(r))
            ctl_progress("running", forecast_summarise(f).progress);
        status = forecast_advance(f, 0.1, err);
    }
    if (status == TSU_OK && ranks_leads(r))
        status = products_save(f, s->region, s->has_event ? &s->event : NULL, folder, err);
    ctl_progress_end();
    if (status == TSU_OK && ranks_leads(r))
        print_results(f, folder);
    if (status == TSU_OK && r && ranks_leads(r))
        printf("\nrank 0 of %d sent %" PRIu64 " messages of %" PRIu64 " bytes in all\n", r->count,
               r->messages, r->bytes);
    forecast_destroy(f);
    return status;
}

static int run_main(int argc, char **argv)
{
    const char *path = NULL, *folder = NULL;
    int threads = 0;
    const option_spec options[] = {
        {.value = "SCENARIO.json", .text = &path, .required = true, .help = "what to run"},
        {.name = "output",
         .letter = 'o',
         .value = "DIR",
         .text = &folder,
         .required = true,
         .help = "the folder for the results; made if it is missing"},
        {.name = "threads",
         .value = "N",
         .integer = &threads,
         .low = 1,
         .high = 1024,
         .help = "threads to use (default: one on each processor)"},
        {0}};
    const command_line line = {
        .program = "tsunamictl run",
        .synopsis = "SCENARIO.json -o DIR [--threads N]",
        .description =
            "Runs a scenario without a daemon. DIR receives run.json, points.json,\n"
            "areas.json, series.csv, inundation.json, inundation.geojson and fields.nc.\n"
            "Under mpirun or srun, the ranks share the run.\n",
        .examples = "  tsunamictl run quake.json -o quake\n"
                    "\n"
                    "  where quake.json holds:\n"
                    "  {\"region\": \"japan\", \"duration_s\": 10800,\n"
                    "   \"event\": {\"latitude\": 38.3, \"longitude\": 142.4, \"magnitude\": 9}}\n",
        .options = options};
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    if (!*folder)
        return options_mistake(&line, "-o needs the name of a folder");

    tsu_error err;
    ranks *r;
    if (cluster_join(&r, &err) != TSU_OK)
        return ctl_fail(&err);
    scenario *s;
    tsu_status status = scenario_read(
        path, &(scenario_readers){open_region, mesher_read_grid, sea_level_parse}, &s, &err);
    if (status == TSU_OK && ranks_leads(r))
        status = ctl_prepare_folder(folder, "run.json", &err);
    if (status == TSU_OK) {
        s->setup.solver.threads = threads;
        s->setup.solver.ranks = r;
        status = s->observation_count ? correct_source(s, folder, &err) : TSU_OK;
    }
    status = cluster_agree(r, status, s ? s->region : NULL, &err);
    if (status == TSU_OK && s)
        status = run_scenario(s, folder, &err);
    ctl_progress_end();
    scenario_destroy(s);
    return cluster_end(r, status, &err);
}

const ctl_command ctl_run = {"run", "run a scenario without a daemon", run_main};
