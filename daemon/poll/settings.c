#include "daemon/poll/settings.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/feeds/document.h"
#include "scenarios/text/text.h"

/* The USGS writes its summaries anew every few minutes, even when no earthquake has happened. */
#define USGS_SILENT_AFTER_S 3600.0

typedef struct {
    const char *key;
    double *value;
    double low, high;
} number_setting;

bool feed_settings_own(const char *section)
{
    return strcmp(section, "feed") == 0 || strncmp(section, "feed ", 5) == 0;
}

/* The list ends with a NULL key. `others` names the section's keys that are not numbers. */
static tsu_status set_number(const number_setting *list, const char *others, const char *key,
                             const char *text, tsu_error *err)
{
    char known[200];
    size_t length = (size_t)snprintf(known, sizeof known, "%s", others);
    for (; list->key && strcmp(list->key, key) != 0; list++)
        length += (size_t)snprintf(known + length, sizeof known - length, "%s%s",
                                   length ? ", " : "", list->key);
    if (!list->key)
        return tsu_fail(err, TSU_INVALID, "there is no key %s; use one of %s", key, known);
    double value;
    if (!text_number(text, &value) || value < list->low || value > list->high)
        return tsu_fail(err, TSU_INVALID, "%s is \"%s\"; give a number from %g to %g", key, text,
                        list->low, list->high);
    *list->value = value;
    return TSU_OK;
}

static tsu_status set_url(feed_config *feed, const char *url, tsu_error *err)
{
    const char *host = strncmp(url, "https://", 8) == 0  ? url + 8
                       : strncmp(url, "http://", 7) == 0 ? url + 7
                                                         : "";
    if (strchr("/?", *host) || strpbrk(url, " \t#\"") || strlen(url) >= sizeof feed->url)
        return tsu_fail(err, TSU_INVALID,
                        "url must start with https:// or http:// and a host, have no spaces, "
                        "quotes or #, and be under %d characters",
                        FEED_URL_SIZE);
    snprintf(feed->url, sizeof feed->url, "%s", url);
    return TSU_OK;
}

static tsu_status set_feed(feed_config *feed, const char *key, const char *value, tsu_error *err)
{
    if (strcmp(key, "url") == 0)
        return set_url(feed, value, err);
    if (strcmp(key, "type") == 0) {
        if (strcmp(value, "usgs") != 0 && strcmp(value, "fdsn") != 0)
            return tsu_fail(err, TSU_INVALID, "type is \"%s\"; give usgs or fdsn", value);
        feed->type = strcmp(value, "usgs") == 0 ? FEED_USGS : FEED_FDSN;
        return TSU_OK;
    }
    const number_setting numbers[] = {
        {"interval_s", &feed->interval_s, 0.01, 86400},
        {"timeout_s", &feed->timeout_s, 0.01, 600},
        {"max_mb", &feed->max_mb, 0.001, DOCUMENT_MAX_SIZE >> 20},
        {"silent_after_s", &feed->silent_after_s, 0, 365 * 86400},
        {"window_h", &feed->window_h, 1, 8760},
        {"page_size", &feed->page_size, 0, 20000},
        {0},
    };
    return set_number(numbers, "url, type", key, value, err);
}

static bool is_plain_name(const char *name)
{
    for (const char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("._-", *c))
            return false;
    return *name && strlen(name) < FEED_NAME_SIZE;
}

tsu_status feed_settings_set(feed_settings *s, const char *section, const char *key,
                             const char *value, tsu_error *err)
{
    const char *name = section + strcspn(section, " ");
    name += strspn(name, " ");
    if (!is_plain_name(name))
        return tsu_fail(
            err, TSU_INVALID,
            "a feed needs a short name of letters, digits and . _ -, as in [feed usgs]");
    size_t i = 0;
    while (i < s->feed_count && strcmp(s->feeds[i].name, name) != 0)
        i++;
    if (i == FEEDS_MAX)
        return tsu_fail(err, TSU_TOO_LARGE, "there are over %d feeds; remove some", FEEDS_MAX);
    if (i == s->feed_count) {
        s->feeds[s->feed_count++] = (feed_config){.interval_s = 60,
                                                  .timeout_s = 30,
                                                  .max_mb = 16,
                                                  .silent_after_s = NAN,
                                                  .window_h = 48,
                                                  .page_size = 200};
        snprintf(s->feeds[i].name, sizeof s->feeds[i].name, "%s", name);
    }
    return set_feed(&s->feeds[i], key, value, err);
}

tsu_status feed_settings_check(feed_settings *s, tsu_error *err)
{
    for (size_t i = 0; i < s->feed_count; i++) {
        feed_config *feed = &s->feeds[i];
        if (!feed->url[0])
            return tsu_fail(err, TSU_INVALID, "[feed %s] has no url; add one", feed->name);
        if (feed->page_size != floor(feed->page_size) || feed->page_size == 1)
            return tsu_fail(err, TSU_INVALID,
                            "[feed %s] has a page_size of %g; give 0, or a whole number from 2",
                            feed->name, feed->page_size);
        if (feed->type == FEED_BY_URL)
            feed->type = strstr(feed->url, "/fdsnws") ? FEED_FDSN : FEED_USGS;
        if (isnan(feed->silent_after_s))
            feed->silent_after_s =
                feed->type == FEED_USGS ? fmax(USGS_SILENT_AFTER_S, 3 * feed->interval_s) : 0;
    }
    return TSU_OK;
}
