/* Agencies' messages. Every report that has no problem must make an event that can be stored. */
#include <math.h>

#include "api/feeds/merge.h"
#include "api/feeds/message.h"
#include "tests/fuzz/fuzz.h"

static void check_report(const feed_report *r)
{
    event e = event_empty();
    db_account nothing = merge_new_account(), account = merge_account(&nothing, r);
    feed_copy_text(e.id, sizeof e.id, r->ids[0]);
    feed_copy_text(e.place, sizeof e.place, r->place);
    fuzz_require(merge_origin(&e, &nothing, &account, NULL) == TSU_OK);
    if (feed_report_has_mechanism(r))
        merge_mechanism(&e, r);
    fuzz_require(merge_notes(&e, r, NULL) == TSU_OK);

    e.magnitude = isnan(e.magnitude) ? 7 : e.magnitude;
    json_t *json = event_to_json(&e);
    event_clear(&e);
    fuzz_require(json);
    tsu_error err = {""};
    if (event_from_json(json, &e, &err) != TSU_OK)
        fprintf(stderr, "%s\n", err.message);
    fuzz_require(!err.message[0]);
    json_decref(json);
    event_clear(&e);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    document_format format;
    feed_report_list reports;
    tsu_error err = {""};
    if (!fuzz_accepts(message_parse(data, size, &format, &reports, &err), &err))
        return 0;
    for (size_t i = 0; i < reports.count; i++) {
        const feed_report *r = &reports.items[i];
        tsu_error_set(&err, "%s", r->problem);
        if (fuzz_accepts(r->problem[0] ? TSU_INVALID : TSU_OK, &err) && !r->deleted)
            check_report(r);
    }
    free(reports.items);
    return 0;
}
