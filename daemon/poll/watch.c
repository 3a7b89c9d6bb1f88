#include "daemon/poll/watch.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/log.h"
#include "api/desk/follow.h"
#include "api/feeds/message.h"
#include "daemon/poll/answer.h"

enum { UNPROMPTED_INTERVALS = 5 }; /* between readings of a detail that the list does not prompt */

feed_watch *watch_next(feed *f, double clock_s)
{
    feed_watch *next = NULL;
    for (size_t i = 0; i < f->watch_count; i++) {
        feed_watch *w = &f->watches[i];
        bool both_due = next && w->due_s <= clock_s && next->due_s <= clock_s;
        if (!next || (both_due ? w->origin_s > next->origin_s : w->due_s < next->due_s))
            next = w;
    }
    return next;
}

static feed_watch *find_watch(feed *f, const feed_report *r)
{
    for (size_t i = 0; i < f->watch_count; i++)
        for (size_t k = 0; k < r->id_count; k++)
            if (strcmp(f->watches[i].id, r->ids[k]) == 0)
                return &f->watches[i];
    return NULL;
}

/* When there is no room, the oldest earthquake gives way to a later one. */
static feed_watch *add_watch(feed *f, const feed_report *r)
{
    feed_watch *w = &f->watches[0];
    if (f->watch_count < FEED_MAX_WATCHES) {
        w = &f->watches[f->watch_count++];
    } else {
        for (size_t i = 1; i < f->watch_count; i++)
            w = f->watches[i].origin_s < w->origin_s ? &f->watches[i] : w;
        if (w->origin_s >= r->origin.time_s)
            return NULL;
    }
    *w = (feed_watch){
        .origin_s = r->origin.time_s, .listed_version_s = -INFINITY, .read_version_s = -INFINITY};
    return w;
}

void watch_listed(feed *f, const feed_report *r, const desk *d, double clock_s)
{
    feed_watch *w = find_watch(f, r);
    if (w)
        w->listed_round = f->round;
    if (w && r->deleted && !r->problem[0]) {
        *w = f->watches[--f->watch_count];
        return;
    }
    bool can_be_asked = r->detail_url[0] || w || desk_is_live(d, r->origin.time_s);
    if (r->problem[0] || r->deleted || !can_be_asked ||
        !(w || r->magnitude >= d->settings->thresholds.min_magnitude))
        return;
    char url[FETCH_URL_SIZE] = "";
    if (r->detail_url[0] && !fetch_same_origin(f->config.url, r->detail_url, url)) {
        f->health.follow_failures++;
        log_warning("feed %s: the detail of %s is on another host, and is not followed",
                    f->config.name, r->ids[0]);
        return;
    }
    if (!w && !(w = add_watch(f, r)))
        return;
    if (url[0] && strcmp(w->detail_url, url) != 0) {
        w->validators = (fetch_validators){"", ""};
        snprintf(w->detail_url, sizeof w->detail_url, "%s", url);
    }
    snprintf(w->id, sizeof w->id, "%s", r->ids[0]);
    w->listed_round = f->round;
    if (!w->detail_url[0]) {
        w->due_s = r->vague_kind ? (w->vague ? w->due_s : clock_s) : INFINITY;
        w->dialect = r->vague_kind ? ASK_SEISCOMP : ASK_AS_LISTED;
        w->vague = r->vague_kind;
    } else if (r->version_s > w->listed_version_s) {
        w->listed_version_s = r->version_s;
        w->due_s = clock_s;
    }
}

tsu_status watch_resume(feed *f, const desk *d, double clock_s, tsu_error *err)
{
    feed_report_list live;
    tsu_status status = follow_live_reports(d, &live, err);
    for (size_t i = 0; i < live.count; i++)
        watch_listed(f, &live.items[i], d, clock_s);
    for (size_t i = 0; i < f->watch_count; i++)
        f->watches[i].listed_round = f->round - 1;
    free(live.items);
    f->resumed = status == TSU_OK;
    return status;
}

void watch_list_unchanged(feed *f)
{
    for (size_t i = 0; i < f->watch_count; i++)
        f->watches[i].listed_round += f->watches[i].listed_round == f->round - 1;
}

void watch_list_ended(feed *f, double clock_s)
{
    for (feed_watch *w = f->watches; w < f->watches + f->watch_count; w++)
        if (w->listed_round == f->round - 1) {
            w->due_s = clock_s;
            w->dialect = ASK_AS_LISTED;
        }
    f->round++;
}

/* The list's own address with its filters left out: only the format and what to include are kept.
 * A summary is no FDSN service, but the USGS has one beside it. */
static void write_question(const feed *f, const feed_watch *w, char url[FETCH_URL_SIZE])
{
    static const char *const FORMATS[] = {
        [ASK_AS_LISTED] = "", [ASK_GEOJSON] = "&format=geojson", [ASK_SEISCOMP] = "&format=sc3ml"};
    const char *list = f->config.url, *id = w->id, *number = strrchr(id, '-');
    if (number && number[1] && !number[1 + strspn(number + 1, "0123456789")] &&
        isupper((unsigned char)*id))
        id = number + 1; /* the desk has put its agency's name before it */
    if (f->config.type != FEED_FDSN) {
        char link[REPORT_URL_SIZE];
        snprintf(link, sizeof link, "/fdsnws/event/1/query?eventid=%s&format=geojson", id);
        fetch_same_origin(list, link, url);
        return;
    }
    int length = snprintf(url, FETCH_URL_SIZE, "%.*s?eventid=%s%s", (int)strcspn(list, "?"), list,
                          id, FORMATS[w->dialect]);
    for (const char *at = strchr(list, '?'); at; at = strchr(at + 1, '&'))
        if (w->dialect != ASK_GEOJSON &&
            (!strncmp(at + 1, "include", 7) || (!w->dialect && !strncmp(at + 1, "format=", 7))))
            length += snprintf(url + length, (size_t)(FETCH_URL_SIZE - length), "&%.*s",
                               (int)strcspn(at + 1, "&"), at + 1);
}

void watch_write_request(const feed *f, const feed_watch *w, fetch_request *out)
{
    if (w->model_is_due) {
        fetch_same_origin(f->config.url, w->model_url, out->url);
    } else if (w->detail_url[0]) {
        snprintf(out->url, sizeof out->url, "%s", w->detail_url);
        out->validators = w->validators;
    } else {
        write_question(f, w, out->url);
    }
}

/* The USGS answers 409 for an event that it has deleted. */
static tsu_status read_deletion(feed *f, delivery *d, feed_watch *w, tsu_error *err)
{
    feed_report deletion = feed_report_empty();
    feed_report_add_id(&deletion, w->id, strlen(w->id));
    deletion.deleted = true;
    d->data = NULL;
    tsu_status status =
        answer_store(f, d, &(feed_report_list){.items = &deletion, .count = 1}, err);
    if (status == TSU_OK)
        w->deleted = true;
    return status;
}

static void note_model(feed *f, feed_watch *w, const feed_report *r)
{
    if (!r->finite_fault_url[0] || strcmp(r->finite_fault_url, w->model_url) == 0)
        return;
    char url[FETCH_URL_SIZE];
    snprintf(w->model_url, sizeof w->model_url, "%s", r->finite_fault_url);
    w->model_is_due = fetch_same_origin(f->config.url, w->model_url, url);
    if (!w->model_is_due) {
        f->health.follow_failures++;
        log_warning("feed %s: the slip model of %s is on another host, and is not followed",
                    f->config.name, w->id);
    }
}

static tsu_status read_detail(feed *f, delivery *d, feed_watch *w, const fetch_response *response,
                              tsu_error *err)
{
    if (response->status == 409)
        return read_deletion(f, d, w, err);
    if (response->status != 200)
        return response->status == 304 ? TSU_OK : answer_refuse(response, err);
    feed_report_list reports;
    tsu_status status = message_parse(d->data, d->size, &d->format, &reports, err);
    if (status == TSU_OK)
        status = answer_store(f, d, &reports, err);
    if (status == TSU_OK && reports.count == 1) {
        w->deleted = reports.items[0].deleted;
        w->validators = response->validators;
        w->read_version_s = reports.items[0].version_s;
        if (!(w->read_version_s < w->listed_version_s))
            note_model(f, w, &reports.items[0]);
    }
    free(reports.items);
    return status;
}

/* A model that is refused would be refused again. One that could not be fetched is forgotten, so
 * that the next reading of the detail names it anew, or its successor. */
static tsu_status read_model(delivery *d, feed_watch *w, const fetch_response *response,
                             tsu_error *err)
{
    w->model_is_due = false;
    int64_t key = 0;
    tsu_status status = response->status == 200 ? follow_find(d->desk, w->id, &key, err)
                                                : answer_refuse(response, err);
    if (status == TSU_OK && key)
        status = follow_source(d, key, err);
    if (status == TSU_IO || status == TSU_NO_MEMORY || d->queue_full) {
        w->model_url[0] = '\0';
        w->validators = (fetch_validators){"", ""};
    }
    return status;
}

static void schedule(feed *f, feed_watch *w, tsu_status status, const fetch_response *response,
                     double clock_s, const tsu_error *err)
{
    /* A cache may hold a detail that is older than the list. */
    bool behind = w->read_version_s < w->listed_version_s;
    w->due_s = w->model_is_due
                   ? clock_s
                   : clock_s + f->config.interval_s * (behind ? 1 : UNPROMPTED_INTERVALS);
    if (status != TSU_OK) {
        f->health.follow_failures++;
        w->due_s = clock_s + answer_back_off_s(f, ++w->failures, response);
        log_warning("feed %s: cannot follow %s: %s", f->config.name, w->id, err->message);
    } else if (!w->model_is_due) {
        w->failures = 0;
    }
}

/* Services differ in the formats that they know, and in which of them they own to a deletion. So a
 * question that is not answered is put again in the other at once, and both then wait their turn. A
 * true type is asked for once. */
static void ask_otherwise(const feed *f, feed_watch *w, const fetch_response *response,
                          double clock_s)
{
    bool was_heard = response->status > 0 && response->status < 500 && response->status != 429;
    if (w->detail_url[0] || !was_heard)
        return;
    if (w->dialect == ASK_SEISCOMP) {
        w->due_s = INFINITY;
    } else if (w->failures && f->config.type == FEED_FDSN) {
        w->dialect = w->dialect == ASK_GEOJSON ? ASK_AS_LISTED : ASK_GEOJSON;
        w->due_s = w->dialect == ASK_GEOJSON ? clock_s : w->due_s;
    }
}

/* An event is read again and again while it is live; an old one, only when the list prompts it. */
static void rest_if_over(feed *f, feed_watch *w, const delivery *d)
{
    bool read = !w->model_is_due && !w->failures && !(w->read_version_s < w->listed_version_s);
    if (w->deleted)
        *w = f->watches[--f->watch_count];
    else if (!desk_is_live(d->desk, w->origin_s) &&
             (read || w->failures >= FEED_FAILURES_TO_BE_UNWELL))
        w->due_s = INFINITY;
}

void watch_take(feed *f, delivery *d, const fetch_response *response, tsu_status status,
                double clock_s, tsu_error *err)
{
    feed_watch *w = f->asked;
    if (status == TSU_OK)
        status =
            w->model_is_due ? read_model(d, w, response, err) : read_detail(f, d, w, response, err);
    schedule(f, w, status, response, clock_s, err);
    ask_otherwise(f, w, response, clock_s);
    rest_if_over(f, w, d);
}
