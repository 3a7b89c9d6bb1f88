/* tsunamictl hindcast: runs past tsunamis, and scores the forecasts against their records. */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/feeds/sea_level.h"
#include "api/products/score.h"
#include "daemon/ctl/ctl.h"
#include "scenarios/hindcast/observed.h"
#include "scenarios/text/text.h"

typedef struct {
    const char *catalogue, *mesh, *folder, *scheme, *lean, *offset;
    option_list events;
    int threads, members, buoys, until_s;
    bool ranges_only, epicentre_only;
} request;

static const struct {
    const char *name;
    score_writer *write;
    bool of_ranges, printed;
} FILES[] = {
    {"records.csv", score_records_csv, false, false},
    {"amplification.csv", score_amplification_csv, false, false},
    {"heights.svg", score_heights_svg, false, false},
    {"tradeoff.svg", score_tradeoff_svg, false, false},
    {"summary.txt", score_summary, false, true},
    {"reliability.svg", score_reliability_svg, true, false},
    {"ranges.txt", score_ranges_summary, true, true},
    {"ranges.json", score_ranges_json, true, false},
    {"scores.json", score_json, false, false},
};

static void show_progress(const hindcast_event *e, double share)
{
    ctl_progress(e->name, share);
}

static tsu_status run_all(const request *asked, const region *r, hindcast *h, tsu_error *err)
{
    char runs[PATH_MAX];
    snprintf(runs, sizeof runs, "%s/runs", asked->folder);
    const hindcast_bench bench = {r,
                                  hindcast_mesh_digest(r),
                                  runs,
                                  asked->threads,
                                  asked->members,
                                  asked->ranges_only,
                                  show_progress};
    tsu_status status = ctl_prepare_folder(runs, "../scores.json", err);
    const observed_choice had = {(size_t)asked->buoys,
                                 asked->until_s ? (double)asked->until_s : NAN, sea_level_parse};
    size_t run = 0, kept = 0;
    for (hindcast_event *e = h->events; status == TSU_OK && e < h->events + h->event_count; e++) {
        if (had.buoys)
            status = observed_correct(asked->catalogue, &bench, had, e, err);
        if (status == TSU_OK)
            status = hindcast_run(&bench, e, err);
        ctl_progress_end();
        run += e->record_count > 0;
        kept += e->was_kept;
    }
    if (status == TSU_OK && run == 0)
        return tsu_fail(err, TSU_INVALID,
                        "no event has both its source and a record on the mesh of %s", r->name);
    if (status == TSU_OK)
        printf("%s: %zu of %zu events lie on %s; %zu were run, and %zu kept from before\n\n",
               asked->folder, run, h->event_count, r->name, run - kept, kept);
    return status;
}

static tsu_status write_all(const request *asked, const hindcast *h, const level_scheme *levels,
                            tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < sizeof FILES / sizeof *FILES; i++) {
        if (FILES[i].of_ranges ? !asked->members : asked->ranges_only)
            continue;
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", asked->folder, FILES[i].name);
        file_bytes bytes = {0};
        status = FILES[i].write(h, levels, &bytes, err);
        if (status == TSU_OK)
            status = file_replace(path, bytes.data, bytes.size, err);
        if (status == TSU_OK && FILES[i].printed)
            fputs(bytes.data, stdout);
        free(bytes.data);
    }
    return status;
}

static tsu_status score_catalogue(const request *asked, double offset, const level_scheme *levels,
                                  tsu_error *err)
{
    region *r;
    hindcast h = {0};
    tsu_status status = mesher_open(asked->mesh, NULL, &ctl_mesher_listener, &r, err);
    if (status == TSU_OK) /* once for all the runs */
        status = solver_layout_measure(r->layout, err);
    if (status == TSU_OK)
        status =
            hindcast_read(asked->catalogue, asked->events.items, asked->events.count, r, &h, err);
    hindcast_blur(&h, offset, asked->epicentre_only);
    if (status == TSU_OK)
        status = run_all(asked, r, &h, err);
    if (status == TSU_OK && !asked->ranges_only)
        status = hindcast_fit(&h, err);
    if (status == TSU_OK)
        status = write_all(asked, &h, levels, err);
    hindcast_clear(&h);
    region_destroy(r);
    return status;
}

static int carry_out(const command_line *line, const request *asked)
{
    tsu_error err;
    level_scheme levels = level_scheme_default();
    if ((asked->scheme && level_scheme_set(&levels, "scheme", asked->scheme, &err) != TSU_OK) ||
        (asked->lean && level_scheme_set(&levels, "lean", asked->lean, &err) != TSU_OK))
        return options_mistake(line, "%s", err.message);
    if (!*asked->folder)
        return options_mistake(line, "-o needs the name of a folder");
    double offset = 0;
    if (asked->offset && !(text_number(asked->offset, &offset) && fabs(offset) <= 1))
        return options_mistake(line, "--magnitude-offset needs a number from -1 to 1");
    if (asked->ranges_only && !asked->members)
        return options_mistake(line, "--ranges-only needs --members above 0");
    if (asked->until_s && !asked->buoys)
        return options_mistake(line, "--observed-until needs --observations");
    tsu_status status = score_catalogue(asked, offset, &levels, &err);
    ctl_progress_end();
    return status == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

static int hindcast_main(int argc, char **argv)
{
    request asked = {.members = FORECAST_USUAL_MEMBERS};
    const option_spec options[] = {
        {.value = "FOLDER",
         .text = &asked.catalogue,
         .required = true,
         .help = "a folder for each event, with its records"},
        {.name = "mesh",
         .value = "MESH.nc",
         .text = &asked.mesh,
         .required = true,
         .help = "the mesh to run them on"},
        {.name = "output",
         .letter = 'o',
         .value = "DIR",
         .text = &asked.folder,
         .required = true,
         .help = "the folder for the scores and the kept runs"},
        {.name = "event",
         .value = "NAME",
         .list = &asked.events,
         .help = "only this event; may be repeated"},
        {.name = "scheme",
         .value = "NAME",
         .text = &asked.scheme,
         .help = "the levels: ptwc (default), ntwc, jma or neamtws"},
        {.name = "lean",
         .value = "FACTOR",
         .text = &asked.lean,
         .help = "how far levels lean to the safe side"},
        {.name = "members",
         .value = "N",
         .integer = &asked.members,
         .low = 0,
         .high = EVENT_MAX_MEMBERS,
         .help = "the size of the ensemble (default: 32); 0 scores no ranges"},
        {.name = "ranges-only", .flag = &asked.ranges_only, .help = "do not run the flood solver"},
        {.name = "epicentre-only",
         .flag = &asked.epicentre_only,
         .help = "forget each mechanism and centroid"},
        {.name = "magnitude-offset",
         .value = "M",
         .text = &asked.offset,
         .help = "add this to each magnitude"},
        {.name = "observations",
         .value = "N",
         .integer = &asked.buoys,
         .low = 1,
         .high = 64,
         .help = "correct each source from its N nearest buoys"},
        {.name = "observed-until",
         .value = "SECONDS",
         .integer = &asked.until_s,
         .low = 1,
         .high = 1000000,
         .help = "cut their records (default: 10 minutes after the crests)"},
        {.name = "threads",
         .value = "N",
         .integer = &asked.threads,
         .low = 1,
         .high = 1024,
         .help = "threads to use (default: one on each processor)"},
        {0}};
    const command_line line = {
        .program = "tsunamictl hindcast",
        .synopsis = "FOLDER --mesh MESH.nc -o DIR [OPTION]...",
        .description =
            "Runs past tsunamis and scores the forecasts against tide gauges and buoys. Each\n"
            "event's folder holds event.json, and coast.csv or buoys.csv. DIR receives\n"
            "scores.json, summary.txt, records.csv, amplification.csv, ranges.json and plots.\n"
            "Runs are kept there, so scoring again takes seconds.\n",
        .examples = "  tsunamictl hindcast past --mesh pacific.nc -o scores\n"
                    "\n"
                    "  where past/maule2010/coast.csv holds:\n"
                    "  name,latitude,longitude,max_amplitude_m,arrival_s\n"
                    "  Valparaiso,-33.03,-71.63,2.6,2040\n",
        .options = options};
    int outcome = options_parse(&line, argc, argv);
    if (outcome == OPTIONS_PROCEED)
        outcome = carry_out(&line, &asked);
    free((void *)asked.events.items);
    return outcome;
}

const ctl_command ctl_hindcast = {"hindcast", "score forecasts against past tsunamis",
                                  hindcast_main};
