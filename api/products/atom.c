#include "api/products/atom.h"

#include <math.h>

#include "api/products/xml_text.h"
#include "scenarios/event/iso_time.h"

static const double LASTING_S = 12 * 3600; /* after the forecast's end, as in CAP's expires */

void atom_begin(FILE *out, const level_scheme *levels, double now_s)
{
    fputs(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<feed xmlns=\"http://www.w3.org/2005/Atom\">\n"
        "  <link rel=\"self\" href=\"/v1/alerts.atom\"/>\n",
        out);
    xml_put_element(out, 1, "id", sentence_of("urn:tsunamid:%s:alerts", levels->sender).text);
    xml_put_element(out, 1, "title", sentence_of("Tsunami alerts of %s", levels->centre).text);
    xml_put_element(out, 1, "updated", iso_time_format(floor(now_s)).text);
    fputs("  <author>\n", out);
    xml_put_element(out, 2, "name", levels->centre);
    fputs("  </author>\n", out);
}

void atom_add(FILE *out, const alert *a, double now_s)
{
    for (const report *r = a->runs; !a->cancelled && r < a->runs + a->run_count; r++) {
        const level_band *band = level_band_at(a->levels, report_run_verdict(r).rank);
        const double changed_s = isnan(r->ended_s) ? now_s : r->ended_s;
        if (band == a->levels->bands ||
            now_s > fmax(changed_s, r->origin_s + r->summary.duration_s) + LASTING_S)
            continue;
        fputs("  <entry>\n", out);
        xml_put_element(
            out, 2, "id",
            sentence_of("urn:tsunamid:%s:run:%s:%s", a->levels->sender, r->id, band->name).text);
        xml_put_element(out, 2, "title",
                        sentence_of("%s%s%s: %s, %s",
                                    r->mode == EVENT_ACTUAL ? "" : event_mode_name(r->mode),
                                    r->mode == EVENT_ACTUAL ? "" : " ", a->event->id, band->label,
                                    r->region_name)
                            .text);
        xml_put_element(out, 2, "updated", iso_time_format(floor(changed_s)).text);
        fprintf(
            out,
            "    <link type=\"application/cap+xml\" href=\"/v1/runs/%s/cap.xml\"/>\n  </entry>\n",
            r->id);
    }
}

void atom_end(FILE *out)
{
    fputs("</feed>\n", out);
}
