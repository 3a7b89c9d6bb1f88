/* The schema fixes the order of elements. In each of the centre's languages there is one <info> for
 * each level that one of its places has, the alert's own level first. */
#include "api/products/cap.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/digest.h"
#include "api/products/page.h"
#include "api/products/places.h"
#include "api/products/xml_text.h"

/* CAP's urgency is that of the action: at once, within the hour, or later. An evacuation has to
 * begin well ahead of the wave, so these are the times left at which it is no longer "at once" and
 * no longer "within the hour". */
static const double EXPECTED_S = 3600, FUTURE_S = 3 * 3600;

static void put_parameter(FILE *out, const char *name, const char *value)
{
    fputs("    <parameter>\n", out);
    xml_put_element(out, 3, "valueName", name);
    xml_put_element(out, 3, "value", value);
    fputs("    </parameter>\n", out);
}

/* CAP writes UTC as -00:00, never as Z. */
static sentence cap_time(double epoch_s)
{
    return wording_time("%04Y-%m-%dT%H:%M:%S-00:00", rint(epoch_s));
}

/* An alert in one language, at the time of sending. */
typedef struct {
    const alert *alert;
    const phrasebook *book;
    double sent_s;
} message;

static void put_references(FILE *out, const cap_name *references, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const cap_name *r = &references[i];
        fputs(i ? " " : "  <references>", out);
        xml_put_escaped(
            out, sentence_of("%s,%s,%s", r->sender, r->identifier, cap_time(r->sent_s).text).text);
    }
    fputs(count ? "</references>\n" : "", out);
}

bool cap_is_draft(const alert *a)
{
    return a->event->mode == EVENT_ACTUAL && a->levels->drafts && !a->is_issued;
}

static const char *status_of(const alert *a)
{
    if (a->event->mode != EVENT_ACTUAL)
        return a->event->mode == EVENT_EXERCISE ? "Exercise" : "Test";
    return cap_is_draft(a) ? "Draft" : "Actual";
}

/* What is to be said of each run's earlier levels, or of its doubts. */
static sentence of_each_run(const phrasebook *book, const alert *a, bool doubts)
{
    sentence all = {""};
    for (const report *r = a->runs; !a->cancelled && r < a->runs + a->run_count; r++) {
        const sentence own = doubts ? wording_doubt(book, r) : wording_earlier(book, a, r);
        all = sentence_of("%s%s%s", all.text, *all.text && *own.text ? " " : "", own.text);
    }
    return all;
}

static void put_header(FILE *out, const alert *a, cap_name name, const cap_name *references,
                       size_t count)
{
    const phrasebook *book = a->centre->books;
    xml_put_element(out, 1, "identifier", name.identifier);
    xml_put_element(out, 1, "sender", name.sender);
    xml_put_element(out, 1, "sent", cap_time(name.sent_s).text);
    xml_put_element(out, 1, "status", status_of(a));
    xml_put_element(out, 1, "msgType", a->cancelled ? "Cancel" : count ? "Update" : "Alert");
    xml_put_element(out, 1, "source", "tsunamid " TSUNAMID_VERSION);
    xml_put_element(out, 1, "scope", "Public");
    sentence notes[] = {wording_rehearsal(book, a->event->mode), wording_superseded(book, a),
                        of_each_run(book, a, false), wording_authority(book, a)};
    xml_put_paragraph(out, 1, "note", notes, 4);
    put_references(out, references, count);
    xml_put_element(out, 1, "incidents", a->runs->event_id);
}

static void put_headline(FILE *out, const message *m, sentence news)
{
    const alert *a = m->alert;
    sentence regions = {""};
    for (const report *r = a->runs; r < a->runs + a->run_count; r++)
        regions = sentence_of("%s%s%s", regions.text, r > a->runs ? ", " : "", r->region_name);
    const sentence mode = wording_mode(m->book, a->event->mode),
                   headline = say(m->book, a->is_issued ? "cap.headline" : "cap.draft_headline",
                                  "regions", regions.text, "news", news.text);
    xml_put_element(out, 2, "senderName", a->levels->centre);
    xml_put_element(out, 2, "headline",
                    sentence_of("%s%s%s", mode.text, *mode.text ? ": " : "", headline.text).text);
}

static void put_event_parameters(FILE *out, const event *e)
{
    if (e->place[0])
        put_parameter(out, "EventLocationName", e->place);
    if (isfinite(event_magnitude(e)))
        put_parameter(out, "EventPreliminaryMagnitude",
                      sentence_of("%.1f", event_magnitude(e)).text);
    if (e->magnitude_type[0])
        put_parameter(out, "EventPreliminaryMagnitudeType", e->magnitude_type);
    put_parameter(out, "EventOriginTime", cap_time(e->time_s).text);
    if (isfinite(e->depth_km))
        put_parameter(out, "EventDepth", sentence_of("%.0f kilometers", e->depth_km).text);
    put_parameter(out, "EventLatLon",
                  sentence_of("%.3f,%.3f 0.000", e->latitude, remainder(e->longitude, 360)).text);
}

/* "Name";value;latitude;longitude;code;"CAP-TSU:1.0". The form has no escapes, so its two marks
 * give way to their nearest kin, and the area keeps the name as it is. */
static void put_site_parameter(FILE *out, const char *name, const alert_place *p, sentence value)
{
    forecast_point site = p->point ? p->point->point : (forecast_point){.at = p->area->at};
    if (p->area) {
        site.at.x = remainder(site.at.x, 360);
        snprintf(site.id, sizeof site.id, "%s", p->area->id);
        snprintf(site.name, sizeof site.name, "%s", p->name);
    }
    char *texts[] = {site.name, site.id};
    for (int i = 0; i < 2; i++)
        for (char *c = texts[i]; (c = strpbrk(c, "\";"));)
            *c = *c == '"' ? '\'' : ',';
    put_parameter(out, name,
                  sentence_of("\"%s\";%s;%.3f;%.3f;%s;\"CAP-TSU:1.0\"", site.name, value.text,
                              site.at.y, site.at.x, site.id)
                      .text);
}

static bool is_at(const alert_place *p, int rank)
{
    return p->ours && p->verdict.rank == rank;
}

static bool has_places(const alert *a, int rank)
{
    for (size_t i = 0; i < a->places.count; i++)
        if (is_at(&a->places.items[i], rank))
            return true;
    return false;
}

/* The first arrival among the places of a level; NaN if none is known. */
static double onset_s(const message *m, int rank)
{
    double first_s = NAN;
    for (const alert_place *p = m->alert->places.items;
         p < m->alert->places.items + m->alert->places.count; p++)
        if (is_at(p, rank))
            first_s = fmin(first_s, p->arrival_s);
    return first_s;
}

/* A threat whose time is not known may be at hand. */
static const char *urgency_of(const message *m, int rank)
{
    double left_s = onset_s(m, rank) - m->sent_s;
    return rank <= 0             ? "Unknown"
           : left_s > FUTURE_S   ? "Future"
           : left_s > EXPECTED_S ? "Expected"
                                 : "Immediate";
}

static void put_predictions(FILE *out, const message *m, int rank)
{
    for (const alert_place *p = m->alert->places.items;
         p < m->alert->places.items + m->alert->places.count; p++) {
        if (!is_at(p, rank) || !(p->point || (p->area && rank > 0)))
            continue;
        double height_m = wording_height_m(place_height_m(p));
        if (isfinite(p->arrival_s))
            put_site_parameter(out, "predictedArrivalTime", p, cap_time(p->arrival_s));
        if (isfinite(height_m) && rank != LEVEL_UNDETERMINED && rank == p->forecast_rank)
            put_site_parameter(out, "predictedWaveHeight", p,
                               sentence_of("\"%.2fm %.2fft\"", height_m, height_m / 0.3048));
        if (p->verdict.revision)
            put_site_parameter(out, "earlierRevision", p, sentence_of("%d", p->verdict.revision));
    }
}

typedef struct {
    const char *response, *urgency;
    level_severity severity;
    const char *certainty;
    double onset_s;
} advice;

static void open_info(FILE *out, const message *m, advice given)
{
    fputs("  <info>\n", out);
    xml_put_element(out, 2, "language", m->book->language);
    xml_put_element(out, 2, "category", "Geo");
    xml_put_element(out, 2, "event", say(m->book, "cap.event").text);
    xml_put_element(out, 2, "responseType", given.response);
    xml_put_element(out, 2, "urgency", given.urgency);
    xml_put_element(out, 2, "severity", level_severity_name(given.severity));
    xml_put_element(out, 2, "certainty", given.certainty);
    if (isfinite(given.onset_s))
        xml_put_element(out, 2, "onset", cap_time(given.onset_s).text);
    xml_put_element(out, 2, "expires", cap_time(alert_expires_s(m->alert, m->sent_s)).text);
}

static advice advice_for(const message *m, int rank)
{
    level_severity severity = level_band_at(m->alert->levels, rank)->severity;
    if (rank == LEVEL_UNDETERMINED)
        return (advice){"Monitor", "Unknown", severity, "Possible", onset_s(m, rank)};
    if (rank == 0)
        return (advice){"None", "Unknown", severity, "Unlikely", NAN};
    bool over = m->sent_s > alert_expires_s(m->alert, NAN);
    double first_s = onset_s(m, rank);
    return (advice){severity >= SEVERITY_SEVERE ? "Evacuate" : "Avoid",
                    over ? "Past" : urgency_of(m, rank), severity, "Likely",
                    isnan(first_s) ? m->alert->event->time_s : first_s};
}

static void put_info(FILE *out, const message *m, int rank)
{
    const alert *a = m->alert;
    const phrasebook *book = m->book;
    const sentence nothing = {""};
    open_info(out, m, advice_for(m, rank));
    put_headline(out, m, wording_label(book, a->levels, rank));
    sentence description[] = {wording_rehearsal(book, a->event->mode),
                              wording_event(book, a->event),
                              wording_threat(book, a->levels, rank),
                              wording_uncovered(book, a),
                              rank > 0 ? of_each_run(book, a, false) : nothing,
                              of_each_run(book, a, true),
                              rank > 0 ? say(book, "waves") : nothing};
    xml_put_paragraph(out, 2, "description", description, 7);
    xml_put_element(out, 2, "instruction", wording_action(book, rank).text);
    put_parameter(out, "ThreatLevel", level_band_at(a->levels, rank)->name);
    put_event_parameters(out, a->event);
    put_predictions(out, m, rank);
    cap_put_places(out, book, a, rank);
    fputs("  </info>\n", out);
}

/* A cancellation, or the end of the threat. */
static void put_closing(FILE *out, const message *m)
{
    const alert *a = m->alert;
    open_info(
        out, m,
        (advice){a->cancelled ? "None" : "AllClear", "Past", SEVERITY_UNKNOWN, "Unknown", NAN});
    put_headline(out, m, say(m->book, a->cancelled ? "cap.cancelled" : "cap.ended"));
    sentence description[] = {wording_rehearsal(m->book, a->event->mode),
                              say(m->book, a->cancelled ? "cancelled" : "ended"),
                              sentence_of("%s", a->cancelled ? a->cancelled : a->ending)};
    xml_put_paragraph(out, 2, "description", description, 3);
    if (!a->cancelled)
        xml_put_element(out, 2, "instruction", say(m->book, "action.ended").text);
    put_event_parameters(out, a->event);
    if (centre_has_responsibility(a->centre))
        cap_put_places(out, m->book, a, 0);
    else
        for (size_t i = 0; i < a->run_count; i++)
            cap_put_region(out, m->book, &a->runs[i], "cap.coasts");
    fputs("  </info>\n", out);
}

static void put_infos(FILE *out, const message *m)
{
    const alert *a = m->alert;
    if (a->cancelled || a->ending) {
        put_closing(out, m);
        return;
    }
    put_info(out, m, a->rank);
    for (int rank = a->levels->band_count - 1; rank >= LEVEL_UNDETERMINED; rank--)
        if (rank != a->rank && has_places(a, rank))
            put_info(out, m, rank);
}

tsu_status product_cap(const alert *a, cap_name name, const cap_name *references,
                       size_t reference_count, file_bytes *out, tsu_error *err)
{
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<alert xmlns=\"urn:oasis:names:tc:emergency:cap:1.2\">\n",
          page);
    put_header(page, a, name, references, reference_count);
    for (size_t k = 0; k < a->centre->languages.count; k++)
        put_infos(page, &(message){a, centre_book(a->centre, a->centre->languages.items[k]),
                                   name.sent_s});
    fputs("</alert>\n", page);
    return page_close(page, out, err);
}

static void put_verdict(FILE *out, const message *m, const char *name, verdict v)
{
    fprintf(out, "%s %s %s %d\n", name, level_band_at(m->alert->levels, v.rank)->name,
            v.doubt ? v.doubt : "", v.revision);
}

tsu_status product_cap_substance(const alert *a, double now_s, int64_t *out, tsu_error *err)
{
    const message m = {.alert = a, .sent_s = now_s};
    file_bytes text;
    FILE *page = page_open(&text);
    if (!page)
        return tsu_no_memory(err);
    fprintf(page, "%d %d %s %s %d %d %d\n", a->event->mode, a->levels->drafts, a->levels->sender,
            a->levels->centre, a->runs_revision, a->cancelled_revision, a->ending ? -2 : a->rank);
    for (const report *r = a->runs; !a->ending && r < a->runs + a->run_count; r++)
        fprintf(page, "%s %s\n", r->id,
                report_run_verdict(r).doubt ? report_run_verdict(r).doubt : "");
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        if (p->ours)
            put_verdict(page, &m, p->name, p->verdict);
    for (int rank = 1; rank < a->levels->band_count; rank++)
        fputs(urgency_of(&m, rank), page);
    tsu_status status = page_close(page, &text, err);
    if (status == TSU_OK)
        *out = digest_brief(text.data, text.size);
    free(text.data);
    return status;
}
