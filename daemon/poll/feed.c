#include "daemon/poll/feed.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/digest.h"
#include "api/common/log.h"
#include "api/feeds/message.h"
#include "daemon/poll/answer.h"
#include "daemon/poll/watch.h"
#include "scenarios/event/iso_time.h"

enum { MAX_PAGES = 100 };

void feed_init(feed *f, const feed_config *config, double clock_s)
{
    memset(f, 0, sizeof *f);
    f->config = *config;
    f->round = 1;
    f->health.answered_s = NAN;
    f->health.changed_s = f->list_due_s = clock_s;
}

static bool has_parameter(const char *url, const char *name)
{
    for (const char *at = strchr(url, '?'); at; at = strchr(at + 1, '&'))
        if (strncmp(at + 1, name, strlen(name)) == 0)
            return true;
    return false;
}

static bool is_paged(const feed_config *config)
{
    return config->type == FEED_FDSN && config->page_size > 0 &&
           !has_parameter(config->url, "limit=");
}

static void add_parameter(char url[FETCH_URL_SIZE], const char *name, const char *value)
{
    size_t length = strlen(url);
    snprintf(url + length, FETCH_URL_SIZE - length, "%c%s=%s", strchr(url, '?') ? '&' : '?', name,
             value);
}

/* The whole window is asked for each time, since services differ on `updatedafter`. It starts on
 * the hour so that the address, and with it a conditional request, holds for a while. */
static void write_list_url(const feed *f, char url[FETCH_URL_SIZE])
{
    const feed_config *config = &f->config;
    char value[32];
    snprintf(url, FETCH_URL_SIZE, "%s", config->url);
    if (config->type == FEED_FDSN && !has_parameter(url, "start")) {
        double start_s = 3600 * floor(db_now_s() / 3600 - config->window_h);
        snprintf(value, sizeof value, "%.19s", iso_time_format(start_s).text);
        add_parameter(url, "starttime", value);
    }
    if (!is_paged(config))
        return;
    snprintf(value, sizeof value, "%.0f", config->page_size);
    add_parameter(url, "limit", value);
    /* The standard counts from 1, so this repeats an event; a service that counts from 0 skips
     * none. */
    snprintf(value, sizeof value, "%zu", f->list_offset);
    if (f->list_offset)
        add_parameter(url, "offset", value);
}

double feed_next(feed *f, double clock_s)
{
    feed_watch *w = watch_next(f, clock_s);
    double wait_s = fmin(f->list_due_s, w ? w->due_s : INFINITY) - clock_s;
    if (wait_s > 0)
        return wait_s;

    /* When both are due they take turns, so that neither a slow list nor many events starve. */
    bool list_turn = f->list_due_s <= clock_s && (f->asked || !w || w->due_s > clock_s);
    f->asked = list_turn ? NULL : w;
    fetch_request *request = &f->request;
    *request = (fetch_request){.timeout_s = f->config.timeout_s,
                               .max_size = (size_t)(f->config.max_mb * (1 << 20))};
    if (!f->asked) {
        write_list_url(f, request->url);
        if (strcmp(request->url, f->validated_url) == 0)
            request->validators = f->validators;
    } else {
        watch_write_request(f, w, request);
    }
    f->health.requests++;
    return 0;
}

/* An FDSN service answers 204 when nothing matches, or 404 if asked to; the USGS answers 409 when
 * all that matches is deleted. */
static bool means_no_events(const feed_config *config, long status)
{
    return status == 204 || (config->type == FEED_FDSN && status == 409) ||
           (status == 404 && has_parameter(config->url, "nodata=404"));
}

/* A list that says when it was written is as old as that, however lately it came. */
static void note_change(feed_health *health, const feed_report_list *list, double now_s,
                        double clock_s)
{
    if (list->generated_s == 0) {
        health->changed_s = clock_s;
    } else if (list->generated_s > health->generated_s) {
        health->generated_s = fmin(list->generated_s, now_s);
        health->changed_s = clock_s - (now_s - health->generated_s);
    }
}

static tsu_status read_list(feed *f, delivery *d, const fetch_response *response, double clock_s,
                            size_t *count, tsu_error *err)
{
    int64_t sum = digest_brief(d->data, d->size);
    if (response->status == 304 || (response->status == 200 && sum == f->digest)) {
        watch_list_unchanged(f);
        return TSU_OK;
    }
    if (means_no_events(&f->config, response->status)) {
        f->digest = 0;
        f->validated_url[0] = '\0';
        return TSU_OK;
    }
    if (response->status != 200)
        return answer_refuse(response, err);

    feed_report_list reports;
    tsu_status status = message_parse(d->data, d->size, &d->format, &reports, err);
    if (status == TSU_OK)
        status = answer_store(f, d, &reports, err);
    for (size_t i = 0; i < reports.count; i++)
        watch_listed(f, &reports.items[i], d->desk, clock_s);
    *count = reports.count;
    free(reports.items);
    if (status != TSU_OK)
        return status;

    bool whole = f->page == 0 && !(is_paged(&f->config) && (double)*count >= f->config.page_size);
    f->digest = whole ? sum : 0;
    f->validators = response->validators;
    snprintf(f->validated_url, sizeof f->validated_url, "%s", whole ? f->request.url : "");
    note_change(&f->health, &reports, d->desk->now_s, clock_s);
    return TSU_OK;
}

static void end_list(feed *f, tsu_status status, size_t count, const fetch_response *response,
                     double clock_s, tsu_error *err)
{
    feed_health *health = &f->health;
    if (status == TSU_OK && is_paged(&f->config) && (double)count == f->config.page_size) {
        f->list_offset += count - (f->page > 0);
        if (++f->page < MAX_PAGES)
            return;
        status =
            tsu_fail(err, TSU_TOO_LARGE,
                     "it has over %d pages; raise minmagnitude, or shorten window_h", MAX_PAGES);
    }
    f->list_offset = 0;
    f->page = 0;
    if (status == TSU_OK) {
        if (health->failures)
            log_info("feed %s answers again", f->config.name);
        watch_list_ended(f, clock_s);
        health->failures = 0;
        health->answered_s = clock_s;
        f->list_due_s = clock_s + f->config.interval_s;
        return;
    }
    health->list_failures++;
    health->last_error = *err;
    f->list_due_s = clock_s + answer_back_off_s(f, ++health->failures, response);
    log_warning("feed %s failed: %s", f->config.name, err->message);
}

void feed_take(feed *f, api *a, const fetch_response *response, double clock_s)
{
    char author[DB_AUTHOR_SIZE];
    snprintf(author, sizeof author, "feed %s", f->config.name);
    const api_settings *settings = api_hold_settings(a);
    desk at = api_desk(a, settings, author);
    delivery d = {.desk = &at,
                  .polled = true,
                  .data = response->body ? response->body : "",
                  .size = response->size};
    tsu_error err = {""};
    size_t count = 0;
    tsu_status status = db_acquire(a->store, &at.db, &err);
    if (status == TSU_OK && !f->resumed)
        status = watch_resume(f, &at, clock_s, &err);
    if (f->asked) {
        watch_take(f, &d, response, status, clock_s, &err);
    } else {
        if (status == TSU_OK)
            status = read_list(f, &d, response, clock_s, &count, &err);
        end_list(f, status, count, response, clock_s, &err);
    }
    f->health.revisions += d.revisions;
    db_release(at.db);
    api_settings_release(settings);
}

bool feed_is_well(const feed_config *config, const feed_health *health, double clock_s,
                  char *detail, size_t size)
{
    double quiet_s = clock_s - health->changed_s;
    bool failing = health->failures >= (isnan(health->answered_s) ? 1 : FEED_FAILURES_TO_BE_UNWELL);
    bool silent = config->silent_after_s > 0 && quiet_s > config->silent_after_s;
    if (health->failures)
        snprintf(detail, size, "failures in a row: %d; the last: %.400s", health->failures,
                 health->last_error.message);
    else if (silent)
        snprintf(detail, size, "silent: nothing new for %.0f s (silent_after_s)", quiet_s);
    else if (isnan(health->answered_s))
        snprintf(detail, size, "waiting for its first answer");
    else
        snprintf(detail, size, "answered %.0f s ago", clock_s - health->answered_s);
    return !failing && !silent;
}
