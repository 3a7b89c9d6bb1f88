/* The Common Alerting Protocol, version 1.2 (OASIS, 2010), with the parameters that NOAA's centres
 * use for tsunamis. The schema fixes the order of elements. There is one <info> for each level that
 * some place has, the run's own level first. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/digest.h"
#include "api/products/geojson.h"
#include "api/products/page.h"
#include "api/products/places.h"
#include "api/products/xml_text.h"

/* CAP's urgency is that of the action: at once, within the hour, or later. An evacuation has to
 * begin well ahead of the wave, so these are the times left at which it is no longer "at once" and
 * no longer "within the hour". */
static const double EXPECTED_S = 3600, FUTURE_S = 3 * 3600;

/* Harbours ring for half a day after the largest wave. */
static const double LASTS_S = 12 * 3600;

/* The stretch of coast that a point's forecast speaks for. */
static const double POINT_RADIUS_KM = 10, RESOLVED_RADIUS_KM = 2;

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

/* An alert and its places, at the time of sending. */
typedef struct {
    const alert *alert;
    place_list places;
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

static const char *status_of(const alert *a)
{
    if (a->event->mode != EVENT_ACTUAL)
        return a->event->mode == EVENT_EXERCISE ? "Exercise" : "Test";
    return a->levels->drafts ? "Draft" : "Actual";
}

static void put_header(FILE *out, const alert *a, cap_name name, const cap_name *references,
                       size_t count)
{
    xml_put_element(out, 1, "identifier", name.identifier);
    xml_put_element(out, 1, "sender", name.sender);
    xml_put_element(out, 1, "sent", cap_time(name.sent_s).text);
    xml_put_element(out, 1, "status", status_of(a));
    xml_put_element(out, 1, "msgType", a->cancelled ? "Cancel" : count ? "Update" : "Alert");
    xml_put_element(out, 1, "source", "tsunamid " TSUNAMID_VERSION);
    xml_put_element(out, 1, "scope", "Public");
    sentence notes[] = {wording_rehearsal(a->event->mode), wording_superseded(a),
                        a->cancelled ? (sentence){""}
                                     : wording_earlier(a, &a->runs[a->run_count - 1]),
                        sentence_of("%s", WORDING_DRAFT)};
    xml_put_paragraph(out, 1, "note", notes, 4);
    put_references(out, references, count);
    xml_put_element(out, 1, "incidents", a->runs->event_id);
}

static void put_headline(FILE *out, const alert *a, const char *news)
{
    const char *mode = wording_mode(a->event->mode);
    xml_put_element(out, 2, "senderName", a->levels->centre);
    xml_put_element(out, 2, "headline",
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

static size_t count_places(const message *m, int rank)
{
    size_t count = 0;
    for (size_t i = 0; i < m->places.count; i++)
        count += m->places.items[i].verdict.rank == rank;
    return count;
}

/* The first arrival among the places of a level; NaN if none is known. */
static double onset_s(const message *m, int rank)
{
    double first_s = NAN;
    for (const alert_place *p = m->places.items; p < m->places.items + m->places.count; p++)
        if (p->verdict.rank == rank)
            first_s = fmin(first_s, p->arrival_s);
    return first_s;
}

static double forecast_end_s(const alert *a)
{
    double end_s = -INFINITY;
    for (const report *r = a->runs; r < a->runs + a->run_count; r++)
        end_s = fmax(end_s, r->origin_s + r->summary.duration_s);
    return end_s;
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
    for (const alert_place *p = m->places.items; p < m->places.items + m->places.count; p++) {
        if (p->verdict.rank != rank || !(p->point || (p->area && rank > 0)))
            continue;
        double height_m = place_height_m(p);
        if (isfinite(p->arrival_s))
            put_site_parameter(out, "predictedArrivalTime", p, cap_time(p->arrival_s));
        if (isfinite(height_m) && rank != LEVEL_UNDETERMINED)
            put_site_parameter(out, "predictedWaveHeight", p,
                               sentence_of("\"%.2fm %.2fft\"", height_m, height_m / 0.3048));
        if (p->verdict.revision)
            put_site_parameter(out, "earlierRevision", p, sentence_of("%d", p->verdict.revision));
    }
}

/* Receivers join corners by the shorter way, so a box is cut at 180 degrees and where it is wide.
 */
static void put_box(FILE *out, mesh_bounds box)
{
    for (double west = box.west; west < box.east;) {
        double east = fmin(box.east, 90 * (floor(west / 90) + 1));
        double turns = 360 * floor((west + 180) / 360), w = west - turns, e = east - turns;
        fprintf(out, "      <polygon>%.5f,%.5f %.5f,%.5f %.5f,%.5f %.5f,%.5f %.5f,%.5f</polygon>\n",
                box.south, w, box.south, e, box.north, e, box.north, w, box.south, w);
        west = east;
    }
}

static void open_area(FILE *out, const char *description)
{
    fputs("    <area>\n", out);
    xml_put_element(out, 3, "areaDesc", description);
}

/* Without memory for its outline, an area still has its name and its code. */
static void put_outline(FILE *out, const alert_place *p)
{
    json_t *polygons = product_area_polygons(p->section, p->area->id);
    for (size_t i = 0; i < json_array_size(polygons); i++) {
        const json_t *ring = json_array_get(json_array_get(polygons, i), 0);
        for (size_t k = 0; k < json_array_size(ring); k++) {
            const json_t *corner = json_array_get(ring, k);
            fprintf(out, "%s%.5f,%.5f", k ? " " : "      <polygon>",
                    json_number_value(json_array_get(corner, 1)),
                    json_number_value(json_array_get(corner, 0)));
        }
        fputs("</polygon>\n", out);
    }
    json_decref(polygons);
    fputs("      <geocode>\n", out);
    xml_put_element(out, 4, "valueName", "area");
    xml_put_element(out, 4, "value", p->area->id);
    fputs("      </geocode>\n", out);
}

static void put_place(FILE *out, const alert_place *p)
{
    open_area(out, place_is_forecast(p) ? p->name : sentence_of("%s (not forecast)", p->name).text);
    const region *r = p->section->region;
    if (p->area)
        put_outline(out, p);
    if (p->point)
        fprintf(out, "      <circle>%.4f,%.4f %g</circle>\n", p->point->point.at.y,
                p->point->point.at.x, p->point->resolved ? RESOLVED_RADIUS_KM : POINT_RADIUS_KM);
    for (size_t i = 0; p->zone && i < r->zone_count; i++)
        if (strcmp(r->zones[i].name, p->name) == 0)
            put_box(out, r->zones[i].bounds);
    fputs("    </area>\n", out);
}

static void put_region(FILE *out, const report *r, const char *which)
{
    open_area(out, sentence_of("%s of %s", which, r->region_name).text);
    put_box(out, r->region->whole.bounds);
    fputs("    </area>\n", out);
}

static void put_areas(FILE *out, const message *m, int rank)
{
    for (const alert_place *p = m->places.items; p < m->places.items + m->places.count; p++)
        if (p->verdict.rank == rank)
            put_place(out, p);
    const alert *a = m->alert;
    for (size_t i = 0; i < a->run_count && count_places(m, rank) == 0; i++)
        if (report_run_verdict(&a->runs[i]).rank == rank)
            put_region(out, &a->runs[i], rank > 0 ? "Some coasts" : "Coasts");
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
    xml_put_element(out, 2, "language", "en");
    xml_put_element(out, 2, "category", "Geo");
    xml_put_element(out, 2, "event", "Tsunami");
    xml_put_element(out, 2, "responseType", given.response);
    xml_put_element(out, 2, "urgency", given.urgency);
    xml_put_element(out, 2, "severity", level_severity_name(given.severity));
    xml_put_element(out, 2, "certainty", given.certainty);
    if (isfinite(given.onset_s))
        xml_put_element(out, 2, "onset", cap_time(given.onset_s).text);
    xml_put_element(out, 2, "expires",
                    cap_time(fmax(m->sent_s, forecast_end_s(m->alert)) + LASTS_S).text);
}

static advice advice_for(const message *m, int rank)
{
    level_severity severity = level_band_at(m->alert->levels, rank)->severity;
    if (rank == LEVEL_UNDETERMINED)
        return (advice){"Monitor", "Unknown", severity, "Possible", onset_s(m, rank)};
    if (rank == 0)
        return (advice){"None", "Unknown", severity, "Unlikely", NAN};
    bool over = m->sent_s > forecast_end_s(m->alert) + LASTS_S;
    double first_s = onset_s(m, rank);
    return (advice){severity >= SEVERITY_SEVERE ? "Evacuate" : "Avoid",
                    over ? "Past" : urgency_of(m, rank), severity, "Likely",
                    isnan(first_s) ? m->alert->event->time_s : first_s};
}

static void put_info(FILE *out, const message *m, int rank)
{
    const alert *a = m->alert;
    const level_band *band = level_band_at(a->levels, rank);
    open_info(out, m, advice_for(m, rank));
    put_headline(out, a, band->label);
    sentence description[] = {wording_rehearsal(a->event->mode),
                              wording_event(a->event),
                              wording_threat(a->levels, rank),
                              rank > 0 ? wording_earlier(a, &a->runs[a->run_count - 1])
                                       : (sentence){""},
                              wording_doubt(a->runs),
                              sentence_of("%s", rank > 0 ? WORDING_WAVES : "")};
    xml_put_paragraph(out, 2, "description", description, 6);
    xml_put_element(out, 2, "instruction", wording_action(rank));
    put_parameter(out, "ThreatLevel", band->name);
    put_event_parameters(out, a->event);
    put_predictions(out, m, rank);
    put_areas(out, m, rank);
    fputs("  </info>\n", out);
}

static void put_infos(FILE *out, const message *m)
{
    int own = alert_rank(m->alert);
    put_info(out, m, own);
    for (int rank = m->alert->levels->band_count - 1; rank >= LEVEL_UNDETERMINED; rank--)
        if (rank != own && count_places(m, rank) > 0)
            put_info(out, m, rank);
}

static void put_cancellation(FILE *out, const message *m)
{
    const alert *a = m->alert;
    open_info(out, m, (advice){"None", "Past", SEVERITY_UNKNOWN, "Unknown", NAN});
    put_headline(out, a, "Cancelled");
    sentence description[] = {
        wording_rehearsal(a->event->mode),
        sentence_of("The earlier messages about this event are cancelled. %s", a->cancelled)};
    xml_put_paragraph(out, 2, "description", description, 2);
    put_event_parameters(out, a->event);
    for (size_t i = 0; i < a->run_count; i++)
        put_region(out, &a->runs[i], "Coasts");
    fputs("  </info>\n", out);
}

/* Whatever the outcome, free m->places.items. */
static FILE *open_message(const alert *a, double sent_s, message *m, file_bytes *out)
{
    *m = (message){.alert = a, .sent_s = sent_s};
    return places_of_alert(a, &m->places, NULL) == TSU_OK ? page_open(out) : NULL;
}

tsu_status product_cap(const alert *a, cap_name name, const cap_name *references,
                       size_t reference_count, file_bytes *out, tsu_error *err)
{
    message m;
    FILE *page = open_message(a, name.sent_s, &m, out);
    if (page) {
        fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
              "<alert xmlns=\"urn:oasis:names:tc:emergency:cap:1.2\">\n",
              page);
        put_header(page, a, name, references, reference_count);
        if (a->cancelled)
            put_cancellation(page, &m);
        else
            put_infos(page, &m);
        fputs("</alert>\n", page);
    }
    free(m.places.items);
    return page ? page_close(page, out, err) : tsu_no_memory(err);
}

static void put_verdict(FILE *out, const message *m, const char *name, verdict v)
{
    fprintf(out, "%s %s %s %d\n", name, level_band_at(m->alert->levels, v.rank)->name,
            v.doubt ? v.doubt : "", v.revision);
}

tsu_status product_cap_substance(const alert *a, double now_s, int64_t *out, tsu_error *err)
{
    message m;
    file_bytes text;
    FILE *page = open_message(a, now_s, &m, &text);
    if (page) {
        fprintf(page, "%s %s %s %d\n", status_of(a), a->levels->sender, a->levels->centre,
                a->runs_revision);
        for (const report *r = a->runs; r < a->runs + a->run_count; r++)
            put_verdict(page, &m, r->id, report_run_verdict(r));
        for (const alert_place *p = m.places.items; p < m.places.items + m.places.count; p++)
            put_verdict(page, &m, p->name, p->verdict);
        for (int rank = 1; rank < a->levels->band_count; rank++)
            fputs(urgency_of(&m, rank), page);
    }
    free(m.places.items);
    tsu_status status = page ? page_close(page, &text, err) : tsu_no_memory(err);
    if (status == TSU_OK) {
        *out = digest_brief(text.data, text.size);
        free(text.data);
    }
    return status;
}
