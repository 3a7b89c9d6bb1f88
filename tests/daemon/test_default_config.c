/* The configuration that is installed shows the defaults that the daemon really has. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/config_keys.h"
#include "scenarios/text/text.h"
#include "tests/support/check.h"

/* All that a key can set, but for paths and lists. */
static void describe(const config *c, char *out, size_t size)
{
    const http_limits *l = &c->settings->http.limits;
    const desk_settings *d = &c->settings->desk;
    const desk_thresholds *t = &d->thresholds;
    const db_retention *r = &c->retention;
    const feed_config *f = &c->feeds.feeds[0];
    snprintf(out, size,
             "%d %g | %d %d %d %d %d %d %d | %g %g %g %g | %g %g %g %g %g | %g | %s %g %d | "
             "%g %g %g %g %g %g",
             c->threads, c->stuck_s, l->body_mb, l->connections, l->streams, d->queue,
             l->writes_per_minute, l->reads_per_minute, l->idle_s, t->min_magnitude,
             t->max_depth_km, t->max_inland_km, t->live_h, r->exercise_fields_days,
             r->actual_fields_days, r->exercise_days, r->actual_days, r->size_mb,
             c->self_test.interval_h, d->levels.name, d->levels.lean, d->levels.drafts,
             f->interval_s, f->timeout_s, f->max_mb, f->silent_after_s, f->window_h, f->page_size);
}

/* The configuration with one feed and, unless key is NULL, one more setting. */
static void describe_with(const char *section, const char *key, const char *value, char out[512])
{
    tsu_error err;
    config c = config_default();
    config_key feed = {.section = "feed one", .key = "url", .value = "https://example.org/"};
    config_key given = {.file = "", .section = section, .key = key, .value = value};
    if (key && strncmp(section, "feed ", 5) == 0)
        given.section = feed.section;
    assert_ok(config_set(&c, &feed, &err), &err);
    if (key)
        assert_ok(config_set(&c, &given, &err), &err);
    assert_ok(config_check(&c, &err), &err);
    describe(&c, out, 512);
    config_clear(&c);
}

static void a_setting_that_is_shown_changes_nothing(void **state)
{
    (void)state;
    tsu_error err;
    decoded_text file;
    assert_ok(text_read("systemd/tsunamid.conf", NULL, &file, &err), &err);
    char defaults[512], shown[512], section[64] = "", key[64], value[256];
    describe_with(NULL, NULL, NULL, defaults);
    int compared = 0;
    for (char *rest = file.data, *line; (line = text_next_line(&rest));) {
        if (sscanf(line + (*line == '#'), "[%63[^]]]", section) == 1 || *line != '#' ||
            !islower((unsigned char)line[1]) ||
            sscanf(line, "#%63s = %255[^\n]", key, value) != 2 || !strcmp(key, "url") ||
            !strcmp(key, "type") || !strcmp(key, "polygons") ||
            !strcmp(key, "templates")) /* an example's own */
            continue;
        describe_with(section, key, value, shown);
        if (strcmp(shown, defaults) != 0)
            fail_msg("%s is not the default:\n%s\n%s", line, shown, defaults);
        compared++;
    }
    free(file.data);
    assert_in_range(compared, 27, 100);
    describe_with("limits", "writes_per_minute", "12", shown);
    assert_string_not_equal(shown, defaults);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_setting_that_is_shown_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
