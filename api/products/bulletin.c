#include "api/products/bulletin.h"

#include <math.h>
#include <stdlib.h>

#include "api/products/page.h"
#include "api/products/typeset.h"

static void put_banner(FILE *out, const bulletin *b)
{
    const sentence word = wording_mode(b->book, b->alert->event->mode);
    if (*word.text)
        fprintf(out, "**** %s **** %s **** %s **** %s ****\n", word.text, word.text, word.text,
                word.text);
}

static double written_s(const bulletin *b)
{
    const alert *a = b->alert;
    double latest_s = fmax(b->written_s, a->cancelled ? a->cancelled_s : a->received_s);
    for (size_t i = 0; i < a->run_count; i++)
        latest_s = fmax(latest_s, wording_results_s(&a->runs[i]));
    return latest_s;
}

static void put_opening(FILE *out, const bulletin *b)
{
    const alert *a = b->alert;
    const phrasebook *book = b->book;
    fprintf(out, "%s\n%s\n%s\n\n",
            say(book, a->is_issued ? "number" : "number.draft", "number",
                sentence_of("%d", b->number).text)
                .text,
            a->levels->centre,
            wording_both_times(book, say(book, "time.full").text, written_s(b)).text);
    const char *title = a->cancelled        ? "title.cancelled"
                        : a->ending         ? "title.ended"
                        : a->rank > 0       ? "title.threat"
                        : a->run_count == 0 ? "title.no_forecast"
                        : a->rank == 0      ? "title.information"
                                            : "title.undetermined";
    fprintf(out, "...%s...\n\n", say(book, title).text);
    type_wrapped(out, "", wording_rehearsal(book, a->event->mode).text);
    type_wrapped(out, "", wording_superseded(book, a).text);
    type_wrapped(out, "", wording_authority(book, a).text);
    type_heading(out, say(book, "heading.event").text);
    type_item(out, wording_event(book, a->event).text);
    type_item(out, say(book, "revision", "revision", sentence_of("%d", a->revision).text, "event",
                       a->event->id)
                       .text);
}

static void put_section(FILE *out, sentence heading, const char *first, const char *second)
{
    type_heading(out, heading.text);
    type_item(out, first);
    type_item(out, second);
}

static bool put_forecast(FILE *out, const bulletin *b)
{
    const alert *a = b->alert;
    const phrasebook *book = b->book;
    bulletin_put_changes(out, b);
    const sentence uncovered = wording_uncovered(book, a),
                   held = say(book, "held", "reason", a->held ? a->held : "");
    if (a->no_forecast || *uncovered.text)
        put_section(out, say(book, "heading.evaluation"),
                    a->held          ? held.text
                    : a->no_forecast ? a->no_forecast
                                     : "",
                    uncovered.text);
    bulletin_put_threats(out, b);
    put_section(out, say(book, "heading.actions"), wording_action(book, a->rank).text,
                say(book, "waves").text);
    bulletin_put_observations(out, b);
    const bool whole = bulletin_put_arrivals(out, b);
    for (const report *r = a->runs; r < a->runs + a->run_count; r++)
        for (size_t k = 0; r->source && k < r->source->assumption_count; k++) {
            if (k == 0)
                type_heading(out, say(book, "heading.assumptions", "region", r->region_name).text);
            type_item(out, r->source->assumptions[k]);
        }
    return whole;
}

tsu_status product_bulletin(const bulletin *b, file_bytes *out, tsu_error *err)
{
    const alert *a = b->alert;
    const phrasebook *book = b->book;
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    bool whole = true;
    put_banner(page, b);
    put_opening(page, b);
    if (a->cancelled) {
        put_section(page, say(book, "heading.cancellation"), say(book, "cancelled").text,
                    a->cancelled);
    } else if (a->ending) {
        put_section(page, say(book, "heading.evaluation"), say(book, "ended").text, a->ending);
        put_section(page, say(book, "heading.actions"), say(book, "action.ended").text, "");
        bulletin_put_observations(page, b);
    } else if (a->run_count == 0) {
        put_section(page, say(book, "heading.evaluation"), a->no_forecast ? a->no_forecast : "",
                    say(book, "no_forecast").text);
    } else {
        whole = put_forecast(page, b);
    }
    type_wrapped(page, "", wording_rehearsal(book, a->event->mode).text);
    fprintf(page, "%s\n", say(book, a->is_issued ? "end" : "end.draft").text);
    put_banner(page, b);
    tsu_status status = page_close(page, out, err);
    if (status != TSU_OK || whole)
        return status;
    free(out->data);
    *out = (file_bytes){0};
    return tsu_no_memory(err);
}
