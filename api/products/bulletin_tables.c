/* The bulletin's tables: what has been observed, and when the wave will come. */
#include <stdlib.h>
#include <string.h>

#include "api/products/bulletin.h"
#include "api/products/places.h"
#include "api/products/typeset.h"

enum { NAME_WIDTH = 21, POSITION_WIDTH = 14, ETA_WIDTH = 14, LINE_WIDTH = 72 };
enum { ETA_COLUMN = 4 + NAME_WIDTH + 1 + POSITION_WIDTH };

static const char RULE[] = "--------------------------------------------------------------------";

/* A name that is too long has a line to itself. */
static void put_name(FILE *out, const char *name, int width)
{
    const int padding = width - type_width(name, strlen(name));
    fprintf(out, "    %s%s%*s ", name, padding < 0 ? "\n" : "", padding < 0 ? 4 + width : padding,
            "");
}

static void put_right(FILE *out, const char *text, int width)
{
    const int padding = width - type_width(text, strlen(text));
    fprintf(out, "%*s%s\n", padding > 0 ? padding : 0, "", text);
}

static sentence eta_of(const phrasebook *book, const alert_place *p, bool immediate)
{
    return immediate             ? say(book, "table.immediate")
           : isnan(p->arrival_s) ? say(book, "table.unknown")
                                 : wording_time(say(book, "time.table").text, p->arrival_s);
}

/* Ends a row with its height. Under it come the local time, and the range where that could be a
 * threat, rounded outwards. */
static void end_row(FILE *out, const phrasebook *book, const alert_place *p, bool estimated,
                    bool immediate)
{
    const verdict v = p->verdict;
    const double height_m = place_height_m(p);
    if (p->forecast_rank == LEVEL_UNDETERMINED || isnan(height_m))
        fprintf(out, "%s\n",
                say(book, p->forecast_rank < 0 ? "table.undetermined" : "table.dry").text);
    else
        fprintf(out, "%5.2f m%s%s\n", wording_height_m(height_m), estimated ? " E" : "",
                v.revision       ? " <"
                : v.from_outlook ? " Q"
                : v.doubt        ? " +"
                                 : "");
    const sentence local = wording_local_time(book, immediate ? NAN : p->arrival_s);
    if (*local.text)
        fprintf(out, "%*s%s\n", ETA_COLUMN, "", local.text);
    const float *quantile_m = place_range(p)->quantile_m;
    if (quantile_m[RANGE_HIGH] >= p->run->levels->bands[1].from_m)
        put_right(out,
                  say(book, "table.range", "low",
                      sentence_of("%.1f", floor(10.0 * quantile_m[RANGE_LOW]) / 10).text, "high",
                      sentence_of("%.1f", ceil(10.0 * quantile_m[RANGE_HIGH]) / 10).text)
                      .text,
                  LINE_WIDTH);
}

static void put_point(FILE *out, const phrasebook *book, const alert_place *place)
{
    const point_result *p = place->point;
    put_name(out, p->point.name, NAME_WIDTH);
    fprintf(out, "%4.1f%c %5.1f%c  ", fabs(p->point.at.y), p->point.at.y < 0 ? 'S' : 'N',
            fabs(p->point.at.x), p->point.at.x < 0 ? 'W' : 'E');
    type_cell(out, eta_of(book, place, p->arrival_s == 0).text, ETA_WIDTH - 2);
    /* The crest of a ripple would mislead, and so would the model's beside another height. */
    const bool timed = !isnan(p->max_height_s) && place->forecast_rank > 0 &&
                       place_height_m(place) == report_point_height_m(p);
    fprintf(out, "%c %s ", isnan(p->arrival_s) ? 'R' : ' ',
            timed ? wording_time("%H:%M", place->run->origin_s + p->max_height_s).text : "  -  ");
    end_row(out, book, place, isfinite(p->coastal_height_m) && !p->resolved, p->arrival_s == 0);
}

static void put_area(FILE *out, const phrasebook *book, const alert_place *p)
{
    put_name(out, p->name, NAME_WIDTH + POSITION_WIDTH);
    type_cell(out, eta_of(book, p, p->area->arrival_s == 0).text, ETA_WIDTH + 7);
    end_row(out, book, p, !p->area->resolved, p->area->arrival_s == 0);
}

static void put_headings(FILE *out, const phrasebook *book, bool of_areas)
{
    put_name(out, say(book, of_areas ? "table.area" : "table.location").text, NAME_WIDTH);
    type_cell(out, say(book, of_areas ? "" : "table.coordinates").text, POSITION_WIDTH);
    type_cell(out, say(book, "table.eta").text, ETA_WIDTH + 7 * of_areas);
    fprintf(out, "%s\n    %s\n", say(book, of_areas ? "table.height" : "table.highest").text, RULE);
}

/* Areas under threat, or points with an arrival. False if there are none. */
static bool put_table(FILE *out, const phrasebook *book, const place_list *sorted, const report *r,
                      bool of_areas)
{
    size_t count = 0;
    for (const alert_place *p = sorted->items; p < sorted->items + sorted->count; p++) {
        if (!p->ours || p->section != r ||
            !(of_areas ? p->area && p->verdict.rank > 0 : p->point && !isnan(p->arrival_s)))
            continue;
        if (count++ == 0)
            put_headings(out, book, of_areas);
        (of_areas ? put_area : put_point)(out, book, p);
    }
    fputs(count ? "\n" : "", out);
    return count;
}

static int by_arrival(const void *first, const void *second)
{
    const alert_place *a = first, *b = second;
    double first_s = fmin(a->arrival_s, INFINITY), second_s = fmin(b->arrival_s, INFINITY);
    if (first_s != second_s)
        return first_s < second_s ? -1 : 1;
    return strcmp(a->name, b->name);
}

static void put_key(FILE *out, const phrasebook *book)
{
    static const char *const MARKS[][2] = {{"    R  ", "key.ray"},
                                           {"    E  ", "key.estimated"},
                                           {"    +  ", "key.at_least"},
                                           {"    Q  ", "key.quick"},
                                           {"    <  ", "key.earlier"}};
    type_wrapped(out, "    ", say(book, "key").text);
    for (size_t k = 0; k < sizeof MARKS / sizeof *MARKS; k++)
        type_lines(out, MARKS[k][0], say(book, MARKS[k][1]).text);
    fputc('\n', out);
    type_wrapped(out, "    ", say(book, "key.range").text);
}

bool bulletin_put_arrivals(FILE *out, const bulletin *b)
{
    const alert *a = b->alert;
    place_list sorted = {.items = calloc(a->places.count + 1, sizeof *sorted.items)};
    if (!sorted.items)
        return false;
    for (; sorted.count < a->places.count; sorted.count++)
        sorted.items[sorted.count] = a->places.items[sorted.count];
    qsort(sorted.items, sorted.count, sizeof *sorted.items, by_arrival);
    type_heading(out, say(b->book, "heading.arrivals").text);
    for (const report *r = a->runs; r < a->runs + a->run_count; r++) {
        fprintf(out, "    %s\n", say(b->book, "table.region", "region", r->region_name).text);
        put_table(out, b->book, &sorted, r, true);
        if (!put_table(out, b->book, &sorted, r, false))
            type_wrapped(out, "    ", say(b->book, "table.empty").text);
    }
    put_key(out, b->book);
    free(sorted.items);
    return true;
}

void bulletin_put_observations(FILE *out, const bulletin *b)
{
    size_t listed = 0;
    for (const sighting *s = b->sightings; s < b->sightings + b->sighting_count; s++) {
        if (!sighting_shows_wave(s))
            continue;
        if (listed++ == 0)
            type_heading(out, say(b->book, "heading.observed").text);
        put_name(out, s->station.id, NAME_WIDTH);
        fprintf(out, "%s\n",
                say(b->book, s->station.kind == POINT_BUOY ? "observed.buoy" : "observed.gauge",
                    "height", sentence_of("%5.2f", wording_height_m(s->max_height_m)).text)
                    .text);
    }
    fputs(listed ? "\n" : "", out);
}
