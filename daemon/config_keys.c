#include "daemon/config_keys.h"

#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/config_access.h"
#include "daemon/config_centre.h"
#include "scenarios/forecast/forecast.h"
#include "scenarios/text/text.h"

#define SECTIONS                                                                                   \
    "[daemon], [tls], [access], [token NAME], [limits], [retention], [self_test], [levels], "      \
    "[centre], "                                                                                   \
    "[thresholds], [station ID], [notify NAME], [launcher REGION] and [feed NAME]"

/* One of the last five is set. */
typedef struct {
    const char *section, *key; /* a NULL section ends a table */
    double low, high;
    int *integer;
    double *number;
    char **text, **path;
    tsu_status (*set)(config *c, const config_key *given, tsu_error *err);
} key_spec;

config config_default(void)
{
    return (config){.members = FORECAST_USUAL_MEMBERS,
                    .stuck_s = 300,
                    .retention = {.exercise_fields_days = 30,
                                  .actual_fields_days = 365,
                                  .exercise_days = 365,
                                  .size_mb = 4096},
                    .self_test.interval_h = 6,
                    .settings = api_settings_create()};
}

static int is_mesh_file(const struct dirent *entry)
{
    const char *suffix = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && suffix && !strcmp(suffix, ".nc");
}

tsu_status config_add_meshes(config *c, const char *path, tsu_error *err)
{
    struct dirent **entries;
    int count = scandir(path, &entries, is_mesh_file, alphasort);
    if (count < 0) /* a file, or something that loading it will explain */
        return word_list_add(&c->meshes, path, strlen(path), err);
    tsu_status status = TSU_OK;
    for (int i = 0; i < count; i++) {
        char file[PATH_MAX];
        snprintf(file, sizeof file, "%s/%s", path, entries[i]->d_name);
        if (status == TSU_OK)
            status = word_list_add(&c->meshes, file, strlen(file), err);
        free(entries[i]);
    }
    free((void *)entries);
    return status;
}

static tsu_status set_mesh(config *c, const config_key *given, tsu_error *err)
{
    char *path = file_beside(given->file, given->value);
    tsu_status status = path ? config_add_meshes(c, path, err) : tsu_no_memory(err);
    free(path);
    return status;
}

static tsu_status set_self_test_event(config *c, const config_key *given, tsu_error *err)
{
    char *path = file_beside(given->file, given->value);
    if (!path)
        return tsu_no_memory(err);
    snprintf(c->self_test.event, sizeof c->self_test.event, "%s", path);
    free(path);
    return TSU_OK;
}

static tsu_status set_self_test_point(config *c, const config_key *given, tsu_error *err)
{
    char *point = c->self_test.expected.point;
    if (snprintf(point, POINT_ID_SIZE, "%s", given->value) >= POINT_ID_SIZE)
        return tsu_fail(err, TSU_INVALID, "point is too long to be the id of one");
    return TSU_OK;
}

static tsu_status set_number(const key_spec *spec, const config_key *given, tsu_error *err)
{
    double value;
    if (!text_number(given->value, &value) || value < spec->low || value > spec->high ||
        (spec->integer && value != floor(value)))
        return tsu_fail(err, TSU_INVALID, "%s is '%s'; give a %snumber from %.10g to %.10g",
                        spec->key, given->value, spec->integer ? "whole " : "", spec->low,
                        spec->high);
    if (spec->integer)
        *spec->integer = (int)value;
    else
        *spec->number = value;
    return TSU_OK;
}

static tsu_status set_value(config *c, const key_spec *spec, const config_key *given,
                            tsu_error *err)
{
    if (!*given->value)
        return tsu_fail(err, TSU_INVALID, "%s has no value; give one, or leave the line out",
                        spec->key);
    if (spec->set)
        return spec->set(c, given, err);
    if (spec->integer || spec->number)
        return set_number(spec, given, err);
    char **field = spec->text ? spec->text : spec->path;
    free(*field);
    *field = spec->text ? strdup(given->value) : file_beside(given->file, given->value);
    return *field ? TSU_OK : tsu_no_memory(err);
}

static tsu_status set_from_table(config *c, const key_spec *table, const config_key *given,
                                 tsu_error *err)
{
    char known[256] = "";
    for (const key_spec *spec = table; spec->section; spec++) {
        if (strcmp(spec->section, given->section))
            continue;
        if (!strcmp(spec->key, given->key))
            return set_value(c, spec, given, err);
        size_t length = strlen(known);
        snprintf(known + length, sizeof known - length, "%s%s", length ? ", " : "", spec->key);
    }
    if (known[0])
        return tsu_fail(err, TSU_INVALID, "[%s] has no key '%s'; it has %s", given->section,
                        given->key, known);
    return tsu_fail(err, TSU_INVALID, "%s is %s%s%s; the sections are " SECTIONS, given->key,
                    *given->section ? "in the unknown section [" : "outside any section",
                    given->section, *given->section ? "]" : "");
}

tsu_status config_set(config *c, const config_key *given, tsu_error *err)
{
    api_settings *settings = c->settings;
    if (!strcmp(given->section, "levels"))
        return level_scheme_set(&settings->desk.levels, given->key, given->value, err);
    if (!strcmp(given->section, "centre"))
        return config_set_centre(c, given, err);
    if (feed_settings_own(given->section))
        return feed_settings_set(&c->feeds, given->section, given->key, given->value, err);
    if (station_settings_own(given->section))
        return station_settings_set(&c->stations, given->section, given->key, given->value, err);
    if (receivers_own(given->section))
        return receivers_set(&c->receivers, given->section, given->key, given->value, err);
    if (launchers_own(given->section))
        return launchers_set(&c->launchers, given->section, given->key, given->value, err);
    if (config_is_token(given->section))
        return config_set_token(c, given, err);
    http_limits *limits = &settings->http.limits;
    desk_thresholds *thresholds = &settings->desk.thresholds;
    db_retention *keep = &c->retention;
    trial_expectation *expected = &c->self_test.expected;
    const key_spec table[] = {
        {"daemon", "listen", .text = &c->listen},
        {"daemon", "state", .path = &c->state},
        {"daemon", "mesh", .set = set_mesh},
        {"daemon", "threads", 0, 1024, .integer = &c->threads},
        {"daemon", "members", 0, EVENT_MAX_MEMBERS, .integer = &c->members},
        {"daemon", "stuck_s", 0.1, 86400, .number = &c->stuck_s},
        {"thresholds", "min_magnitude", 0, 10, .number = &thresholds->min_magnitude},
        {"thresholds", "max_depth_km", 0, 800, .number = &thresholds->max_depth_km},
        {"thresholds", "max_inland_km", 0, 20000, .number = &thresholds->max_inland_km},
        {"thresholds", "live_h", 1, 720, .number = &thresholds->live_h},
        {"tls", "certificate", .path = &c->certificate_file},
        {"tls", "key", .path = &c->key_file},
        {"access", "origin", .set = config_add_origins},
        {"access", "host", .set = config_add_hosts},
        {"limits", "body_mb", 1, 512, .integer = &limits->body_mb},
        {"limits", "connections", 8, 100000, .integer = &limits->connections},
        {"limits", "streams", 0, 100000, .integer = &limits->streams},
        {"limits", "queue", 1, 1000000, .integer = &settings->desk.queue},
        {"limits", "writes_per_minute", 1, 1e9, .integer = &limits->writes_per_minute},
        {"limits", "reads_per_minute", 1, 1e9, .integer = &limits->reads_per_minute},
        {"limits", "idle_s", 1, 3600, .integer = &limits->idle_s},
        {"retention", "exercise_fields_days", 0, 1e5, .number = &keep->exercise_fields_days},
        {"retention", "actual_fields_days", 0, 1e5, .number = &keep->actual_fields_days},
        {"retention", "exercise_days", 0, 1e5, .number = &keep->exercise_days},
        {"retention", "actual_days", 0, 1e5, .number = &keep->actual_days},
        {"retention", "size_mb", 0, 1e9, .number = &keep->size_mb},
        {"self_test", "interval_h", 0, 8760, .number = &c->self_test.interval_h},
        {"self_test", "event", .set = set_self_test_event},
        {"self_test", "point", .set = set_self_test_point},
        {"self_test", "min_height_m", 0, 1000, .number = &expected->min_height_m},
        {"self_test", "max_height_m", 0, 1000, .number = &expected->max_height_m},
        {0},
    };
    return set_from_table(c, table, given, err);
}

tsu_status config_check(config *c, tsu_error *err)
{
    if (!c->certificate_file != !c->key_file)
        return tsu_fail(err, TSU_INVALID, "[tls] needs both certificate and key");
    tsu_status status = config_check_tokens(&c->settings->http, err);
    if (status == TSU_OK)
        status = self_test_check(&c->self_test, err);
    if (status == TSU_OK)
        status = level_scheme_check(&c->settings->desk.levels, err);
    if (status == TSU_OK)
        status = station_settings_check(&c->stations, err);
    if (status == TSU_OK)
        status = launchers_check(&c->launchers, err);
    if (status == TSU_OK)
        status = receivers_check(&c->receivers, &c->settings->desk.levels, err);
    return status == TSU_OK ? feed_settings_check(&c->feeds, err) : status;
}
