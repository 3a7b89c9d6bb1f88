#include "api/feeds/sea_level.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/event/iso_time.h"
#include "scenarios/text/fields.h"
#include "scenarios/text/table.h"

enum { LARGEST_TEXT = 64 << 20 };

/* The services mark a missing level with 9999, -999 or the like. No trench is as deep as 11 km. */
static tsu_status add_level(sea_record *out, double time_s, double level_m, tsu_error *err)
{
    bool missing = !(level_m > -990.0 && level_m < 11000.0) || level_m == 9999.0 ||
                   level_m == 999.0 || level_m == -99.0;
    return missing ? TSU_OK : sea_record_add(out, (sea_sample){time_s, level_m}, err);
}

static double number_in(const json_t *value)
{
    double number = json_is_number(value) ? json_number_value(value) : NAN;
    return json_is_string(value) && !text_number(json_string_value(value), &number) ? NAN : number;
}

static const char *text_in(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}

/* One IOC list holds several sensors, each with its own zero, and not all of levels. This is the
 * first in our order that the station has, so that every request gives the same one. */
static const char *choose_sensor(const json_t *rows)
{
    static const char *const LEVELS[] = {"prs", "rad", "wls", "enc", "flt", "bub", "aqu", "ecs",
                                         "pwl", "bwl", "prt", "pr1", "pr2", "ra2", "ra3", "ras"};
    for (size_t k = 0; k < sizeof LEVELS / sizeof *LEVELS; k++)
        for (size_t i = 0; i < json_array_size(rows); i++)
            if (strcmp(text_in(json_array_get(rows, i), "sensor"), LEVELS[k]) == 0)
                return LEVELS[k];
    return "";
}

static tsu_status read_json(const json_t *json, sea_record *out, tsu_error *err)
{
    const bool ioc = json_is_array(json);
    const json_t *rows = ioc ? json : json_object_get(json, "data");
    const char *refusal = ioc ? text_in(json_array_get(json, 0), "error")
                              : text_in(json_object_get(json, "error"), "message");
    if (*refusal)
        return tsu_fail(err, TSU_INVALID, "the service sent an error, not a record: %.200s",
                        refusal);
    if (!json_is_array(rows))
        return tsu_fail(err, TSU_UNREADABLE,
                        "this JSON is neither the IOC service's list nor has CO-OPS's \"data\"");
    const char *sensor = choose_sensor(rows);
    tsu_status status = TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        double time_s;
        if (!iso_time_parse(text_in(row, ioc ? "stime" : "t"), &time_s))
            return tsu_fail(err, TSU_UNREADABLE, "item %zu has no time in \"%s\"", i,
                            ioc ? "stime" : "t");
        if (strcmp(text_in(row, "sensor"), sensor) == 0)
            status =
                add_level(out, time_s, number_in(json_object_get(row, ioc ? "slevel" : "v")), err);
    }
    return status;
}

/* "2011 03 11 06 18 30 3 5664.123", where the seventh is the kind of sample. */
static bool read_dart_line(const char *line, double *time_s, double *level_m)
{
    long parts[7];
    char *end, text[160], last[32], more;
    for (int k = 0; k < 7; k++, line = end) {
        parts[k] = strtol(line, &end, 10);
        if (end == line || (*end != ' ' && *end != '\t'))
            return false;
    }
    snprintf(text, sizeof text, "%04ld-%02ld-%02ldT%02ld:%02ld:%02ld", parts[0], parts[1], parts[2],
             parts[3], parts[4], parts[5]);
    *level_m = NAN;
    return iso_time_parse(text, time_s) && sscanf(line, "%31s %c", last, &more) == 1 &&
           (strcmp(last, "MM") == 0 || text_number(last, level_m));
}

/* *is_dart is whether the first line of data is one of NDBC's. A download may stop in mid-line, and
 * what is left of a number is another number, so a last line without its end is dropped. */
static tsu_status read_dart(char *text, sea_record *out, bool *is_dart, tsu_error *err)
{
    const char *unfinished = strrchr(text, '\n');
    tsu_status status = TSU_OK;
    *is_dart = false;
    int number = 0;
    for (char *line; status == TSU_OK && (line = text_next_line(&text));) {
        const bool is_last = unfinished && line > unfinished;
        number++;
        line = text_trim(line);
        if (!*line || *line == '#' || strncmp(line, "YY", 2) == 0)
            continue;
        double time_s, level_m;
        bool whole = read_dart_line(line, &time_s, &level_m);
        if (*is_dart && is_last && !(whole && strchr(line, '.') && strlen(strchr(line, '.')) == 4))
            break;
        if (!whole)
            return *is_dart ? tsu_fail(err, TSU_UNREADABLE,
                                       "line %d is not a date, a time, a kind and a height", number)
                            : TSU_OK;
        *is_dart = true;
        status = add_level(out, time_s, level_m, err);
    }
    return status;
}

static double metres_in(const char *heading)
{
    static const struct {
        const char *unit;
        double metres;
    } UNITS[] = {{"ft", 0.3048}, {"feet", 0.3048}, {"cm", 0.01}, {"mm", 0.001}};
    const char *unit = heading + strcspn(heading, "([");
    unit = *unit ? unit + 1 : strrchr(heading, '_') ? strrchr(heading, '_') + 1 : unit;
    for (size_t k = 0; k < sizeof UNITS / sizeof *UNITS; k++)
        if (strncasecmp(unit, UNITS[k].unit, strlen(UNITS[k].unit)) == 0)
            return UNITS[k].metres;
    return 1.0;
}

static tsu_status read_rows(const table *t, sea_record *out, tsu_error *err)
{
    int when = table_find(t, "datetime timeutc timegmt timestamp time date t"),
        day = table_find(t, "date");
    int level = table_find(
        t, "waterlevel waterlevelm levelm level sealevel sealevelm slevel heightm height surfacem "
           "verified preliminary levelcm levelmm levelft v");
    if (when < 0 && level < 0 && table_columns(t) == 2 && table_rows(t) > 0) {
        when = 0;
        level = 1;
    }
    if (when < 0 || level < 0)
        return tsu_fail(
            err, TSU_UNREADABLE,
            "this is no record of sea level; give NDBC's DART text, the IOC's or CO-OPS's JSON, "
            "or a table with the columns time and level_m");
    tsu_status status = TSU_OK;
    int unread_line = 0;
    for (size_t row = 0; status == TSU_OK && row < table_rows(t); row++) {
        char text[96];
        snprintf(text, sizeof text, "%s%s%s", day == when ? "" : table_cell(t, row, day),
                 day < 0 || day == when ? "" : " ", table_cell(t, row, when));
        for (char *c = text; (c = strchr(c, '/'));)
            *c = '-';
        double time_s, value;
        if (!iso_time_parse(text, &time_s))
            return tsu_fail(err, TSU_UNREADABLE,
                            "line %d: \"%.40s\" is no time such as 2011-03-11T05:46:24Z",
                            table_line(t, row), text);
        if (table_number(t, row, level, &value, NULL) == TSU_OK)
            status = add_level(out, time_s, value * metres_in(table_heading(t, level)), err);
        else if (!unread_line && *table_cell(t, row, level))
            unread_line = table_line(t, row);
    }
    if (status == TSU_OK && unread_line && out->count == 0)
        return tsu_fail(err, TSU_UNREADABLE, "line %d has no number for a level, nor has any other",
                        unread_line);
    return status;
}

static tsu_status read_text(const char *text, sea_record *out, tsu_error *err)
{
    char *copy = strdup(text);
    bool is_dart = false;
    tsu_status status = copy ? read_dart(copy, out, &is_dart, err) : tsu_no_memory(err);
    free(copy);
    table *t = NULL;
    if (status == TSU_OK && !is_dart && (status = table_parse(text, &t, err)) == TSU_OK)
        status = read_rows(t, out, err);
    table_destroy(t);
    return status;
}

tsu_status sea_level_parse(const void *data, size_t size, sea_record *out, tsu_error *err)
{
    *out = (sea_record){0};
    decoded_text text;
    tsu_status status =
        text_decode(data, size, &(text_options){.max_size = LARGEST_TEXT}, &text, err);
    if (status != TSU_OK)
        return status;
    const char first = text.data[strspn(text.data, " \t\n")];
    json_t *json = NULL;
    if (first != '{' && first != '[')
        status = read_text(text.data, out, err);
    else if ((status = fields_parse(text.data, text.size, &json, err)) == TSU_OK)
        status = read_json(json, out, err);
    json_decref(json);
    free(text.data);
    sea_record_sort(out);
    return status;
}
