#include "api/routes/event_list.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/desk/event_view.h"
#include "api/routes/routes.h"
#include "scenarios/event/iso_time.h"

enum { DEFAULT_LIMIT = 100, MAX_LIMIT = 1000 };

static tsu_status query_time(const http_request *request, const char *name, double *out,
                             tsu_error *err)
{
    const char *text = http_query(request, name);
    if (text && !iso_time_parse(text, out))
        return tsu_fail(err, TSU_INVALID,
                        "%s is \"%.40s\"; give a time such as 2011-03-11T05:46:24Z", name, text);
    return TSU_OK;
}

static tsu_status query_choice(const http_request *request, const char *name,
                               const char *const *choices, int count, const char **out,
                               tsu_error *err)
{
    if (!(*out = http_query(request, name)))
        return TSU_OK;
    char known[128] = "";
    for (int i = 0; i < count; i++) {
        if (!strcmp(*out, choices[i]))
            return TSU_OK;
        size_t length = strlen(known);
        snprintf(known + length, sizeof known - length, "%s%s", i ? ", " : "", choices[i]);
    }
    return tsu_fail(err, TSU_INVALID, "%s is \"%.40s\"; give one of %s", name, *out, known);
}

/* A cursor is the last event's place, "ORIGIN_KEY". It still works when events come and go. */
static tsu_status query_cursor(const http_request *request, db_event_place *out, tsu_error *err)
{
    const char *text = http_query(request, "cursor");
    if (!text)
        return TSU_OK;
    char *end;
    out->origin_s = strtod(text, &end);
    if (end != text && *end == '_')
        out->key = strtoll(end + 1, &end, 10);
    if (*end || out->key <= 0 || !isfinite(out->origin_s))
        return tsu_fail(err, TSU_INVALID, "cursor is \"%.40s\"; follow \"next\" of the page before",
                        text);
    return TSU_OK;
}

static tsu_status read_filter(const http_request *request, db_event_filter *out, tsu_error *err)
{
    *out = (db_event_filter){.region = http_query(request, "region"),
                             .min_magnitude = NAN,
                             .since_s = NAN,
                             .until_s = NAN,
                             .updated_since_s = NAN};
    const char *modes[] = {event_mode_name(EVENT_ACTUAL), event_mode_name(EVENT_EXERCISE),
                           event_mode_name(EVENT_TEST)};
    tsu_status status =
        query_choice(request, "mode", modes, sizeof modes / sizeof modes[0], &out->mode, err);
    if (status == TSU_OK)
        status =
            query_choice(request, "status", ASSESSMENT_NAMES, ASSESSED_COUNT, &out->status, err);
    if (status == TSU_OK)
        status = http_query_number(request, "min_magnitude", -10, 10, &out->min_magnitude, err);
    if (status == TSU_OK)
        status = query_time(request, "since", &out->since_s, err);
    if (status == TSU_OK)
        status = query_time(request, "until", &out->until_s, err);
    if (status == TSU_OK)
        status = query_time(request, "updated_since", &out->updated_since_s, err);
    return status == TSU_OK ? query_cursor(request, &out->after, err) : status;
}

/* The address of the page after `last`: this one's query, with another cursor. */
static json_t *next_page(const http_request *request, db_event_place last)
{
    char *address = NULL;
    size_t size;
    FILE *out = open_memstream(&address, &size);
    if (!out)
        return NULL;
    fprintf(out, "/v1/events?cursor=%.17g_%" PRId64, last.origin_s, last.key);
    for (const http_pair *given = request->query; given->name; given++) {
        if (!strcmp(given->name, "cursor"))
            continue;
        fprintf(out, "&%s=", given->name);
        for (const unsigned char *at = (const unsigned char *)given->value; *at; at++)
            fprintf(out, isalnum(*at) || strchr("-._:", *at) ? "%c" : "%%%02X", *at);
    }
    json_t *next = fclose(out) ? NULL : json_string(address);
    free(address);
    return next;
}

static tsu_status add_events(const http_request *request, const db_event_place *places,
                             size_t count, json_t *array, tsu_error *err)
{
    tsu_status status = array ? TSU_OK : tsu_no_memory(err);
    for (size_t i = 0; status == TSU_OK && i < count; i++) {
        json_t *json;
        status = event_view_json(route_desk(request), places[i].key, DB_NEWEST, true, &json, err);
        if (status == TSU_OK && json_array_append_new(array, json))
            status = tsu_no_memory(err);
    }
    return status;
}

tsu_status event_list(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t limit = DEFAULT_LIMIT;
    db_event_filter filter;
    db_event_place places[MAX_LIMIT + 1];
    size_t count = 0;
    tsu_status status = http_query_integer(request, "limit", 1, MAX_LIMIT, &limit, err);
    if (status == TSU_OK)
        status = read_filter(request, &filter, err);
    if (status == TSU_OK)
        status = db_events_list(route_desk(request)->db, &filter, (size_t)limit + 1, places, &count,
                                err);
    if (status != TSU_OK)
        return status;

    bool more = count > (size_t)limit;
    count -= more;
    json_t *page = json_pack("{s:[], s:o}", "events", "next",
                             more ? next_page(request, places[count - 1]) : json_null());
    status = add_events(request, places, count, json_object_get(page, "events"), err);
    if (status == TSU_OK)
        return http_reply_json(response, page, err);
    json_decref(page);
    return status;
}
