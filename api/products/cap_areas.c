/* Where a CAP message applies. */
#include <string.h>

#include "api/products/cap.h"
#include "api/products/geojson.h"
#include "api/products/places.h"
#include "api/products/xml_text.h"

/* The stretch of coast that a point's forecast speaks for. */
static const double POINT_RADIUS_KM = 10, RESOLVED_RADIUS_KM = 2;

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

static void put_place(FILE *out, const phrasebook *book, const alert_place *p)
{
    open_area(out,
              place_is_forecast(p) ? p->name : say(book, "not_forecast", "name", p->name).text);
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

void cap_put_region(FILE *out, const phrasebook *book, const report *r, const char *phrase)
{
    open_area(out, say(book, phrase, "region", r->region_name).text);
    put_box(out, r->region->whole.bounds);
    fputs("    </area>\n", out);
}

/* A centre with coasts of its own never names a whole region, which holds those of others. */
void cap_put_places(FILE *out, const phrasebook *book, const alert *a, int rank)
{
    size_t count = 0;
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        if (p->ours && (p->verdict.rank == rank || a->cancelled)) {
            put_place(out, book, p);
            count++;
        }
    if (count == 0 && centre_has_responsibility(a->centre)) {
        open_area(out, say(book, "cap.coasts", "region", a->levels->centre).text);
        fputs("    </area>\n", out);
        return;
    }
    for (const report *r = a->runs; count == 0 && r < a->runs + a->run_count; r++)
        if (report_run_verdict(r).rank == rank || rank != a->forecast_rank)
            cap_put_region(out, book, r, rank > 0 ? "cap.some_coasts" : "cap.coasts");
}
