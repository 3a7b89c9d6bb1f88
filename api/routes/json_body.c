#include "api/routes/json_body.h"

#include <stdlib.h>

#include "scenarios/text/fields.h"
#include "scenarios/text/text.h"

/* Enough for the most subfaults, points or uplift values that an event may have. */
enum {
    JSON_MAX_DEPTH = 32,
    JSON_MAX_CONTAINERS = 150000,
    JSON_MAX_MEMBERS = 1500000,
    JSON_MAX_VALUES = 4200000,
};

static tsu_status check_size(const char *text, tsu_error *err)
{
    long depth = 0, containers = 0, members = 0, values = 0;
    bool quoted = false;
    for (const char *at = text; *at && depth <= JSON_MAX_DEPTH; at++) {
        if (quoted && *at == '\\' && at[1]) {
            at++;
        } else if (*at == '"') {
            quoted = !quoted;
        } else if (!quoted) {
            bool opens = *at == '{' || *at == '[';
            depth += opens - (*at == '}' || *at == ']');
            containers += opens;
            members += *at == ':';
            values += *at == ',';
        }
    }
    if (depth > JSON_MAX_DEPTH)
        return tsu_fail(err, TSU_UNREADABLE,
                        "the JSON is nested more than %d levels deep; no event needs that many",
                        JSON_MAX_DEPTH);
    if (containers > JSON_MAX_CONTAINERS || members > JSON_MAX_MEMBERS || values > JSON_MAX_VALUES)
        return tsu_fail(err, TSU_TOO_LARGE,
                        "the JSON has more than %d objects and arrays, %d fields or %d values; "
                        "send fewer faults or points, or a coarser grid",
                        JSON_MAX_CONTAINERS, JSON_MAX_MEMBERS, JSON_MAX_VALUES);
    return TSU_OK;
}

tsu_status json_body_read(const http_request *request, json_t **out, tsu_error *err)
{
    *out = NULL;
    text_options options = {.max_size = (size_t)request->policy->limits.body_mb << 20};
    decoded_text text;
    tsu_status status = text_decode(request->body, request->body_size, &options, &text, err);
    if (status != TSU_OK)
        return status;
    status = check_size(text.data, err);
    free(text.data);
    return status == TSU_OK ? fields_parse(request->body, request->body_size, out, err) : status;
}
