/* tsunamictl export: saves an event's products as files. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/common/values.h"
#include "daemon/ctl/choice.h"
#include "daemon/ctl/ctl.h"
#include "daemon/ctl/tables.h"
#include "scenarios/text/file.h"

typedef struct {
    client_options daemon;
    const char *event, *folder, *region;
    bool json;
} request;

typedef struct {
    client *client;
    json_t *saved, *missing; /* paths */
    tsu_error first_missing;
} exporter;

static const char *const PRODUCTS[][2] = {
    /* The file, and what follows the run's address. */
    {"run.json", ""},
    {"bulletin.txt", "/bulletin.txt"},
    {"cap.xml", "/cap.xml"},
    {"points.json", "/points"},
    {"points.csv", "/points.csv"},
    {"points.geojson", "/points.geojson"},
    {"areas.json", "/areas"},
    {"areas.geojson", "/areas.geojson"},
    {"series.csv", "/series.csv"},
    {"inundation.json", "/inundation"},
    {"inundation.geojson", "/inundation.geojson"},
    {"source.geojson", "/source.geojson"},
    {"travel_time.geojson", "/travel_time.geojson"},
    {"fields.nc", "/fields.nc"},
};

enum { PATH_SIZE = 4096, ROOM_FOR_NAMES = 256 };

static tsu_status make_folder(const char *path, tsu_error *err)
{
    if (mkdir(path, 0777) == 0 || errno == EEXIST)
        return TSU_OK;
    return tsu_fail(err, TSU_IO, "cannot make the folder %s: %s", path, strerror(errno));
}

/* A product that the run lacks is noted, and any older file of its name is removed. */
static tsu_status save(exporter *x, const char *address, const char *folder, const char *name,
                       tsu_error *err)
{
    char path[PATH_SIZE + ROOM_FOR_NAMES];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    client_reply reply;
    tsu_status status = client_request(x->client, "GET", address, NULL, 0, &reply, err);
    if (status == TSU_CONFLICT || status == TSU_NOT_FOUND) {
        if (json_array_size(x->missing) == 0)
            x->first_missing = *err;
        unlink(path);
        return json_array_append_new(x->missing, text_or_null(path)) ? tsu_no_memory(err) : TSU_OK;
    }
    if (status != TSU_OK)
        return status;
    status = file_replace(path, reply.body, reply.size, err);
    free(reply.body);
    if (status == TSU_OK && json_array_append_new(x->saved, text_or_null(path)))
        return tsu_no_memory(err);
    return status;
}

static tsu_status save_run(exporter *x, const json_t *run, const char *parent, tsu_error *err)
{
    const char *name = member_text(run, "region");
    if (!name[strspn(name, ".")] || strchr(name, '/'))
        return tsu_fail(err, TSU_INVALID, "the region \"%s\" cannot name a folder", name);
    char folder[PATH_SIZE], address[sizeof(client_escaped) + ROOM_FOR_NAMES];
    snprintf(folder, sizeof folder, "%s/%s", parent, name);
    tsu_status status = make_folder(folder, err);
    for (size_t i = 0; status == TSU_OK && i < sizeof PRODUCTS / sizeof *PRODUCTS; i++) {
        snprintf(address, sizeof address, "/v1/runs/%s%s",
                 client_escape(member_text(run, "id")).text, PRODUCTS[i][1]);
        status = save(x, address, folder, PRODUCTS[i][0], err);
    }
    return status;
}

static tsu_status save_event(exporter *x, const json_t *event, const char *folder, tsu_error *err)
{
    static const char *const OWN[][2] = {{"event.json", ""}, {"bulletin.txt", "/bulletin.txt"}};
    if (strlen(folder) > PATH_SIZE - ROOM_FOR_NAMES)
        return tsu_fail(err, TSU_INVALID, "the folder's name is too long; give a shorter one");
    tsu_status status = make_folder(folder, err);
    for (size_t i = 0; status == TSU_OK && i < sizeof OWN / sizeof *OWN; i++) {
        char address[sizeof(client_escaped) + ROOM_FOR_NAMES];
        snprintf(address, sizeof address, "/v1/events/%s%s",
                 client_escape(member_text(event, "id")).text, OWN[i][1]);
        status = save(x, address, folder, OWN[i][0], err);
    }
    const json_t *runs = json_object_get(event, "runs");
    for (size_t i = 0; status == TSU_OK && i < json_array_size(runs); i++)
        status = save_run(x, json_array_get(runs, i), folder, err);
    return status;
}

static tsu_status account(const exporter *x, bool as_json, tsu_error *err)
{
    json_t *summary = json_pack("{s:O, s:O}", "saved", x->saved, "missing", x->missing);
    if (!summary)
        return tsu_no_memory(err);
    if (as_json)
        print_json(summary);
    for (size_t i = 0; !as_json && i < json_array_size(x->saved); i++)
        puts(json_string_value(json_array_get(x->saved, i)));
    json_decref(summary);
    if (json_array_size(x->missing) == 0)
        return TSU_OK;
    return tsu_fail(err, TSU_CONFLICT, "%zu products are missing: %s", json_array_size(x->missing),
                    x->first_missing.message);
}

static tsu_status export_event(const request *r, tsu_error *err)
{
    exporter x = {.saved = json_array(), .missing = json_array()};
    json_t *event = NULL;
    tsu_status status = client_create(&r->daemon, &x.client, err);
    if (status == TSU_OK)
        status = choose_event(x.client, r->event, r->region, &event, err);
    if (status == TSU_OK)
        status = save_event(&x, event, r->folder, err);
    if (status == TSU_OK)
        status = account(&x, r->json, err);
    json_decref(event);
    json_decref(x.saved);
    json_decref(x.missing);
    client_destroy(x.client);
    return status;
}

static int export_main(int argc, char **argv)
{
    request r = {0};
    const option_spec options[] = {
        {NULL, 0, "EVENT", "an event's id or alias (default: the newest)", .text = &r.event},
        {"output", 'o', "DIR", "the folder to save into", true, .text = &r.folder},
        {"region", 0, "NAME", "only the run on this region", .text = &r.region},
        {"json", 0, NULL, "list the files saved, and those missing, as JSON", .flag = &r.json},
        CLIENT_OPTIONS(r.daemon),
        {0},
    };
    const command_line line = {
        .program = "tsunamictl export",
        .synopsis = "[EVENT] -o DIR [--region NAME] [--json]",
        .description = "Saves an event and its bulletin, and every product of each of its runs in\n"
                       "a folder named after the region. The exit status is 1 if a run lacks any,\n"
                       "as an unfinished one does.\n",
        .examples = "  tsunamictl export tohoku-2011 -o tohoku\n"
                    "  ogrinfo -so -al tohoku/japan/travel_time.geojson\n",
        .options = options,
    };
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    tsu_error err;
    return export_event(&r, &err) == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

const ctl_command ctl_export = {"export", "save an event's products as files", export_main};
