/* A hindcast's plots, as SVG. */
#include <math.h>
#include <stdlib.h>

#include "api/products/page.h"
#include "api/products/score.h"
#include "api/products/wording.h"

enum { SIDE = 400, LEFT = 64, TOP = 40, BELOW = 56, PANEL = LEFT + SIDE + 24 };

static const char NEAR_COLOUR[] = "#d55e00", FAR_COLOUR[] = "#0072b2";

/* A square panel, with one range on both axes. */
typedef struct {
    FILE *out;
    int index;
    double low, high;
    bool logarithmic;
} panel;

static double share_of(const panel *p, double value)
{
    value = fmax(p->low, fmin(p->high, value));
    return p->logarithmic ? log(value / p->low) / log(p->high / p->low)
                          : (value - p->low) / (p->high - p->low);
}

static double x_of(const panel *p, double value)
{
    return p->index * PANEL + LEFT + SIDE * share_of(p, value);
}

static double y_of(const panel *p, double value)
{
    return TOP + SIDE * (1 - share_of(p, value));
}

static void put_line(const panel *p, double x1, double y1, double x2, double y2, const char *style)
{
    fprintf(p->out, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x_of(p, x1), y_of(p, y1),
            x_of(p, x2), y_of(p, y2), style);
}

static void put_text(const panel *p, double x, double y, const char *more, const char *text)
{
    fprintf(p->out, "<text transform=\"translate(%.1f %.1f)%s>%s</text>\n", x, y, more, text);
}

/* A negative tick ends them. */
static void put_frame(const panel *p, const double *ticks, const char *title, const char *x_label,
                      const char *y_label)
{
    double left = x_of(p, p->low), middle = left + 0.5 * SIDE;
    for (; *ticks >= 0; ticks++) {
        put_line(p, *ticks, p->low, *ticks, p->high, "stroke=\"#ddd\"");
        put_line(p, p->low, *ticks, p->high, *ticks, "stroke=\"#ddd\"");
        put_text(p, x_of(p, *ticks), TOP + SIDE + 18, "\"", sentence_of("%g", *ticks).text);
        put_text(p, left - 6, y_of(p, *ticks) + 4, "\" text-anchor=\"end\"",
                 sentence_of("%g", *ticks).text);
    }
    fprintf(
        p->out,
        "<rect x=\"%.1f\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"none\" stroke=\"#444\"/>\n",
        left, TOP, SIDE, SIDE);
    put_text(p, middle, TOP - 14, "\" font-weight=\"bold\"", title);
    put_text(p, middle, TOP + SIDE + 42, "\"", x_label);
    put_text(p, left - 44, TOP + 0.5 * SIDE, " rotate(-90)\"", y_label);
}

static void put_key(const panel *p, double x, int row, const char *colour, const char *text)
{
    put_text(p, x_of(p, p->low) + x, TOP + 20 + 18 * row,
             sentence_of("\" text-anchor=\"start\" fill=\"%s\"", colour).text, text);
}

static FILE *open_plot(int panels, file_bytes *out)
{
    FILE *page = page_open(out);
    if (page)
        fprintf(page,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                "font-family=\"sans-serif\" "
                "font-size=\"13\" text-anchor=\"middle\">\n<rect width=\"100%%\" height=\"100%%\" "
                "fill=\"white\"/>\n",
                panels * PANEL, TOP + SIDE + BELOW);
    return page;
}

static void put_records(const panel *p, const hindcast *h, hindcast_estimate estimate, bool near)
{
    fprintf(p->out,
            "<path stroke=\"%s\" stroke-opacity=\"0.6\" stroke-width=\"3.5\" stroke-linecap=\"%s\" "
            "d=\"",
            near ? NEAR_COLOUR : FAR_COLOUR, near ? "square" : "round");
    for (const hindcast_event *e = h->events; e < h->events + h->event_count; e++)
        for (const hindcast_record *r = e->records; r < e->records + e->record_count; r++)
            if (r->gauge.kind == POINT_COAST && (r->distance_m <= SCORE_NEAR_M) == near &&
                r->height_m > 0 && !isnan(r->estimate_m[estimate]))
                fprintf(p->out, "M%.0f %.0fh0", x_of(p, r->height_m),
                        y_of(p, r->estimate_m[estimate]));
    fputs("\"/>\n", p->out);
}

tsu_status score_heights_svg(const hindcast *h, const level_scheme *levels, file_bytes *out,
                             tsu_error *err)
{
    (void)levels;
    FILE *page = open_plot(2, out);
    if (!page)
        return tsu_no_memory(err);
    for (int i = 0; i < 2; i++) {
        const panel p = {page, i, 0.01, 20, true};
        put_frame(&p, (double[]){0.01, 0.03, 0.1, 0.3, 1, 3, 10, -1},
                  i ? "With amplification from other events" : "Without amplification",
                  "recorded, m", "forecast, m");
        put_records(&p, h, i ? ESTIMATE_LEARNT : ESTIMATE_LEFT_OUT, false);
        put_records(&p, h, i ? ESTIMATE_LEARNT : ESTIMATE_LEFT_OUT, true);
        put_line(&p, p.low, p.low, p.high, p.high, "stroke=\"#222\"");
        put_line(&p, 2 * p.low, p.low, p.high, p.high / 2,
                 "stroke=\"#222\" stroke-dasharray=\"4\"");
        put_line(&p, p.low, 2 * p.low, p.high / 2, p.high,
                 "stroke=\"#222\" stroke-dasharray=\"4\"");
        put_key(&p, 10, 0, NEAR_COLOUR, "■ within 1000 km");
        put_key(&p, 10, 1, FAR_COLOUR, "● beyond");
        put_key(&p, 10, 2, "#222", "- - a factor of two");
    }
    fputs("</svg>\n", page);
    return page_close(page, out, err);
}

static tsu_status put_curve(const panel *p, const hindcast *h, level_scheme levels,
                            hindcast_estimate estimate, const char *colour, tsu_error *err)
{
    const double leans[] = {1, 1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, levels.lean};
    enum { COUNT = sizeof leans / sizeof *leans };
    double last_x = NAN, last_y = NAN;
    for (int i = 0; i < COUNT; i++) {
        score s;
        levels.lean = leans[i];
        tsu_status status =
            score_records(h, &levels, (score_choice){NULL, 0, POINT_COAST, estimate}, &s, err);
        double x = 100 * score_false_alarms(s.levels[1]), y = 100 * score_missed(s.levels[1]);
        if (status != TSU_OK || isnan(x + y))
            return status;
        bool in_force = i == COUNT - 1;
        fprintf(p->out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" stroke=\"%s\" fill=\"%s\"/>\n",
                x_of(p, x), y_of(p, y), in_force ? 7 : 3, colour, in_force ? "none" : colour);
        if (i > 0 && !in_force)
            put_line(p, last_x, last_y, x, y, sentence_of("stroke=\"%s\"", colour).text);
        if (!in_force && estimate == ESTIMATE_LEFT_OUT)
            put_text(p, x_of(p, x) + 12, y_of(p, y) - 9, "\"", sentence_of("%g", leans[i]).text);
        last_x = x;
        last_y = y;
    }
    return TSU_OK;
}

tsu_status score_tradeoff_svg(const hindcast *h, const level_scheme *levels, file_bytes *out,
                              tsu_error *err)
{
    FILE *page = open_plot(1, out);
    if (!page)
        return tsu_no_memory(err);
    const panel p = {page, 0, 0, 70, false};
    double first_m = levels->bands[1].from_m;
    put_frame(&p, (double[]){0, 10, 20, 30, 40, 50, 60, 70, -1},
              "Misses against false alarms, for each lean",
              sentence_of("records under %g m given a threat, %%", first_m).text,
              sentence_of("records from %g m given no threat, %%", first_m).text);
    put_key(&p, 230, 0, FAR_COLOUR, "without amplification");
    put_key(&p, 230, 1, NEAR_COLOUR, "with it");
    put_key(&p, 230, 2, "#222", "○ the lean in force");
    tsu_status status = put_curve(&p, h, *levels, ESTIMATE_LEFT_OUT, FAR_COLOUR, err);
    if (status == TSU_OK)
        status = put_curve(&p, h, *levels, ESTIMATE_LEARNT, NEAR_COLOUR, err);
    fputs("</svg>\n", page);
    tsu_status closed = page_close(page, out, status == TSU_OK ? err : NULL);
    if (status != TSU_OK) {
        free(out->data);
        *out = (file_bytes){0};
    }
    return status == TSU_OK ? closed : status;
}

/* Joins a dot to the last one that there was. */
static void put_dot(const panel *p, mesh_point at, mesh_point *last, const char *colour)
{
    if (isnan(at.x + at.y))
        return;
    fprintf(p->out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\" fill=\"%s\"/>\n", x_of(p, at.x),
            y_of(p, at.y), colour);
    if (!isnan(last->x))
        put_line(p, last->x, last->y, at.x, at.y, sentence_of("stroke=\"%s\"", colour).text);
    *last = at;
}

tsu_status score_reliability_svg(const hindcast *h, const level_scheme *levels, file_bytes *out,
                                 tsu_error *err)
{
    range_score scores[2];
    tsu_status status = TSU_OK;
    for (point_kind kind = POINT_COAST; status == TSU_OK && kind <= POINT_BUOY; kind++)
        status = score_ranges(h, levels, (score_choice){NULL, 0, kind, 0}, &scores[kind], err);
    FILE *page = status == TSU_OK ? open_plot(2, out) : NULL;
    if (!page)
        return tsu_no_memory(err);
    const double ticks[] = {0, 20, 40, 60, 80, 100, -1};
    const panel left = {page, 0, 0, 100, false}, right = {page, 1, 0, 100, false};
    put_frame(&left, ticks, "Heights", "percentile of the range", "records below it, %");
    put_frame(&right, ticks,
              sentence_of("Reaching %g m at the coast", levels->bands[1].from_m).text,
              "chance given, %", "records that did, %");
    put_line(&left, 0, 0, 100, 100, "stroke=\"#222\" stroke-dasharray=\"4\"");
    put_line(&right, 0, 0, 100, 100, "stroke=\"#222\" stroke-dasharray=\"4\"");
    for (point_kind kind = POINT_COAST; kind <= POINT_BUOY; kind++) {
        const char *colour = kind == POINT_COAST ? NEAR_COLOUR : FAR_COLOUR;
        mesh_point last = {NAN, NAN};
        for (int k = 0; k < RANGE_QUANTILES; k++)
            put_dot(&left, (mesh_point){100 * range_probability(k), 100 * scores[kind].under[k]},
                    &last, colour);
        put_key(&left, 10, (int)kind, colour, kind == POINT_COAST ? "tide gauges" : "buoys");
    }
    mesh_point last = {NAN, NAN};
    for (int k = 0; k < SCORE_CHANCE_BINS; k++)
        put_dot(&right,
                (mesh_point){100 * scores[POINT_COAST].chances[k].forecast,
                             100 * scores[POINT_COAST].chances[k].happened},
                &last, NEAR_COLOUR);
    fputs("</svg>\n", page);
    return page_close(page, out, err);
}
