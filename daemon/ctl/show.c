/* tsunamictl show: one event's forecast, as it stands. */
#include <stdio.h>
#include <stdlib.h>

#include "daemon/ctl/choice.h"
#include "daemon/ctl/ctl.h"
#include "daemon/ctl/follow.h"
#include "daemon/ctl/tables.h"

typedef struct {
    client_options daemon;
    const char *event, *region;
    bool json, wait;
} showing;

/* Copies one member of a product into its run. */
static tsu_status adopt(client *c, json_t *run, const char *product, const char *name,
                        tsu_error *err)
{
    json_t *reply = NULL;
    tsu_status status = fetch_product(c, run, product, &reply, err);
    if (reply && json_object_set(run, name, json_object_get(reply, name)) != 0)
        status = tsu_no_memory(err);
    json_decref(reply);
    return status;
}

static tsu_status print_as_json(client *c, json_t *event, tsu_error *err)
{
    json_t *runs = json_object_get(event, "runs");
    tsu_status status = TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < json_array_size(runs); i++) {
        status = adopt(c, json_array_get(runs, i), "points", "points", err);
        if (status == TSU_OK)
            status = adopt(c, json_array_get(runs, i), "inundation", "zones", err);
    }
    if (status == TSU_OK)
        print_json(event);
    return status;
}

static tsu_status print_as_tables(client *c, json_t *event, tsu_error *err)
{
    const json_t *runs = json_object_get(event, "runs");
    tsu_status status = TSU_OK;
    print_event_heading(event);
    for (size_t i = 0; status == TSU_OK && i < json_array_size(runs); i++)
        status = print_run_from(c, json_array_get(runs, i), err);
    return status;
}

static tsu_status show(const showing *s, tsu_error *err)
{
    client *c;
    json_t *event = NULL;
    tsu_status status = client_create(&s->daemon, &c, err);
    if (status == TSU_OK && s->wait &&
        (status = choose_event(c, s->event, NULL, &event, err)) == TSU_OK)
        status = follow_event(c, &event, err);
    json_decref(event);
    event = NULL;
    if (status == TSU_OK)
        status = choose_event(c, s->event, s->region, &event, err);
    if (status == TSU_OK)
        status = (s->json ? print_as_json : print_as_tables)(c, event, err);
    json_decref(event);
    client_destroy(c);
    return status;
}

static int show_main(int argc, char **argv)
{
    showing s = {0};
    const option_spec options[] = {
        {NULL, 0, "EVENT", "an event's id or alias (default: the newest)", .text = &s.event},
        {"region", 0, "NAME", "only the run on this region", .text = &s.region},
        {"json", 0, NULL, "print the event, with each run's points and zones", .flag = &s.json},
        {"wait", 0, NULL, "first wait until its runs have ended", .flag = &s.wait},
        CLIENT_OPTIONS(s.daemon),
        {0},
    };
    const command_line line = {
        .program = "tsunamictl show",
        .synopsis = "[EVENT] [--region NAME] [--json]",
        .description = "Prints an event's assumptions, arrivals, heights, levels and flooding.\n",
        .examples = "  tsunamictl show tohoku-2011\n"
                    "  tsunamictl show --json | jq '.runs[].points[] | {name, level}'\n",
        .options = options,
    };
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    tsu_error err;
    return show(&s, &err) == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

const ctl_command ctl_show = {"show", "print an event's forecast", show_main};
