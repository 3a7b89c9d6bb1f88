#include "api/desk/review.h"

#include <limits.h>
#include <stdlib.h>

#include "api/common/values.h"
#include "api/desk/standing.h"
#include "api/products/page.h"
#include "api/products/places.h"
#include "api/products/typeset.h"
#include "api/products/wording.h"
#include "db/decisions.h"
#include "db/event_log.h"

static bool add_entry(void *entries, const db_log_entry *e)
{
    return json_array_append_new(entries, object_of({"time", timestamp(e->time_s)},
                                                    {"author", text_or_null(e->author)},
                                                    {"action", json_string(e->action)},
                                                    {"revision", json_integer(e->revision)},
                                                    {"level", text_or_null(e->level)},
                                                    {"detail", text_or_null(e->detail)})) == 0;
}

tsu_status review_log_json(const desk *d, int64_t event_key, json_t **out, tsu_error *err)
{
    json_t *entries = json_array();
    tsu_status status = db_event_log(d->db, event_key, add_entry, entries, err);
    *out = status == TSU_OK ? object_of({"entries", json_incref(entries)}) : NULL;
    json_decref(entries);
    return status;
}

static bool put_entry(void *page, const db_log_entry *e)
{
    fprintf(page, "%s  %s: %s (revision %d%s%s)\n",
            wording_time("%Y-%m-%d %H:%M:%S", e->time_s).text, e->author, e->action, e->revision,
            *e->level ? ", at " : "", e->level);
    if (*e->detail)
        type_lines(page, "      ", e->detail);
    return true;
}

static void put_levels(FILE *page, const alert *a)
{
    type_heading(page, "AS IT STANDS");
    const char *closed = a->cancelled ? a->cancelled : a->ending;
    type_item(page, closed
                        ? sentence_of("%s. %s", a->cancelled ? "Cancelled" : "Ended", closed).text
                        : level_band_at(a->levels, a->rank)->label);
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        if (p->ours && (p->verdict.rank > 0 || p->forecast_rank > 0))
            fprintf(page, "    %s: %s; forecast %s\n", p->name,
                    level_band_at(a->levels, p->verdict.rank)->label,
                    level_band_at(a->levels, p->forecast_rank)->label);
}

/* The newest comes first. */
static tsu_status put_issued(FILE *page, const desk *d, int64_t event_key, tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (int at_most = INT_MAX; status == TSU_OK && at_most > 0;) {
        db_bulletin b;
        status = db_bulletin_find(d->db, event_key, at_most, true, &b, err);
        const char *text = json_string_value(json_object_iter_value(json_object_iter(b.texts)));
        if (text) {
            type_heading(page,
                         sentence_of("MESSAGE %d, AS %s ISSUED IT", b.number, b.issued_by).text);
            fputs(text, page);
        }
        at_most = b.number - 1;
        db_bulletin_clear(&b);
    }
    return status;
}

tsu_status review_report(const desk *d, int64_t event_key, file_bytes *out, tsu_error *err)
{
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    standing s;
    tsu_status status = standing_of_event(d, event_key, 0, &s, err);
    if (status == TSU_OK) {
        const phrasebook *english = centre_book(s.alert.centre, "en");
        fprintf(page, "REPORT ON %s\n%s\n\n", s.event.id, s.alert.levels->centre);
        type_wrapped(page, "", wording_rehearsal(english, s.event.mode).text);
        type_wrapped(page, "", wording_event(english, &s.event).text);
        type_heading(page, "LOG, IN UTC");
        status = db_event_log(d->db, event_key, put_entry, page, err);
        put_levels(page, &s.alert);
    }
    if (status == TSU_OK)
        status = put_issued(page, d, event_key, err);
    standing_close(&s);
    tsu_status closed = page_close(page, out, status == TSU_OK ? err : NULL);
    if (status != TSU_OK)
        free(out->data);
    return status == TSU_OK ? closed : status;
}
