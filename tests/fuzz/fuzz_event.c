/* What a client sends: a request's target, or an event's JSON with its times and points. An event
 * that is accepted must survive being stored. */
#include <string.h>

#include "api/http/target.h"
#include "scenarios/event/event.h"
#include "scenarios/text/fields.h"
#include "tests/fuzz/fuzz.h"

/* The event's own spelling of some bytes, or NULL if they are refused. */
static char *respell(const void *data, size_t size, tsu_error *err)
{
    json_t *json = NULL;
    event e = event_empty();
    tsu_status status = fields_parse(data, size, &json, err);
    if (status == TSU_OK)
        status = event_from_json(json, &e, err);
    json_decref(json);
    char *text = NULL;
    if (fuzz_accepts(status, err)) {
        json = event_to_json(&e);
        text = json_dumps(json, JSON_REAL_PRECISION(15));
        fuzz_require(text);
        json_decref(json);
    }
    event_clear(&e);
    return text;
}

static void read_target(const uint8_t *data, size_t size)
{
    static const char *const patterns[] = {"/v1/runs/{run}/tiles/{z}/{x}/{y}.png",
                                           "/v1/events/{event}/best/{rest...}", "/{file...}"};
    static target t;
    tsu_error err = {""};
    char *text = strndup((const char *)data, size);
    fuzz_require(text);
    if (fuzz_accepts(target_parse(text, &t, &err), &err)) {
        target_take(&t, "access_token");
        http_pair values[HTTP_MAX_SEGMENTS];
        for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++)
            if (target_match(&t, patterns[i], values))
                for (const http_pair *value = values; value->name; value++)
                    fuzz_require(strlen(value->value) <= size);
    }
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0 && data[0] == '/') {
        read_target(data, size);
        return 0;
    }
    tsu_error err = {""};
    char *once = respell(data, size, &err);
    if (!once)
        return 0;
    char *twice = respell(once, strlen(once), &err);
    if (!twice || strcmp(once, twice) != 0)
        fprintf(stderr, "%s\n%s\n", once, twice ? twice : err.message);
    fuzz_require(twice && strcmp(once, twice) == 0);
    free(once);
    free(twice);
    return 0;
}
