/* tsunamictl submit: sends an earthquake to a daemon, and may wait for the forecast. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/ctl/ctl.h"
#include "daemon/ctl/follow.h"
#include "daemon/ctl/tables.h"
#include "scenarios/text/file.h"

typedef struct {
    const char *file;
    client_options daemon;
    bool wait, json;
} submission;

/* *events is an array of those that the file made or revised. */
static tsu_status send_file(client *c, const submission *s, json_t **events, tsu_error *err)
{
    file_bytes file;
    tsu_status status = file_read(strcmp(s->file, "-") ? s->file : "/dev/stdin", &file, err);
    if (status != TSU_OK)
        return status;
    json_t *reply;
    status = client_json(c, "POST", "/v1/events", file.data, file.size, &reply, err);
    free(file.data);
    if (status == TSU_INVALID)
        tsu_error_prefix(err, "%s", s->file);
    if (status == TSU_OK && !(*events = json_pack("[o]", reply)))
        return tsu_no_memory(err);
    return status;
}

static tsu_status print_event(client *c, const submission *s, const json_t *event, tsu_error *err)
{
    if (s->json) {
        json_dumpf(event, stdout, JSON_COMPACT | JSON_REAL_PRECISION(15));
        putchar('\n');
        return TSU_OK;
    }
    print_event_heading(event);
    const json_t *runs = json_object_get(event, "runs");
    tsu_status status = TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < json_array_size(runs); i++) {
        const json_t *run = json_array_get(runs, i);
        if (s->wait)
            status = print_run_from(c, run, err);
        else
            printf("Run %s on %s: %s\n", member_text(run, "id"), member_text(run, "region"),
                   member_text(run, "state"));
    }
    return status;
}

/* A script that waited for a forecast must not take a failed or stopped one for a calm sea. */
static tsu_status check_runs(const json_t *event, tsu_error *err)
{
    const json_t *runs = json_object_get(event, "runs");
    for (size_t i = 0; i < json_array_size(runs); i++) {
        const json_t *run = json_array_get(runs, i);
        const char *error = member_text(run, "error");
        if (!json_is_true(json_object_get(run, "complete")))
            return tsu_fail(err, TSU_CONFLICT, "run %s on %s did not finish: %s",
                            member_text(run, "id"), member_text(run, "region"),
                            *error ? error : member_text(run, "state"));
    }
    return TSU_OK;
}

static tsu_status report_event(client *c, const submission *s, json_t *sent, tsu_error *err)
{
    json_t *event = json_incref(sent);
    tsu_status status = s->wait ? follow_event(c, &event, err) : TSU_OK;
    if (status == TSU_OK)
        status = print_event(c, s, event, err);
    if (status == TSU_OK && s->wait)
        status = check_runs(event, err);
    json_decref(event);
    return status;
}

static int submit(const submission *s)
{
    tsu_error err;
    client *c;
    json_t *events = NULL;
    tsu_status status = client_create(&s->daemon, &c, &err);
    if (status == TSU_OK)
        status = send_file(c, s, &events, &err);
    int outcome = status == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
    for (size_t i = 0; i < json_array_size(events); i++)
        if (report_event(c, s, json_array_get(events, i), &err) != TSU_OK)
            outcome = ctl_fail(&err);
    json_decref(events);
    client_destroy(c);
    return outcome;
}

static int submit_main(int argc, char **argv)
{
    submission s = {0};
    const option_spec options[] = {
        {NULL, 0, "FILE", "an event in JSON; - for standard input", true, .text = &s.file},
        {"wait", 0, NULL, "show progress, then arrivals, heights and flooding", .flag = &s.wait},
        {"json", 0, NULL, "print each event as one line of JSON", .flag = &s.json},
        CLIENT_OPTIONS(s.daemon),
        {0},
    };
    const command_line line = {
        .program = "tsunamictl submit",
        .synopsis = "FILE [--url URL] [--wait]",
        .description = "Sends an earthquake to a daemon. With --wait, the exit status is 1 unless\n"
                       "every run reached its end.\n",
        .examples = "  tsunamictl submit earthquake.json --wait\n"
                    "  echo '{\"latitude\": 38.3, \"longitude\": 142.4, \"magnitude\": 9.1, "
                    "\"mode\": \"exercise\"}' |\n      tsunamictl submit -\n",
        .options = options,
    };
    int outcome = options_parse(&line, argc, argv);
    return outcome == OPTIONS_PROCEED ? submit(&s) : outcome;
}

const ctl_command ctl_submit = {"submit", "send an earthquake to a daemon", submit_main};
