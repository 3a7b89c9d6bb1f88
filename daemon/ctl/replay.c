/* tsunamictl replay: plays a past event's messages and records into a daemon, as an exercise. */
#include <dirent.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/common/clock.h"
#include "api/desk/merge.h"
#include "api/feeds/message.h"
#include "api/feeds/sea_level.h"
#include "api/products/page.h"
#include "daemon/ctl/client.h"
#include "daemon/ctl/ctl.h"
#include "scenarios/event/iso_time.h"
#include "scenarios/hindcast/observed.h"

static const double TICK_S = 60.0; /* of the event's time */

/* Messages are read here, and sent as revisions of an event of the replay's own. The daemon would
 * take an agency's message for news of the real earthquake, which it may hold. */
typedef struct {
    const char *folder, *id;
    int speed, minutes;
    client *daemon;
    const hindcast_event *past;
    observation_list stations;
    struct dirent **messages;
    int message_count, played;
    event known;
    feed_report said;
} replay;

static tsu_status call(const replay *r, const char *method, const char *path, const char *body,
                       tsu_error *err)
{
    client_reply reply = {0};
    tsu_status status =
        client_request(r->daemon, method, path, body, body ? strlen(body) : 0, &reply, err);
    free(reply.body);
    return status;
}

static tsu_status send_event(const replay *r, const event *e, tsu_error *err)
{
    event own = *e;
    own.mode = EVENT_EXERCISE;
    own.time_s = isnan(e->time_s) ? r->past->event.time_s : e->time_s;
    snprintf(own.id, sizeof own.id, "%s", r->id);
    json_t *json = event_to_json(&own);
    char *text = json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15));
    tsu_status status = text ? call(r, "POST", "/v1/events", text, err) : tsu_no_memory(err);
    free(text);
    json_decref(json);
    return status;
}

static tsu_status learn_report(replay *r, document *d, tsu_error *err)
{
    feed_report_list list;
    tsu_status status = message_read(d, &list, err);
    if (status == TSU_OK && (list.count != 1 || list.items->deleted || *list.items->problem))
        status = tsu_fail(err, TSU_INVALID, "%s",
                          list.count && *list.items->problem
                              ? list.items->problem
                              : "a message must report this one earthquake");
    if (status == TSU_OK &&
        (status = merge_consensus(&r->known, &r->said, list.items, err)) == TSU_OK)
        r->said = *list.items;
    free(list.items);
    return status;
}

static tsu_status learn(replay *r, document *d, tsu_error *err)
{
    if (d->format == FORMAT_EVENT) {
        event_clear(&r->known);
        return event_from_json(d->json, &r->known, err);
    }
    finite_fault model = {0};
    tsu_status status = isnan(r->known.latitude) || finite_fault_read(d, &model, NULL) != TSU_OK
                            ? learn_report(r, d, err)
                            : merge_finite_fault(&r->known, &model, err);
    free(model.faults);
    return status;
}

static tsu_status play_message(replay *r, const char *name, tsu_error *err)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/messages/%s", r->folder, name);
    file_bytes file = {0};
    document d = {0};
    tsu_status status = file_read(path, &file, err);
    if (status == TSU_OK)
        status = document_open(file.data, file.size, &d, err);
    if (status == TSU_OK)
        status = learn(r, &d, err);
    if (status == TSU_OK)
        status = send_event(r, &r->known, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", name);
    document_close(&d);
    free(file.data);
    return status;
}

/* Its samples after the first time and up to the second, both since 1970. With no first time, what
 * an earlier exercise left of the station goes. */
static tsu_status play_samples(const replay *r, const observation *o, double after_s,
                               double until_s, tsu_error *err)
{
    file_bytes table;
    FILE *page = page_open(&table);
    if (!page)
        return tsu_no_memory(err);
    size_t count = 0;
    for (const sea_sample *s = o->record.samples; s < o->record.samples + o->record.count; s++)
        if (s->time_s > after_s && s->time_s <= until_s)
            fprintf(page, "%s%s,%.4f\n", count++ ? "" : "time,level_m\n",
                    iso_time_format(s->time_s).text, s->level_m);
    tsu_status status = page_close(page, &table, err);
    char path[sizeof(client_escaped) + 160];
    int length = snprintf(path, sizeof path, "/v1/observations?mode=exercise&station=%s",
                          client_escape(o->station.id).text);
    if (status == TSU_OK && isinf(after_s))
        status = call(r, "DELETE", path, NULL, err);
    snprintf(path + length, sizeof path - (size_t)length, "&latitude=%.5f&longitude=%.5f&kind=%s",
             o->station.at.y, o->station.at.x, point_kind_name(o->station.kind));
    if (status == TSU_OK && count)
        status = call(r, "POST", path, table.data, err);
    free(table.data);
    return status;
}

static double time_of(const struct dirent *message)
{
    return (double)strtol(message->d_name, NULL, 10);
}

static int is_message(const struct dirent *entry)
{
    return entry->d_name[0] >= '0' && entry->d_name[0] <= '9';
}

static int by_time(const struct dirent **a, const struct dirent **b)
{
    return time_of(*a) != time_of(*b) ? (time_of(*a) < time_of(*b) ? -1 : 1) : alphasort(a, b);
}

static tsu_status play_minute(replay *r, int minute, tsu_error *err)
{
    const double now_s = r->past->event.time_s + TICK_S * minute;
    tsu_status status = TSU_OK;
    for (size_t k = 0; status == TSU_OK && k < r->stations.count; k++)
        status =
            play_samples(r, &r->stations.items[k], minute ? now_s - TICK_S : -INFINITY, now_s, err);
    if (status == TSU_OK && minute == 0 && r->message_count <= 0)
        status = send_event(r, &r->past->event, err);
    while (status == TSU_OK && r->played < r->message_count &&
           time_of(r->messages[r->played]) <= TICK_S * minute) {
        const char *name = r->messages[r->played++]->d_name;
        ctl_progress_end();
        printf("%4d min  %s\n", minute, name);
        status = play_message(r, name, err);
    }
    return status;
}

static tsu_status play(replay *r, tsu_error *err)
{
    printf("Playing %s as the exercise %s, with %zu stations: %d minutes in %.0f s\n",
           r->past->name, r->id, r->stations.count, r->minutes, TICK_S * r->minutes / r->speed);
    fflush(stdout);
    const double start_s = clock_steady_s();
    tsu_status status = TSU_OK;
    for (int minute = 0; status == TSU_OK && minute <= r->minutes; minute++) {
        while (clock_steady_s() < start_s + TICK_S * minute / r->speed)
            usleep(5000);
        ctl_progress("playing", (double)minute / r->minutes);
        status = play_minute(r, minute, err);
    }
    ctl_progress_end();
    if (status == TSU_OK && r->played < r->message_count)
        fprintf(stderr, "%s and any later messages were not played; give more --minutes\n",
                r->messages[r->played]->d_name);
    return status;
}

static tsu_status open_and_play(replay *r, tsu_error *err)
{
    char whole[PATH_MAX], messages[PATH_MAX], id[EVENT_ID_SIZE];
    if (!realpath(r->folder, whole))
        return tsu_fail(err, TSU_NOT_FOUND, "there is no folder %s", r->folder);
    char *slash = strrchr(whole, '/');
    *slash = '\0';
    hindcast h;
    tsu_status status = hindcast_read(whole, (const char *[]){slash + 1}, 1, NULL, &h, err);
    r->past = h.events;
    if (status == TSU_OK && isnan(r->past->event.time_s))
        status = tsu_fail(err, TSU_INVALID, "%s/event.json needs its time", r->folder);
    if (status == TSU_OK)
        status = observed_read(whole, r->past, sea_level_parse, &r->stations, err);
    snprintf(messages, sizeof messages, "%s/messages", r->folder);
    r->message_count = scandir(messages, &r->messages, is_message, by_time);
    snprintf(id, sizeof id, "replay-%.0f", 1e3 * clock_date_s());
    r->id = r->id ? r->id : id;
    if (status == TSU_OK)
        status = play(r, err);
    r->id = NULL;
    for (int k = 0; k < r->message_count; k++)
        free(r->messages[k]);
    free((void *)r->messages);
    observed_free(&r->stations);
    hindcast_clear(&h);
    return status;
}

/* A replay must never become a revision of something else. */
static tsu_status check_id(const replay *r, tsu_error *err)
{
    char path[sizeof(client_escaped) + 16];
    snprintf(path, sizeof path, "/v1/events/%s", client_escape(r->id).text);
    tsu_status status = call(r, "GET", path, NULL, err);
    return status == TSU_OK
               ? tsu_fail(err, TSU_CONFLICT, "the daemon has an event %s; give another --id", r->id)
           : status == TSU_NOT_FOUND ? TSU_OK
                                     : status;
}

static int replay_main(int argc, char **argv)
{
    replay r = {.speed = 60, .minutes = 180, .known = event_empty(), .said = feed_report_empty()};
    client_options daemon = {0};
    const option_spec options[] = {
        {NULL, 0, "FOLDER", "one event of a hindcast's catalogue", true, .text = &r.folder},
        {"speed", 0, "TIMES", "how much faster than life (default: 60)", .integer = &r.speed, 1,
         100000},
        {"minutes", 0, "N", "how much of the event to play (default: 180)", .integer = &r.minutes,
         1, 2880},
        {"id", 0, "ID", "of the exercise (default: a new one)", .text = &r.id},
        CLIENT_OPTIONS(daemon),
        {0}};
    const command_line line = {
        .program = "tsunamictl replay",
        .synopsis = "FOLDER [--speed TIMES] [--minutes N] [--url URL]",
        .description =
            "Plays a past event into a daemon as an exercise. FOLDER holds event.json, and\n"
            "may list stations in buoys.csv and coast.csv, with their samples in records/.\n"
            "Each file in messages/ is played at the seconds that its name begins with;\n"
            "without any, event.json is played at once.\n",
        .examples = "  tsunamictl replay past/tohoku2011 --speed 30 --minutes 120\n",
        .options = options};
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    tsu_error err;
    tsu_status status = client_create(&daemon, &r.daemon, &err);
    if (status == TSU_OK && r.id)
        status = check_id(&r, &err);
    if (status == TSU_OK)
        status = open_and_play(&r, &err);
    event_clear(&r.known);
    client_destroy(r.daemon);
    return status == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

const ctl_command ctl_replay = {"replay", "play a past event into a daemon as an exercise",
                                replay_main};
