#include "api/products/atom.h"

#include <math.h>

#include "api/products/xml_text.h"
#include "scenarios/event/iso_time.h"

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

void atom_add(FILE *out, const alert *a, int issued, int rank, double updated_s)
{
    const phrasebook *book = a->centre->books;
    const event *e = a->event;
    const sentence mode = wording_mode(book, e->mode),
                   number = issued ? sentence_of("/issued/%d", issued) : (sentence){""};
    fputs("  <entry>\n", out);
    xml_put_element(
        out, 2, "id",
        sentence_of("urn:tsunamid:%s:%s:%d:%.0f", a->levels->sender, e->id, rank, floor(updated_s))
            .text);
    xml_put_element(out, 2, "title",
                    sentence_of("%s%s%s: %s", mode.text, *mode.text ? " " : "", e->id,
                                wording_label(book, a->levels, rank).text)
                        .text);
    xml_put_element(out, 2, "updated", iso_time_format(floor(updated_s)).text);
    fputs("    <link type=\"application/cap+xml\" href=\"", out);
    xml_put_escaped(out, sentence_of("/v1/events/%s%s/cap.xml", e->id, number.text).text);
    fputs("\"/>\n  </entry>\n", out);
}

void atom_end(FILE *out)
{
    fputs("</feed>\n", out);
}
