/* A plain-text bulletin, in the order that the Pacific centre's readers know: the earthquake, the
 * threat, what to do, then arrivals region by region. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/products/page.h"
#include "api/products/places.h"
#include "api/products/typeset.h"
#include "api/products/wording.h"

enum { NAME_WIDTH = 21, MOST_CALM_AREAS = 20 /* that are listed by name */ };

static const char RULE[] = "--------------------------------------------------------------------";

static void put_banner(FILE *out, event_mode mode)
{
    const char *word = wording_mode(mode);
    if (*word)
        fprintf(out, "**** %s **** %s **** %s **** %s ****\n", word, word, word, word);
}

static double issued_s(const alert *a)
{
    double latest_s = a->cancelled ? a->cancelled_s : a->received_s;
    for (size_t i = 0; i < a->run_count; i++)
        latest_s = fmax(latest_s, wording_results_s(&a->runs[i]));
    return latest_s;
}

static void put_opening(FILE *out, const alert *a)
{
    int rank = alert_rank(a);
    fprintf(out, "TSUNAMI MESSAGE NUMBER %d (DRAFT)\n%s\n%s\n\n",
            a->cancelled ? a->cancelled_revision : a->revision, a->levels->centre,
            wording_time("%H:%M UTC %a %d %b %Y", issued_s(a)).text);
    fprintf(out, "...%s...\n\n",
            a->cancelled        ? "TSUNAMI MESSAGE CANCELLED"
            : a->run_count == 0 ? "NO TSUNAMI FORECAST HAS BEEN MADE"
            : rank > 0          ? "TSUNAMI THREAT MESSAGE"
            : rank == 0         ? "TSUNAMI INFORMATION STATEMENT"
                                : "TSUNAMI THREAT NOT DETERMINED");
    type_wrapped(out, "", wording_rehearsal(a->event->mode).text);
    type_wrapped(out, "", wording_superseded(a).text);
    type_wrapped(out, "", WORDING_DRAFT);
    type_heading(out, "EVENT");
    type_item(out, wording_event(a->event).text);
    type_item(out, sentence_of("It is revision %d of %s.", a->revision, a->event->id).text);
}

/* Adds a name to the list under a level, which its first name opens. */
static void add_place(paragraph *list, FILE *out, const char *name)
{
    if (!list->out)
        *list = type_begin(out, "      ");
    sentence entry = sentence_of("%s...", name);
    type_unbroken(list, entry.text, strlen(entry.text));
}

static bool is_listed(const alert_place *p, const report *r, int rank)
{
    return p->section == r && p->verdict.rank == rank && place_is_forecast(p);
}

static sentence listed_name(const alert_place *p)
{
    return sentence_of("%s%s%s", p->zone ? "Zone " : "", p->name,
                       p->verdict.revision ? " (earlier)" : "");
}

static void put_level(FILE *out, const alert *a, const place_list *all, const report *r, int rank)
{
    const alert_place *end = all->items + all->count;
    size_t places = 0;
    for (const alert_place *p = all->items; p < end; p++)
        places += is_listed(p, r, rank);
    if (places == 0 && rank != report_run_verdict(r).rank)
        return;

    /* PTWC's bands have no names but their heights, which the sentence gives. */
    bool named = rank <= 0 || strcmp(r->levels->name, "ptwc") != 0;
    type_item(out, sentence_of("%s%s%s", named ? level_band_at(r->levels, rank)->label : "",
                               named ? ". " : "", wording_threat(r->levels, rank).text)
                       .text);
    size_t areas = 0;
    for (const alert_place *p = all->items; p < end; p++)
        areas += p->area && is_listed(p, r, rank);
    bool in_sum = rank <= 0 && areas > MOST_CALM_AREAS;
    paragraph list = {0};
    for (const alert_place *p = all->items; p < end; p++)
        if (is_listed(p, r, rank) && !(in_sum && p->area && !(rank < 0 && r->complete)))
            add_place(&list, out, listed_name(p).text);
    if (in_sum && !(rank < 0 && r->complete))
        add_place(&list, out,
                  sentence_of("All the %zu other areas of %s", areas, r->region_name).text);
    if (places == 0)
        add_place(&list, out,
                  rank > 0           ? "Some coasts away from the forecast points"
                  : a->run_count > 1 ? "Coasts that no other region's forecast names"
                                     : "All coasts");
    fputs("\n\n", out);
}

static void put_not_forecast(FILE *out, const place_list *all)
{
    paragraph list = {0};
    for (const alert_place *p = all->items; p < all->items + all->count; p++) {
        if (place_is_forecast(p))
            continue;
        if (!list.out)
            type_item(
                out,
                "NOT FORECAST. No mesh holds the water at these places. This is NOT an all-clear.");
        add_place(&list, out, p->name);
    }
    fputs(list.out ? "\n\n" : "", out);
}

static void put_flooding(FILE *out, const report *r)
{
    bool any_resolved = false;
    for (size_t i = 0; i < r->zone_count; i++) {
        const zone_result *z = &r->zones[i];
        any_resolved |= z->resolved;
        if (z->resolved && z->flooded_km2 > 0)
            type_item(out,
                      sentence_of("Flooding of %.3g square km is forecast in %s from %s, up to "
                                  "%.1f m deep, with a run-up of %.1f m.",
                                  z->flooded_km2, z->name,
                                  wording_time("%H:%M UTC", r->origin_s + z->arrival_s).text,
                                  z->max_depth_m, z->max_runup_m)
                          .text);
    }
    if (r->whole && !r->whole->resolved)
        type_item(out, any_resolved
                           ? "Outside its detailed zones, the forecast cannot show flooding."
                           : "The forecast is too coarse to show flooding on land.");
}

static void put_threat(FILE *out, const alert *a, const place_list *all, const report *r)
{
    type_heading(out, sentence_of("TSUNAMI THREAT FORECAST: %s", r->region_name).text);
    type_item(out, wording_earlier(a, r).text);
    type_item(out, wording_doubt(r).text);
    for (int rank = r->levels->band_count - 1; rank > 0; rank--)
        put_level(out, a, all, r, rank);
    put_level(out, a, all, r, LEVEL_UNDETERMINED);
    put_level(out, a, all, r, 0);
    put_flooding(out, r);
}

static const char *caveat_mark(verdict v)
{
    return v.revision ? " <" : v.from_outlook ? " Q" : v.doubt ? " +" : "";
}

/* Only where it could be a threat; rounded outwards. */
static void put_range(FILE *out, const alert_place *p)
{
    const float *quantile_m = place_range(p)->quantile_m;
    if (quantile_m[RANGE_HIGH] >= p->run->levels->bands[1].from_m)
        fprintf(out, "%72s\n",
                sentence_of("could be %.1f to %.1f m", floor(10.0 * quantile_m[RANGE_LOW]) / 10,
                            ceil(10.0 * quantile_m[RANGE_HIGH]) / 10)
                    .text);
}

static void put_arrival(FILE *out, const alert_place *place)
{
    const point_result *p = place->point;
    verdict v = place->verdict;
    int padding = NAME_WIDTH - type_width(p->point.name, strlen(p->point.name));
    fprintf(out, "    %s%s%*s", p->point.name, padding < 0 ? "\n" : "",
            padding < 0 ? 4 + NAME_WIDTH : padding, "");
    fprintf(out, " %4.1f%c %5.1f%c  %s%c ", fabs(p->point.at.y), p->point.at.y < 0 ? 'S' : 'N',
            fabs(p->point.at.x), p->point.at.x < 0 ? 'W' : 'E',
            p->arrival_s == 0 ? "IMMEDIATE   " : wording_time("%H:%M %d %b", place->arrival_s).text,
            isnan(p->arrival_s) ? 'R' : ' ');
    if (isnan(p->max_height_s) || v.rank <= 0 ||
        v.from_outlook) /* the crest of a ripple would mislead */
        fputs("  -   ", out);
    else
        fprintf(out, "%s ", wording_time("%H:%M", place->run->origin_s + p->max_height_s).text);
    double height_m = place_height_m(place);
    if (v.rank == LEVEL_UNDETERMINED)
        fputs("undetermined\n", out);
    else if (isnan(height_m))
        fputs("dry\n", out);
    else
        fprintf(out, "%5.2f m%s%s\n", trunc(100 * height_m) / 100, /* never up into the next band */
                isfinite(p->coastal_height_m) && !p->resolved ? " E" : "", caveat_mark(v));
    put_range(out, place);
}

static void put_area(FILE *out, const alert_place *p)
{
    enum { WIDTH = NAME_WIDTH + 14 };
    int padding = WIDTH - type_width(p->name, strlen(p->name));
    fprintf(out, "    %s%s%*s %s %13.2f m%s%s\n", p->name, padding < 0 ? "\n" : "",
            padding < 0 ? 4 + WIDTH : padding, "",
            p->area->arrival_s == 0 ? "IMMEDIATE   "
            : isnan(p->arrival_s)   ? "not known   "
                                    : wording_time("%H:%M %d %b", p->arrival_s).text,
            trunc(100 * place_height_m(p)) / 100, p->area->resolved ? "" : " E",
            caveat_mark(p->verdict));
    put_range(out, p);
}

static void put_threatened_areas(FILE *out, const place_list *sorted, const report *r)
{
    size_t count = 0;
    for (const alert_place *p = sorted->items; p < sorted->items + sorted->count; p++) {
        if (p->section != r || !p->area || p->verdict.rank <= 0)
            continue;
        if (count++ == 0)
            fprintf(out, "    %-*s ETA (UTC)            HEIGHT\n    %s\n", NAME_WIDTH + 14, "AREA",
                    RULE);
        put_area(out, p);
    }
    fputs(count ? "\n" : "", out);
}

static int by_arrival(const void *first, const void *second)
{
    const alert_place *a = first, *b = second;
    double first_s = fmin(a->arrival_s, INFINITY), second_s = fmin(b->arrival_s, INFINITY);
    if (first_s != second_s)
        return first_s < second_s ? -1 : 1;
    return strcmp(a->name, b->name);
}

static void put_arrivals(FILE *out, const place_list *sorted, const report *r)
{
    fprintf(out, "    REGION %s\n", r->region_name);
    put_threatened_areas(out, sorted, r);
    size_t count = 0;
    for (const alert_place *p = sorted->items; p < sorted->items + sorted->count; p++) {
        if (p->section != r || !p->point || isnan(p->arrival_s))
            continue;
        if (count++ == 0)
            fprintf(out, "    %-*s COORDINATES   ETA (UTC)     HIGHEST WAVE\n    %s\n", NAME_WIDTH,
                    "LOCATION", RULE);
        put_arrival(out, p);
    }
    fputs(count ? "\n" : "    No arrival time is known at any forecast point.\n\n", out);
}

static void put_observations(FILE *out, const alert *a)
{
    size_t listed = 0;
    for (const report *r = a->runs; r < a->runs + a->run_count; r++)
        for (const gauge_reading *g = r->readings; g < r->readings + r->reading_count; g++) {
            if (listed++ == 0)
                type_heading(out, "OBSERVED AT TIDE GAUGES SO FAR");
            fprintf(out, "    %-*s %5.2f m  (%s)\n", NAME_WIDTH, g->station, g->height_m,
                    r->region_name);
        }
    fputs(listed ? "\n" : "", out);
}

static void put_forecast(FILE *out, const alert *a, place_list *all)
{
    if (a->no_forecast) {
        type_heading(out, "EVALUATION");
        type_item(out, a->no_forecast);
    }
    for (size_t i = 0; i < a->run_count; i++)
        put_threat(out, a, all, &a->runs[i]);
    put_not_forecast(out, all);
    type_item(out, "Coasts beyond the regions named here are not covered by this message.");

    type_heading(out, "RECOMMENDED ACTIONS");
    type_item(out, wording_action(alert_rank(a)));
    type_item(out, WORDING_WAVES);

    put_observations(out, a);
    type_heading(out, "ESTIMATED TIMES OF ARRIVAL");
    if (all->count)
        qsort(all->items, all->count, sizeof *all->items, by_arrival);
    for (size_t i = 0; i < a->run_count; i++)
        put_arrivals(out, all, &a->runs[i]);
    fputs("    The ETA is when the first wave begins. The time and the height of\n"
          "    the HIGHEST WAVE are those of one wave. Earlier waves may be\n"
          "    nearly as high.\n\n"
          "    R  by ray theory; the modelled sea has not moved there\n"
          "    E  estimated from offshore; often out by a factor of two, so its\n"
          "       level leans to the safe side\n"
          "    +  at least; later waves may be higher\n"
          "    Q  a quick first estimate; the full forecast may change it\n"
          "    <  from an earlier revision, until the new forecast can tell\n\n"
          "    One wave in twenty is higher than it \"could be\", and one is lower.\n\n",
          out);

    for (size_t i = 0; i < a->run_count; i++) {
        const forecast_source *source = a->runs[i].source;
        if (source && source->assumption_count)
            type_heading(out, sentence_of("ASSUMPTIONS: %s", a->runs[i].region_name).text);
        for (size_t k = 0; source && k < source->assumption_count; k++)
            type_item(out, source->assumptions[k]);
    }
}

tsu_status product_bulletin(const alert *a, file_bytes *out, tsu_error *err)
{
    place_list places;
    FILE *page = places_of_alert(a, &places, err) == TSU_OK ? page_open(out) : NULL;
    if (!page) {
        free(places.items);
        return tsu_no_memory(err);
    }

    put_banner(page, a->event->mode);
    put_opening(page, a);
    if (a->cancelled) {
        type_heading(page, "CANCELLATION");
        type_item(page, "The earlier messages about this event are cancelled.");
        type_item(page, a->cancelled);
    } else if (a->run_count == 0) {
        type_heading(page, "EVALUATION");
        type_item(page, a->no_forecast);
        type_item(page, "That no forecast was made does not show that there is no threat.");
    } else {
        put_forecast(page, a, &places);
    }
    type_wrapped(page, "", wording_rehearsal(a->event->mode).text);
    fputs("END OF DRAFT\n", page);
    put_banner(page, a->event->mode);
    free(places.items);
    return page_close(page, out, err);
}
