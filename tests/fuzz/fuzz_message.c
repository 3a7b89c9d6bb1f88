/* Agencies' messages. Every report that has no problem must make an event that can be stored. */
#include <math.h>

#include "api/desk/consensus.h"
#include "api/desk/merge.h"
#include "api/feeds/message.h"
#include "tests/fuzz/fuzz.h"

static void check_report(const feed_report *r)
{
    event e = event_empty();
    fact f = {.said = *r};
    json_t *stored = fact_report_json(r, true);
    f.said = fact_report_from_json(stored);
    json_decref(stored);
    account a;
    fuzz_require(accounts_gather(&f, 1, &a) == 1);
    feed_report nothing = feed_report_empty(), consensus = consensus_of(&a, 1, a.group);
    feed_copy_text(e.id, sizeof e.id, consensus.ids[0]);
    fuzz_require(merge_consensus(&e, &nothing, &consensus, NULL) == TSU_OK);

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
