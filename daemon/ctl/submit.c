/* tsunamictl submit: sends an earthquake to a daemon, and may wait for the forecast. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/feeds/document.h"
#include "daemon/ctl/ctl.h"
#include "daemon/ctl/follow.h"
#include "daemon/ctl/tables.h"
#include "scenarios/event/uplift_file.h"
#include "scenarios/mesher/mesher.h"
#include "scenarios/text/file.h"

typedef struct {
    const char *file, *event_id, *station, *at, *kind, *mode;
    client_options daemon;
    bool wait, json;
} submission;

/* The daemon opens no file that a request names, so a grid of uplift goes inside its event. */
static tsu_status inline_uplift(const submission *s, json_t *view, file_bytes *file, tsu_error *err)
{
    const json_t *uplift = json_object_get(view, "uplift");
    if (!json_is_string(uplift) && !json_object_get(uplift, "file"))
        return TSU_OK;
    tsu_status status = event_inline_uplift(view, s->file, mesher_read_grid, err);
    if (status != TSU_OK)
        return status;
    free(file->data);
    file->data = json_dumps(view, JSON_COMPACT | JSON_REAL_PRECISION(15));
    file->size = file->data ? strlen(file->data) : 0;
    return file->data ? TSU_OK : tsu_no_memory(err);
}

/* What cannot be recognised goes as a message, and the daemon says what is wrong with it. */
static tsu_status post_file(client *c, const submission *s, file_bytes *file, json_t **reply,
                            tsu_error *err)
{
    char path[sizeof(client_escaped) + 32] = "/v1/messages";
    document d = {0};
    tsu_status status = TSU_OK;
    if (s->event_id) {
        snprintf(path, sizeof path, "/v1/events/%s/source", client_escape(s->event_id).text);
    } else if (document_open(file->data, file->size, &d, NULL) == TSU_OK &&
               d.format == FORMAT_EVENT) {
        snprintf(path, sizeof path, "/v1/events");
        status = inline_uplift(s, d.json, file, err);
    }
    document_close(&d);
    return status == TSU_OK ? client_json(c, "POST", path, file->data, file->size, reply, err)
                            : status;
}

/* *answer lists the "events" that the file made or revised, and any that were "rejected". */
static tsu_status send_file(client *c, const submission *s, json_t **answer, tsu_error *err)
{
    file_bytes file;
    tsu_status status = file_read(strcmp(s->file, "-") ? s->file : "/dev/stdin", &file, err);
    if (status != TSU_OK)
        return status;
    json_t *reply = NULL;
    status = post_file(c, s, &file, &reply, err);
    free(file.data);
    if (status == TSU_INVALID)
        tsu_error_prefix(err, "%s", s->file);
    if (status != TSU_OK)
        return status;
    *answer = json_object_get(reply, "events") ? reply : json_pack("{s:[o]}", "events", reply);
    return *answer ? TSU_OK : tsu_no_memory(err);
}

/* Whether every event in the file was taken. */
static bool report_rejected(const submission *s, const json_t *answer)
{
    const json_t *rejected = json_object_get(answer, "rejected");
    for (size_t i = 0; i < json_array_size(rejected); i++) {
        const json_t *item = json_array_get(rejected, i);
        tsu_error err;
        tsu_error_set(&err, "%s: event %.0f %s was rejected: %s", s->file,
                      json_number_value(json_object_get(item, "index")) + 1,
                      member_text(item, "id"), member_text(item, "detail"));
        ctl_fail(&err);
    }
    if (!json_array_size(rejected) && !json_array_size(json_object_get(answer, "events")))
        fprintf(stderr, "%s holds no event to forecast or to withdraw.\n", s->file);
    return json_array_size(rejected) == 0;
}

static tsu_status print_event(client *c, const submission *s, const json_t *view, tsu_error *err)
{
    if (s->json) {
        json_dumpf(view, stdout, JSON_COMPACT | JSON_REAL_PRECISION(15));
        putchar('\n');
        return TSU_OK;
    }
    print_event_heading(view);
    const json_t *runs = json_object_get(view, "runs");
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
static tsu_status check_runs(const json_t *view, tsu_error *err)
{
    const json_t *runs = json_object_get(view, "runs");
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
    json_t *view = json_incref(sent);
    tsu_status status = s->wait ? follow_event(c, &view, err) : TSU_OK;
    if (status == TSU_OK)
        status = print_event(c, s, view, err);
    if (status == TSU_OK && s->wait)
        status = check_runs(view, err);
    json_decref(view);
    return status;
}

static tsu_status send_record(client *c, const submission *s, tsu_error *err)
{
    char path[5 * sizeof(client_escaped) + 128], latitude[64] = "";
    int length =
        snprintf(path, sizeof path, "/v1/observations?station=%s&mode=%s",
                 client_escape(s->station).text, client_escape(s->mode ? s->mode : "actual").text);
    if (s->at) {
        snprintf(latitude, sizeof latitude, "%.*s", (int)strcspn(s->at, ","), s->at);
        snprintf(path + length, sizeof path - (size_t)length, "&latitude=%s&longitude=%s&kind=%s",
                 client_escape(latitude).text, client_escape(strchr(s->at, ',') + 1).text,
                 client_escape(s->kind).text);
    }
    file_bytes file = {0};
    json_t *reply = NULL;
    tsu_status status = file_read(strcmp(s->file, "-") ? s->file : "/dev/stdin", &file, err);
    if (status == TSU_OK)
        status = client_json(c, "POST", path, file.data, file.size, &reply, err);
    if (status == TSU_OK && s->json)
        json_dumpf(reply, stdout, JSON_COMPACT);
    else if (status == TSU_OK)
        printf("Station %s: %.0f samples, of which %.0f are new", s->station,
               json_number_value(json_object_get(reply, "samples")),
               json_number_value(json_object_get(reply, "new")));
    fputs(status == TSU_OK ? "\n" : "", stdout);
    json_decref(reply);
    free(file.data);
    return status;
}

static int submit(const submission *s)
{
    tsu_error err;
    client *c;
    json_t *answer = NULL;
    tsu_status status = client_create(&s->daemon, &c, &err);
    if (status == TSU_OK)
        status = s->station ? send_record(c, s, &err) : send_file(c, s, &answer, &err);
    int outcome = status == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
    if (answer && !report_rejected(s, answer))
        outcome = EXIT_FAILURE;
    const json_t *events = json_object_get(answer, "events");
    for (size_t i = 0; i < json_array_size(events); i++)
        if (report_event(c, s, json_array_get(events, i), &err) != TSU_OK)
            outcome = ctl_fail(&err);
    json_decref(answer);
    client_destroy(c);
    return outcome;
}

static int submit_main(int argc, char **argv)
{
    submission s = {0};
    const option_spec options[] = {
        {NULL, 0, "FILE", "an event, a message or a source; - for standard input", true,
         .text = &s.file},
        {"event", 0, "ID", "make FILE, a slip model or an uplift grid, this event's source",
         .text = &s.event_id},
        {"station", 0, "ID", "FILE is this station's record of sea level", .text = &s.station},
        {"at", 0, "LAT,LON", "where the station is, if it is no forecast point", .text = &s.at},
        {"kind", 0, "KIND", "with --at: buoy or coast", .text = &s.kind},
        {"mode", 0, "MODE", "of the record: actual (default), exercise or test", .text = &s.mode},
        {"wait", 0, NULL, "show progress, then arrivals, heights and flooding", .flag = &s.wait},
        {"json", 0, NULL, "print each event as one line of JSON", .flag = &s.json},
        CLIENT_OPTIONS(s.daemon),
        {0},
    };
    const command_line line = {
        .program = "tsunamictl submit",
        .synopsis = "FILE [--event ID] [--url URL] [--wait]",
        .description =
            "Sends an earthquake to a daemon: an event in JSON, or an agency's message in\n"
            "USGS GeoJSON, QuakeML, SeisComP XML, FDSN text, EMSC JSON, NDK or CMTSOLUTION.\n"
            "The format is known from the content. The exit status is 1 if an event is\n"
            "rejected and, with --wait, unless every run reached its end.\n",
        .examples = "  tsunamictl submit earthquake.json --wait\n"
                    "  tsunamictl submit quakeml.xml\n"
                    "  tsunamictl submit complete_inversion.fsp --event us7000abcd\n"
                    "  tsunamictl submit 21418.dart --station 21418\n"
                    "  echo '{\"latitude\": 38.3, \"longitude\": 142.4, \"magnitude\": 9.1, "
                    "\"mode\": \"exercise\"}' |\n      tsunamictl submit -\n",
        .options = options,
    };
    int outcome = options_parse(&line, argc, argv);
    if (outcome == OPTIONS_PROCEED && (!s.at != !s.kind || (s.at && !strchr(s.at, ','))))
        return options_mistake(&line, "give --at LAT,LON and --kind together");
    if (outcome == OPTIONS_PROCEED && (s.station ? s.event_id || s.wait : s.at || s.mode))
        return options_mistake(
            &line, "--at, --kind and --mode go with --station; --event and --wait do not");
    return outcome == OPTIONS_PROCEED ? submit(&s) : outcome;
}

const ctl_command ctl_submit = {"submit", "send an earthquake to a daemon", submit_main};
