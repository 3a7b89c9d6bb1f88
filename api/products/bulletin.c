/* A plain-text bulletin, in the order that the Pacific centre's readers know: the earthquake, the
 * threat, what to do, then arrivals region by region. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/products/page.h"
#include "api/products/wording.h"

enum { LINE_WIDTH = 72, NAME_WIDTH = 21 };

static int count_characters(const char *text, size_t size)
{
    int count = 0;
    for (size_t i = 0; i < size; i++)
        count += (text[i] & 0xc0) != 0x80;
    return count;
}

/* Fills lines with words, indenting the later ones as far as the first's lead. */
typedef struct {
    FILE *out;
    int indent, column;
} paragraph;

static paragraph begin_paragraph(FILE *out, const char *lead)
{
    fputs(lead, out);
    return (paragraph){out, (int)strlen(lead), (int)strlen(lead)};
}

static void add_unbroken(paragraph *p, const char *text, size_t size)
{
    int width = count_characters(text, size);
    if (p->column > p->indent && p->column + 1 + width > LINE_WIDTH) {
        fprintf(p->out, "\n%*s", p->indent, "");
        p->column = p->indent;
    }
    bool spaced = p->column > p->indent;
    fprintf(p->out, "%s%.*s", spaced ? " " : "", (int)size, text);
    p->column += spaced + width;
}

static void put_wrapped(FILE *out, const char *lead, const char *text)
{
    if (!*text)
        return;
    paragraph p = begin_paragraph(out, lead);
    while (*(text += strspn(text, " "))) {
        size_t size = strcspn(text, " ");
        add_unbroken(&p, text, size);
        text += size;
    }
    fputs("\n\n", out);
}

static void put_item(FILE *out, const char *text)
{
    put_wrapped(out, "  * ", text);
}

static void put_heading(FILE *out, const char *title)
{
    fprintf(out, "\n%s\n", title);
    for (size_t i = strlen(title); i > 0; i--)
        fputc('-', out);
    fputs("\n\n", out);
}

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

/* The highest threat; short of one, undetermined unless every region is clear. */
static int overall_rank(const alert *a)
{
    int highest = 0;
    bool open = a->run_count == 0;
    for (size_t i = 0; i < a->run_count; i++) {
        int rank = report_run_verdict(&a->runs[i]).rank;
        highest = rank > highest ? rank : highest;
        open |= rank == LEVEL_UNDETERMINED;
    }
    return highest == 0 && open ? LEVEL_UNDETERMINED : highest;
}

static void put_opening(FILE *out, const alert *a)
{
    int rank = overall_rank(a);
    fprintf(out, "TSUNAMI MESSAGE NUMBER %d (DRAFT)\n%s\n%s\n\n",
            a->cancelled ? a->cancelled_revision : a->revision, a->levels->centre,
            wording_time("%H:%M UTC %a %d %b %Y", issued_s(a)).text);
    fprintf(out, "...%s...\n\n",
            a->cancelled        ? "TSUNAMI MESSAGE CANCELLED"
            : a->run_count == 0 ? "NO TSUNAMI FORECAST HAS BEEN MADE"
            : rank > 0          ? "TSUNAMI THREAT MESSAGE"
            : rank == 0         ? "TSUNAMI INFORMATION STATEMENT"
                                : "TSUNAMI THREAT NOT DETERMINED");
    put_wrapped(out, "", wording_rehearsal(a->event->mode).text);
    put_wrapped(out, "", wording_superseded(a).text);
    put_wrapped(out, "", WORDING_DRAFT);
    put_heading(out, "EVENT");
    put_item(out, wording_event(a->event).text);
    put_item(out, sentence_of("It is revision %d of %s.", a->revision, a->event->id).text);
}

/* Adds a name to the list under a level, which its first name opens. */
static void add_place(paragraph *list, FILE *out, const char *name)
{
    if (!list->out)
        *list = begin_paragraph(out, "      ");
    sentence entry = sentence_of("%s...", name);
    add_unbroken(list, entry.text, strlen(entry.text));
}

static void put_level(FILE *out, const report *r, int rank)
{
    size_t places = 0;
    for (size_t i = 0; i < r->point_count; i++)
        places +=
            wording_mentions(&r->points[i]) && report_point_verdict(r, &r->points[i]).rank == rank;
    for (size_t i = 0; i + 1 < r->zone_count; i++)
        places += report_zone_verdict(r, &r->zones[i]).rank == rank;
    if (places == 0 && rank != report_run_verdict(r).rank)
        return;

    /* PTWC's bands have no names but their heights, which the sentence gives. */
    bool named = rank <= 0 || strcmp(r->levels->name, "ptwc") != 0;
    put_item(out, sentence_of("%s%s%s", named ? level_band_at(r->levels, rank)->label : "",
                              named ? ". " : "", wording_threat(r->levels, rank).text)
                      .text);
    paragraph list = {0};
    for (size_t i = 0; i < r->point_count; i++)
        if (wording_mentions(&r->points[i]) && report_point_verdict(r, &r->points[i]).rank == rank)
            add_place(&list, out, r->points[i].point.name);
    for (size_t i = 0; i + 1 < r->zone_count; i++)
        if (report_zone_verdict(r, &r->zones[i]).rank == rank)
            add_place(&list, out, sentence_of("Zone %s", r->zones[i].name).text);
    if (places == 0)
        add_place(&list, out,
                  rank > 0 ? "Some coasts away from the forecast points" : "All coasts");
    fputs("\n\n", out);
}

static void put_flooding(FILE *out, const report *r)
{
    bool any_resolved = false;
    for (size_t i = 0; i < r->zone_count; i++) {
        const zone_result *z = &r->zones[i];
        any_resolved |= z->resolved;
        if (z->resolved && z->flooded_km2 > 0)
            put_item(out, sentence_of("Flooding of %.3g square km is forecast in %s from %s, up to "
                                      "%.1f m deep, with a run-up of %.1f m.",
                                      z->flooded_km2, z->name,
                                      wording_time("%H:%M UTC", r->origin_s + z->arrival_s).text,
                                      z->max_depth_m, z->max_runup_m)
                              .text);
    }
    if (r->whole && !r->whole->resolved)
        put_item(out, any_resolved
                          ? "Outside its detailed zones, the forecast cannot show flooding."
                          : "The forecast is too coarse to show flooding on land.");
}

static void put_threat(FILE *out, const report *r)
{
    put_heading(out, sentence_of("TSUNAMI THREAT FORECAST: %s", r->region_name).text);
    put_item(out, wording_doubt(r).text);
    for (int rank = r->levels->band_count - 1; rank > 0; rank--)
        put_level(out, r, rank);
    put_level(out, r, LEVEL_UNDETERMINED);
    put_level(out, r, 0);
    put_flooding(out, r);
}

static void put_arrival(FILE *out, const report *r, const point_result *p)
{
    verdict v = report_point_verdict(r, p);
    int padding = NAME_WIDTH - count_characters(p->point.name, strlen(p->point.name));
    fprintf(out, "    %s%s%*s", p->point.name, padding < 0 ? "\n" : "",
            padding < 0 ? 4 + NAME_WIDTH : padding, "");
    fprintf(out, " %4.1f%c %5.1f%c  %s%c ", fabs(p->point.at.y), p->point.at.y < 0 ? 'S' : 'N',
            fabs(p->point.at.x), p->point.at.x < 0 ? 'W' : 'E',
            wording_time("%H:%M %d %b", r->origin_s + wording_arrival_s(p)).text,
            isnan(p->arrival_s) ? 'R' : ' ');
    if (isnan(p->first_peak_s) || v.rank <= 0) /* the crest of a ripple would mislead */
        fputs("  -   ", out);
    else
        fprintf(out, "%s ", wording_time("%H:%M", r->origin_s + p->first_peak_s).text);
    double height_m = report_point_height_m(p);
    if (v.rank == LEVEL_UNDETERMINED)
        fputs("undetermined\n", out);
    else if (isnan(height_m))
        fputs("dry\n", out);
    else
        fprintf(out, "%5.2f m%s%s\n", trunc(100 * height_m) / 100, /* never up into the next band */
                isfinite(p->coastal_height_m) && !p->resolved ? " E" : "", v.doubt ? " +" : "");
}

static int by_arrival(const void *a, const void *b)
{
    double first_s = wording_arrival_s(a), second_s = wording_arrival_s(b);
    if (first_s != second_s)
        return first_s < second_s ? -1 : 1;
    return strcmp(((const point_result *)a)->point.id, ((const point_result *)b)->point.id);
}

/* sorted has room for the run's points. */
static void put_arrivals(FILE *out, const report *r, point_result *sorted)
{
    size_t count = 0;
    for (size_t i = 0; i < r->point_count; i++)
        if (wording_mentions(&r->points[i]) && isfinite(wording_arrival_s(&r->points[i])))
            sorted[count++] = r->points[i];
    qsort(sorted, count, sizeof *sorted, by_arrival);

    fprintf(out, "    REGION %s\n", r->region_name);
    if (count == 0)
        fputs("    No arrival time is known at any forecast point.\n", out);
    else
        fprintf(out, "    %-*s COORDINATES   ETA (UTC)     CREST HEIGHT\n    %s\n", NAME_WIDTH,
                "LOCATION", "--------------------------------------------------------------------");
    for (size_t i = 0; i < count; i++)
        put_arrival(out, r, &sorted[i]);
    fputc('\n', out);
}

static void put_forecast(FILE *out, const alert *a, point_result *scratch)
{
    for (size_t i = 0; i < a->run_count; i++)
        put_threat(out, &a->runs[i]);
    put_item(out, "Coasts beyond the regions named here are not covered by this message.");

    put_heading(out, "RECOMMENDED ACTIONS");
    put_item(out, wording_action(overall_rank(a)));
    put_item(out, WORDING_WAVES);

    put_heading(out, "ESTIMATED TIMES OF ARRIVAL");
    for (size_t i = 0; i < a->run_count; i++)
        put_arrivals(out, &a->runs[i], scratch);
    fputs("    The ETA is when the sea first moves. CREST is the first main\n"
          "    crest, which may come much sooner where the height is marked E.\n\n"
          "    R  by ray theory; the modelled sea has not moved there\n"
          "    E  estimated at the shore from deeper water, by Green's law\n"
          "    +  at least; later waves may be higher\n\n",
          out);

    for (size_t i = 0; i < a->run_count; i++) {
        const forecast_source *source = a->runs[i].source;
        if (source && source->assumption_count)
            put_heading(out, sentence_of("ASSUMPTIONS: %s", a->runs[i].region_name).text);
        for (size_t k = 0; source && k < source->assumption_count; k++)
            put_item(out, source->assumptions[k]);
    }
}

tsu_status product_bulletin(const alert *a, file_bytes *out, tsu_error *err)
{
    size_t most_points = 1;
    for (size_t i = 0; i < a->run_count; i++)
        if (a->runs[i].point_count > most_points)
            most_points = a->runs[i].point_count;
    point_result *scratch = calloc(most_points, sizeof *scratch);
    FILE *page = scratch ? page_open(out) : NULL;
    if (!page) {
        free(scratch);
        return tsu_no_memory(err);
    }

    put_banner(page, a->event->mode);
    put_opening(page, a);
    if (a->cancelled) {
        put_heading(page, "CANCELLATION");
        put_item(page, "The earlier messages about this event are cancelled.");
        put_item(page, a->cancelled);
    } else if (a->run_count == 0) {
        put_heading(page, "EVALUATION");
        put_item(page, a->no_forecast);
        put_item(page, "That no forecast was made does not show that there is no threat.");
    } else {
        put_forecast(page, a, scratch);
    }
    put_wrapped(page, "", wording_rehearsal(a->event->mode).text);
    fputs("END OF DRAFT\n", page);
    put_banner(page, a->event->mode);
    free(scratch);
    return page_close(page, out, err);
}
