/* The Common Alerting Protocol, version 1.2 (OASIS, 2010), with the parameters that NOAA's centres
 * use for tsunamis. The schema fixes the order of elements. There is one <info> for each level that
 * some place has, the run's own level first. */
#include <math.h>
#include <string.h>

#include "api/products/page.h"
#include "api/products/wording.h"

/* XML 1.0 has no way to write most control characters, or U+FFFE and U+FFFF. */
static void put_escaped(FILE *out, const char *text)
{
    for (const char *c = text; *c; c++) {
        if (*c == '&' || *c == '<' || *c == '>') {
            fputs(*c == '&' ? "&amp;" : *c == '<' ? "&lt;" : "&gt;", out);
        } else if (strncmp(c, "\xef\xbf\xbe", 3) == 0 || strncmp(c, "\xef\xbf\xbf", 3) == 0) {
            fputc('?', out);
            c += 2;
        } else {
            fputc((unsigned char)*c < ' ' ? ' ' : *c, out);
        }
    }
}

static void put_element(FILE *out, int depth, const char *name, const char *text)
{
    fprintf(out, "%*s<%s>", 2 * depth, "", name);
    put_escaped(out, text);
    fprintf(out, "</%s>\n", name);
}

/* Those of the sentences that are not empty, as one paragraph. */
static void put_paragraph(FILE *out, int depth, const char *name, const sentence *parts, int count)
{
    fprintf(out, "%*s<%s>", 2 * depth, "", name);
    const char *space = "";
    for (int i = 0; i < count; i++)
        if (parts[i].text[0]) {
            fputs(space, out);
            put_escaped(out, parts[i].text);
            space = " ";
        }
    fprintf(out, "</%s>\n", name);
}

static void put_parameter(FILE *out, const char *name, const char *value)
{
    fputs("    <parameter>\n", out);
    put_element(out, 3, "valueName", name);
    put_element(out, 3, "value", value);
    fputs("    </parameter>\n", out);
}

/* CAP writes UTC as -00:00, never as Z. */
static sentence cap_time(double epoch_s)
{
    return wording_time("%04Y-%m-%dT%H:%M:%S-00:00", rint(epoch_s));
}

/* Receivers drop a message whose identifier they have seen, so a run has a new one for each step of
 * its progress, and a lasting one once it has ended. */
static sentence run_identifier(const report *r)
{
    sentence step =
        isfinite(r->ended_s) ? (sentence){""} : sentence_of("-at%.0fs", r->summary.simulated_s);
    return sentence_of("%s-r%d-%s-run%s%s", r->event_id, r->revision, r->region_name, r->id,
                       step.text);
}

static void put_reference(FILE *out, const alert *a, const report *r, bool first)
{
    fputs(first ? "" : " ", out);
    put_escaped(out, sentence_of("%s,%s,%s", a->levels->sender, run_identifier(r).text,
                                 cap_time(wording_results_s(r)).text)
                         .text);
}

static void put_references(FILE *out, const alert *a)
{
    if (!a->earlier_count && !a->cancelled)
        return;
    fputs("  <references>", out);
    for (size_t i = 0; i < a->earlier_count; i++)
        put_reference(out, a, &a->earlier[i], i == 0);
    if (a->cancelled)
        put_reference(out, a, a->runs, a->earlier_count == 0);
    fputs("</references>\n", out);
}

static void put_header(FILE *out, const alert *a)
{
    static const char *const STATUS[] = {
        [EVENT_ACTUAL] = "Actual", [EVENT_EXERCISE] = "Exercise", [EVENT_TEST] = "Test"};
    sentence identifier = run_identifier(a->runs);
    if (a->cancelled)
        identifier = sentence_of("%s-cancel%d", identifier.text, a->cancelled_revision);
    put_element(out, 1, "identifier", identifier.text);
    put_element(out, 1, "sender", a->levels->sender);
    put_element(out, 1, "sent",
                cap_time(a->cancelled ? a->cancelled_s : wording_results_s(a->runs)).text);
    put_element(out, 1, "status", STATUS[a->event->mode]);
    put_element(out, 1, "msgType", a->cancelled ? "Cancel" : a->earlier_count ? "Update" : "Alert");
    put_element(out, 1, "source", "tsunamid " TSUNAMID_VERSION);
    put_element(out, 1, "scope", "Public");
    sentence notes[] = {wording_rehearsal(a->event->mode), wording_superseded(a),
                        sentence_of("%s", WORDING_DRAFT)};
    put_paragraph(out, 1, "note", notes, 3);
    put_references(out, a);
    put_element(out, 1, "incidents", a->runs->event_id);
}

static void put_headline(FILE *out, const alert *a, const char *news)
{
    const char *mode = wording_mode(a->event->mode);
    put_element(out, 2, "senderName", a->levels->centre);
    put_element(out, 2, "headline",
                sentence_of("%s%sDraft tsunami message for %s: %s", mode, *mode ? ": " : "",
                            a->runs->region_name, news)
                    .text);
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
static void put_site_parameter(FILE *out, const char *name, const point_result *p, sentence value)
{
    forecast_point site = p->point;
    char *texts[] = {site.name, site.id};
    for (int i = 0; i < 2; i++)
        for (char *c = texts[i]; (c = strpbrk(c, "\";"));)
            *c = *c == '"' ? '\'' : ',';
    put_parameter(out, name,
                  sentence_of("\"%s\";%s;%.3f;%.3f;%s;\"CAP-TSU:1.0\"", site.name, value.text,
                              site.at.y, site.at.x, site.id)
                      .text);
}

static bool point_has_rank(const report *r, const point_result *p, int rank)
{
    return wording_mentions(p) && report_point_verdict(r, p).rank == rank;
}

static bool zone_has_rank(const report *r, const zone_result *z, int rank)
{
    return z != r->whole && report_zone_verdict(r, z).rank == rank;
}

static size_t count_places(const report *r, int rank)
{
    size_t count = 0;
    for (size_t i = 0; i < r->point_count; i++)
        count += point_has_rank(r, &r->points[i], rank);
    for (size_t i = 0; i < r->zone_count; i++)
        count += zone_has_rank(r, &r->zones[i], rank);
    return count;
}

static void put_predictions(FILE *out, const report *r, int rank)
{
    for (size_t i = 0; i < r->point_count; i++) {
        const point_result *p = &r->points[i];
        double height_m = report_point_height_m(p), arrival_s = wording_arrival_s(p);
        if (!point_has_rank(r, p, rank))
            continue;
        if (isfinite(arrival_s))
            put_site_parameter(out, "predictedArrivalTime", p, cap_time(r->origin_s + arrival_s));
        if (isfinite(height_m) && rank != LEVEL_UNDETERMINED)
            put_site_parameter(out, "predictedWaveHeight", p,
                               sentence_of("\"%.2fm %.2fft\"", height_m, height_m / 0.3048));
    }
}

static void put_area(FILE *out, const char *description, const mesh_point *at)
{
    fputs("    <area>\n", out);
    put_element(out, 3, "areaDesc", description);
    if (at)
        fprintf(out, "      <circle>%.4f,%.4f 0</circle>\n", at->y, at->x);
    fputs("    </area>\n", out);
}

static void put_areas(FILE *out, const report *r, int rank)
{
    for (size_t i = 0; i < r->point_count; i++)
        if (point_has_rank(r, &r->points[i], rank))
            put_area(out, r->points[i].point.name, &r->points[i].point.at);
    for (size_t i = 0; i < r->zone_count; i++)
        if (zone_has_rank(r, &r->zones[i], rank))
            put_area(out, r->zones[i].name, NULL);
    if (count_places(r, rank) == 0)
        put_area(out,
                 sentence_of("%s of %s", rank > 0 ? "Some coasts" : "Coasts", r->region_name).text,
                 NULL);
}

static void open_info(FILE *out, const char *response, const char *urgency, level_severity severity,
                      const char *certainty)
{
    fputs("  <info>\n", out);
    put_element(out, 2, "language", "en");
    put_element(out, 2, "category", "Geo");
    put_element(out, 2, "event", "Tsunami");
    put_element(out, 2, "responseType", response);
    put_element(out, 2, "urgency", urgency);
    put_element(out, 2, "severity", level_severity_name(severity));
    put_element(out, 2, "certainty", certainty);
}

static void put_info(FILE *out, const alert *a, int rank)
{
    const report *r = a->runs;
    const level_band *band = level_band_at(a->levels, rank);
    if (rank == LEVEL_UNDETERMINED)
        open_info(out, "Monitor", "Unknown", band->severity, "Possible");
    else if (rank == 0)
        open_info(out, "None", "Unknown", band->severity, "Unlikely");
    else
        open_info(out, band->severity >= SEVERITY_SEVERE ? "Evacuate" : "Avoid", "Immediate",
                  band->severity, "Likely");
    put_headline(out, a, band->label);
    sentence description[] = {wording_rehearsal(a->event->mode), wording_event(a->event),
                              wording_threat(a->levels, rank), wording_doubt(r),
                              sentence_of("%s", rank > 0 ? WORDING_WAVES : "")};
    put_paragraph(out, 2, "description", description, 5);
    put_element(out, 2, "instruction", wording_action(rank));
    put_parameter(out, "ThreatLevel", band->name);
    put_event_parameters(out, a->event);
    put_predictions(out, r, rank);
    put_areas(out, r, rank);
    fputs("  </info>\n", out);
}

static void put_infos(FILE *out, const alert *a)
{
    int own = report_run_verdict(a->runs).rank;
    put_info(out, a, own);
    for (int rank = a->levels->band_count - 1; rank >= LEVEL_UNDETERMINED; rank--)
        if (rank != own && count_places(a->runs, rank) > 0)
            put_info(out, a, rank);
}

static void put_cancellation(FILE *out, const alert *a)
{
    open_info(out, "None", "Past", SEVERITY_UNKNOWN, "Unknown");
    put_headline(out, a, "Cancelled");
    sentence description[] = {
        wording_rehearsal(a->event->mode),
        sentence_of("The earlier messages about this event are cancelled. %s", a->cancelled)};
    put_paragraph(out, 2, "description", description, 2);
    put_event_parameters(out, a->event);
    put_area(out, sentence_of("Coasts of %s", a->runs->region_name).text, NULL);
    fputs("  </info>\n", out);
}

tsu_status product_cap(const alert *a, file_bytes *out, tsu_error *err)
{
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<alert xmlns=\"urn:oasis:names:tc:emergency:cap:1.2\">\n",
          page);
    put_header(page, a);
    if (a->cancelled)
        put_cancellation(page, a);
    else
        put_infos(page, a);
    fputs("</alert>\n", page);
    return page_close(page, out, err);
}
