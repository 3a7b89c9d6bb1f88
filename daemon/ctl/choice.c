#include "daemon/ctl/choice.h"

#include <stdio.h>
#include <string.h>

#include "daemon/ctl/tables.h"

static tsu_status fetch_newest(client *c, json_t **out, tsu_error *err)
{
    json_t *page = NULL;
    tsu_status status = client_json(c, "GET", "/v1/events?limit=1", NULL, 0, &page, err);
    *out = json_incref(json_array_get(json_object_get(page, "events"), 0));
    json_decref(page);
    if (status == TSU_OK && !*out)
        return tsu_fail(err, TSU_NOT_FOUND, "the daemon has no events; submit one first");
    return status;
}

static tsu_status keep_region(json_t *event, const char *region, tsu_error *err)
{
    json_t *runs = json_object_get(event, "runs");
    for (size_t i = json_array_size(runs); i-- > 0;)
        if (strcmp(member_text(json_array_get(runs, i), "region"), region) != 0)
            json_array_remove(runs, i);
    if (json_array_size(runs) == 0)
        return tsu_fail(err, TSU_NOT_FOUND,
                        "event %s has no run on \"%s\"; leave out --region to see its runs",
                        member_text(event, "id"), region);
    return TSU_OK;
}

tsu_status choose_event(client *c, const char *id, const char *region, json_t **out, tsu_error *err)
{
    char path[sizeof(client_escaped) + 16];
    snprintf(path, sizeof path, "/v1/events/%s", client_escape(id ? id : "").text);
    *out = NULL;
    tsu_status status =
        id ? client_json(c, "GET", path, NULL, 0, out, err) : fetch_newest(c, out, err);
    if (status == TSU_OK && region)
        status = keep_region(*out, region, err);
    if (status != TSU_OK) {
        json_decref(*out);
        *out = NULL;
    }
    return status;
}
