/* tsunamictl events: lists what a daemon has heard of. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/ctl/ctl.h"
#include "daemon/ctl/tables.h"

typedef struct {
    client_options daemon;
    const char *mode, *region, *since;
    int limit;
    bool json;
} listing;

/* What is undetermined stands above what is known to be safe. */
static double urgency(const json_t *run)
{
    const json_t *rank = json_object_get(run, "level_rank");
    return json_is_number(rank) ? json_number_value(rank) : 0.5;
}

/* The highest level, then each run that is not simply done. */
static void print_outcome(const json_t *event)
{
    const char *status = member_text(json_object_get(event, "assessment"), "status");
    const json_t *runs = json_object_get(event, "runs"), *top = json_array_get(runs, 0);
    for (size_t i = 1; i < json_array_size(runs); i++)
        if (urgency(json_array_get(runs, i)) > urgency(top))
            top = json_array_get(runs, i);
    fputs(top && strcmp(status, "forecast") == 0 ? member_text(top, "level") : status, stdout);

    for (size_t i = 0; i < json_array_size(runs); i++) {
        const json_t *run = json_array_get(runs, i);
        if (strcmp(member_text(run, "state"), "running") == 0)
            printf(", %s %.0f %%", member_text(run, "region"),
                   floor(100 * member_number(run, "progress")));
        else if (strcmp(member_text(run, "state"), "done") != 0)
            printf(", %s %s", member_text(run, "region"), member_text(run, "state"));
    }
}

static void print_row(const json_t *event, int id_width)
{
    double latitude = member_number(event, "latitude");
    double longitude = member_number(event, "longitude");
    double magnitude = member_number(event, "magnitude");
    const char *time = member_text(event, "time");
    printf("%-*s %3.0f  %.10s %.5s  ", id_width, member_text(event, "id"),
           member_number(event, "revision"), time, strlen(time) > 11 ? time + 11 : "");
    if (isnan(magnitude))
        fputs("  -", stdout);
    else
        printf("%3.1f", magnitude);
    printf("  %4.1f%c %5.1f%c  %-8s  ", fabs(latitude), latitude < 0 ? 'S' : 'N', fabs(longitude),
           longitude < 0 ? 'W' : 'E', member_text(event, "mode"));
    print_outcome(event);
    putchar('\n');
}

static void print_list(const json_t *page)
{
    const json_t *events = json_object_get(page, "events");
    if (json_array_size(events) == 0) {
        puts("No events.");
        return;
    }
    int id_width = 5;
    for (size_t i = 0; i < json_array_size(events); i++)
        id_width = (int)fmax(id_width, strlen(member_text(json_array_get(events, i), "id")));
    printf("%-*s Rev  Origin, UTC         M  Epicentre     Mode      Level\n", id_width, "Event");
    for (size_t i = 0; i < json_array_size(events); i++)
        print_row(json_array_get(events, i), id_width);
    if (json_is_string(json_object_get(page, "next")))
        puts("There are older events; raise --limit to see them.");
}

static tsu_status list_events(const listing *l, tsu_error *err)
{
    const char *filters[][2] = {{"mode", l->mode}, {"region", l->region}, {"since", l->since}};
    char path[4 * sizeof(client_escaped)];
    int length = snprintf(path, sizeof path, "/v1/events?limit=%d", l->limit);
    for (size_t i = 0; i < sizeof filters / sizeof *filters; i++)
        if (filters[i][1])
            length += snprintf(path + length, sizeof path - length, "&%s=%s", filters[i][0],
                               client_escape(filters[i][1]).text);

    client *c;
    json_t *page = NULL;
    tsu_status status = client_create(&l->daemon, &c, err);
    if (status == TSU_OK)
        status = client_json(c, "GET", path, NULL, 0, &page, err);
    if (status == TSU_OK)
        (l->json ? print_json : print_list)(page);
    json_decref(page);
    client_destroy(c);
    return status;
}

static int events_main(int argc, char **argv)
{
    listing l = {.limit = 20};
    const option_spec options[] = {
        {"limit", 'n', "N", "how many (default: 20)", .integer = &l.limit, .low = 1, .high = 1000},
        {"mode", 0, "MODE", "only actual, exercise or test", .text = &l.mode},
        {"region", 0, "NAME", "only those forecast on this region", .text = &l.region},
        {"since", 0, "TIME", "only those from this time on", .text = &l.since},
        {"json", 0, NULL, "print the daemon's reply, as one line", .flag = &l.json},
        CLIENT_OPTIONS(l.daemon),
        {0},
    };
    const command_line line = {
        .program = "tsunamictl events",
        .synopsis = "[--limit N] [--json]",
        .description = "Lists a daemon's events, newest first, each with its highest level.\n",
        .examples = "  tsunamictl events --mode actual --since 2011-03-11T00:00Z\n"
                    "  tsunamictl events --json | jq -r '.events[].id'\n",
        .options = options,
    };
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    tsu_error err;
    return list_events(&l, &err) == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

const ctl_command ctl_events = {"events", "list a daemon's events", events_main};
