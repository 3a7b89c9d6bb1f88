/* A hindcast's scores as JSON, as text for the terminal and as CSV. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/values.h"
#include "api/products/csv.h"
#include "api/products/page.h"
#include "api/products/score.h"

static const char *const RANGE_NAMES[] = {"all", "near", "far"};

static json_t *count_json(size_t count)
{
    return json_integer((json_int_t)count);
}

static json_t *tally_json(const level_band *band, score_tally t)
{
    return object_of({"level", json_string(band->name)}, {"hits", count_json(t.hits)},
                     {"misses", count_json(t.misses)}, {"false_alarms", count_json(t.false_alarms)},
                     {"rightly_calm", count_json(t.rightly_calm)},
                     {"undetermined", count_json(t.undetermined_above + t.undetermined_below)},
                     {"missed_share", measured(score_missed(t))},
                     {"false_alarm_share", measured(score_false_alarms(t))});
}

static json_t *one_json(const hindcast *h, const level_scheme *levels, score_choice choice)
{
    score s;
    if (score_records(h, levels, choice, &s, NULL) != TSU_OK)
        return NULL;
    json_t *tallies = json_array();
    for (int rank = 1; rank < levels->band_count; rank++)
        tallies = array_with(tallies, tally_json(&levels->bands[rank], s.levels[rank]));
    const member members[] = {
        {"records", count_json(s.records)},
        {"scored", count_json(s.scored)},
        {"bias", measured(s.bias)},
        {"scatter", measured(s.scatter)},
        {"within_factor_2", measured(s.within_two)},
        {"records_from_1_m", count_json(s.great)},
        {"bias_from_1_m", measured(s.great_bias)},
        {"missed_from_1_m", count_json(s.great_missed)},
        {"undetermined_share", measured(s.undetermined)},
        {"arrivals", count_json(s.arrivals)},
        {"arrival_error_s", measured(s.arrival_error_s)},
        {"arrival_lead_s", measured(s.arrival_lead_s)},
        {"late_share", measured(s.late)},
        {"without_arrival", count_json(s.without_arrival)},
        {"levels", tallies},
        {0},
    };
    return object_from(members);
}

static json_t *ranges_json(const hindcast *h, const level_scheme *levels, score_choice choice)
{
    json_t *ranges = json_object();
    for (choice.range = SCORE_ANYWHERE; choice.range <= SCORE_FAR; choice.range++)
        ranges = object_merged(ranges,
                               object_of({RANGE_NAMES[choice.range], one_json(h, levels, choice)}));
    return ranges;
}

static json_t *event_json(const hindcast *h, const level_scheme *levels, const hindcast_event *e)
{
    json_t *coast = json_object();
    for (hindcast_estimate k = 0; k < ESTIMATE_COUNT; k++)
        coast = object_merged(
            coast, object_of({SCORE_ESTIMATE_NAMES[k],
                              ranges_json(h, levels, (score_choice){e, 0, POINT_COAST, k})}));
    return object_of({"coast", coast},
                     {"buoys", ranges_json(h, levels, (score_choice){e, 0, POINT_BUOY, 0})});
}

static json_t *rule_json(const coast_rule *rule)
{
    json_t *constants = json_object();
    for (int k = 0; k < COAST_CONSTANTS; k++)
        constants = object_merged(
            constants, object_of({COAST_CONSTANT_NAMES[k], measured(rule->constants[k])}));
    return constants;
}

/* Takes the reference. */
static tsu_status dump(json_t *all, file_bytes *out, tsu_error *err)
{
    out->data = all ? json_dumps(all, JSON_INDENT(1) | JSON_REAL_PRECISION(7)) : NULL;
    json_decref(all);
    if (!out->data)
        return tsu_no_memory(err);
    out->size = strlen(out->data) + 1;
    out->data[out->size - 1] = '\n';
    return TSU_OK;
}

tsu_status score_json(const hindcast *h, const level_scheme *levels, file_bytes *out,
                      tsu_error *err)
{
    json_t *events = json_array(), *left_out = json_array();
    for (const hindcast_event *e = h->events; e < h->events + h->event_count; e++)
        if (e->left_out.message[0])
            left_out =
                array_with(left_out, object_of({"id", text_or_null(e->name)},
                                               {"reason", text_or_null(e->left_out.message)}));
        else
            events = array_with(
                events,
                object_merged(object_of({"id", text_or_null(e->name)},
                                        {"magnitude", measured(event_magnitude(&e->event))},
                                        {"corrected_magnitude",
                                         measured(event_corrected_magnitude(&e->event.correction))},
                                        {"records_off_mesh", count_json(e->off_mesh_count)}),
                              event_json(h, levels, e)));
    json_t *all =
        object_of({"scheme", json_string(levels->name)}, {"lean", measured(levels->lean)},
                  {"built_in_rule", rule_json(&COAST_RULE)},
                  {"fitted_rule", h->refitted ? rule_json(&h->fitted) : json_null()},
                  {"all", event_json(h, levels, NULL)}, {"events", events}, {"not_run", left_out});
    return dump(all, out, err);
}

static void put_number(FILE *out, int width, int decimals, double value)
{
    if (isnan(value))
        fprintf(out, " %*s", width, "-");
    else
        fprintf(out, " %*.*f", width, decimals, value);
}

static bool put_row(FILE *out, const hindcast *h, const level_scheme *levels, const char *label,
                    score_choice choice)
{
    score s;
    if (score_records(h, levels, choice, &s, NULL) != TSU_OK)
        return false;
    if (s.records == 0)
        return true;
    fprintf(out, "%-24.24s %7zu", label, s.records);
    put_number(out, 5, 2, s.bias);
    put_number(out, 7, 2, s.scatter);
    put_number(out, 6, 0, 100 * s.within_two);
    put_number(out, 7, 2, s.great_bias);
    put_number(out, 7, 0, 100 * score_missed(s.levels[1]));
    put_number(out, 6, 0, 100 * score_false_alarms(s.levels[1]));
    put_number(out, 6, 0, 100 * s.undetermined);
    put_number(out, 8, 1, s.arrival_error_s / 60);
    put_number(out, 5, 0, 100 * s.late);
    fputc('\n', out);
    return true;
}

static bool put_levels(FILE *out, const hindcast *h, const level_scheme *levels)
{
    score s;
    if (score_records(h, levels, (score_choice){NULL, 0, POINT_COAST, ESTIMATE_LEFT_OUT}, &s,
                      NULL) != TSU_OK)
        return false;
    fprintf(out, "\n%-24s %7s %7s %13s %13s %13s\n", "level, or higher", "hits", "misses",
            "false alarms", "rightly calm", "undetermined");
    for (int rank = 1; rank < levels->band_count; rank++) {
        score_tally t = s.levels[rank];
        fprintf(out, "%-24s %7zu %7zu %13zu %13zu %13zu\n", levels->bands[rank].name, t.hits,
                t.misses, t.false_alarms, t.rightly_calm,
                t.undetermined_above + t.undetermined_below);
    }
    return true;
}

static tsu_status close_page(FILE *page, bool whole, file_bytes *out, tsu_error *err)
{
    tsu_status status = page_close(page, out, err);
    if (whole)
        return status;
    free(out->data);
    *out = (file_bytes){0};
    return tsu_no_memory(err);
}

tsu_status score_summary(const hindcast *h, const level_scheme *levels, file_bytes *out,
                         tsu_error *err)
{
    static const struct {
        const char *label;
        score_choice choice;
    } TOTALS[] = {
        {"all coasts", {NULL, SCORE_ANYWHERE, POINT_COAST, ESTIMATE_LEFT_OUT}},
        {"  within 1000 km", {NULL, SCORE_NEAR, POINT_COAST, ESTIMATE_LEFT_OUT}},
        {"  beyond", {NULL, SCORE_FAR, POINT_COAST, ESTIMATE_LEFT_OUT}},
        {"  with amplification", {NULL, SCORE_ANYWHERE, POINT_COAST, ESTIMATE_LEARNT}},
        {"  by the built-in rule", {NULL, SCORE_ANYWHERE, POINT_COAST, ESTIMATE_BUILT_IN}},
        {"all buoys", {NULL, SCORE_ANYWHERE, POINT_BUOY, ESTIMATE_BUILT_IN}},
    };
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    fputs("                                                within bias at  missed  false undet.  "
          "arrival  late\n"
          "                         records  bias scatter   2x, %    1 m+       %      %      %    "
          "  min     %\n",
          page);
    bool ok = true;
    for (const hindcast_event *e = h->events; ok && e < h->events + h->event_count; e++)
        ok =
            put_row(page, h, levels, e->name, (score_choice){e, 0, POINT_COAST, ESTIMATE_LEFT_OUT});
    fputc('\n', page);
    for (size_t i = 0; ok && i < sizeof TOTALS / sizeof *TOTALS; i++)
        ok = put_row(page, h, levels, TOTALS[i].label, TOTALS[i].choice);
    ok = ok && put_levels(page, h, levels);
    fprintf(page, "\nHeights are scored from %g m, and levels lean by %g. %s\n", SCORE_LEAST_M,
            levels->lean,
            h->refitted ? "Each event is forecast by the rule as fitted to the others."
                        : "There are too few events to fit the rule again.");
    return close_page(page, ok, out, err);
}

/* Takes the reference to a row, whose keys head the table if it is the first. */
static bool put_csv_row(FILE *page, json_t *row)
{
    for (int line = ftell(page) > 0; row && line < 2; line++)
        for (void *at = json_object_iter(row); at;) {
            if (line)
                csv_put_value(page, json_object_iter_value(at));
            else
                fputs(json_object_iter_key(at), page);
            fputs((at = json_object_iter_next(row, at)) ? "," : "\r\n", page);
        }
    bool ok = row;
    json_decref(row);
    return ok;
}

static json_t *record_json(const level_scheme *levels, const hindcast_event *e,
                           const hindcast_record *r)
{
    const member members[] = {
        {"event", text_or_null(e->name)},
        {"name", text_or_null(r->gauge.name)},
        {"kind", json_string(point_kind_name(r->gauge.kind))},
        {"latitude", measured(r->gauge.at.y)},
        {"longitude", measured(r->gauge.at.x)},
        {"distance_km", measured(rint(r->distance_m / 1000))},
        {"recorded_m", measured(r->height_m)},
        {"built_in_m", measured(r->estimate_m[ESTIMATE_BUILT_IN])},
        {"left_out_m", measured(r->estimate_m[ESTIMATE_LEFT_OUT])},
        {"learnt_m", measured(r->estimate_m[ESTIMATE_LEARNT])},
        {"level",
         json_string(level_band_at(levels, score_rank(levels, r, ESTIMATE_LEFT_OUT))->name)},
        {"doubt", text_or_null(forecast_doubt_name(r->result.doubt))},
        {"recorded_arrival_s", measured(r->arrival_s)},
        {"arrival_s", measured(r->result.arrival_s)},
        {"recorded_first_peak_m", measured(r->first_peak_m)},
        {"first_peak_m", measured(r->result.first_peak_m)},
        {"moved_m", measured(r->result.moved_m)},
        {"range_low_m",
         range_is_known(&r->range) ? measured(r->range.quantile_m[RANGE_LOW]) : json_null()},
        {"range_high_m",
         range_is_known(&r->range) ? measured(r->range.quantile_m[RANGE_HIGH]) : json_null()},
        {0},
    };
    return object_from(members);
}

tsu_status score_records_csv(const hindcast *h, const level_scheme *levels, file_bytes *out,
                             tsu_error *err)
{
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    bool ok = true;
    for (const hindcast_event *e = h->events; e < h->events + h->event_count; e++)
        for (size_t i = 0; ok && i < e->record_count; i++)
            ok = put_csv_row(page, record_json(levels, e, &e->records[i]));
    return close_page(page, ok, out, err);
}

tsu_status score_amplification_csv(const hindcast *h, const level_scheme *levels, file_bytes *out,
                                   tsu_error *err)
{
    (void)levels;
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    fputs("name,latitude,longitude,amplification,events\r\n", page);
    bool ok = true;
    for (const hindcast_station *s = h->stations; ok && s < h->stations + h->station_count; s++)
        if (s->gauge.amplification > 0)
            ok = put_csv_row(
                page, object_of({"name", text_or_null(s->gauge.name)},
                                {"y", measured(s->gauge.at.y)}, {"x", measured(s->gauge.at.x)},
                                {"factor", measured(rint(100 * s->gauge.amplification) / 100)},
                                {"events", count_json(s->event_count)}));
    return close_page(page, ok, out, err);
}

static json_t *honesty_json(const hindcast *h, const level_scheme *levels, const hindcast_event *e)
{
    json_t *both = json_object();
    for (point_kind kind = POINT_COAST; both && kind <= POINT_BUOY; kind++) {
        range_score s;
        bool ok = score_ranges(h, levels, (score_choice){e, 0, kind, 0}, &s, NULL) == TSU_OK;
        json_t *one =
            !ok ? NULL
                : object_of({"records", count_json(s.records)},
                            {"without_range", count_json(s.without_range)},
                            {"inside", measured(s.inside)}, {"above", measured(s.above)},
                            {"below", measured(s.below)}, {"high_over_low", measured(s.width)},
                            {"bias", measured(s.bias)});
        both = object_merged(both, object_of({kind == POINT_COAST ? "coast" : "buoys", one}));
    }
    return both;
}

tsu_status score_ranges_json(const hindcast *h, const level_scheme *levels, file_bytes *out,
                             tsu_error *err)
{
    json_t *events = json_array();
    for (const hindcast_event *e = h->events; e < h->events + h->event_count; e++)
        if (e->record_count)
            events = array_with(events, object_merged(object_of({"id", text_or_null(e->name)}),
                                                      honesty_json(h, levels, e)));
    return dump(object_of({"all", honesty_json(h, levels, NULL)}, {"events", events}), out, err);
}

tsu_status score_ranges_summary(const hindcast *h, const level_scheme *levels, file_bytes *out,
                                tsu_error *err)
{
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    fputs(
        "\nranges, 5 to 95 %        records no range inside, % above, % below, % high/low  bias\n",
        page);
    bool ok = true;
    for (point_kind kind = POINT_COAST; ok && kind <= POINT_BUOY; kind++) {
        range_score s;
        ok = score_ranges(h, levels, (score_choice){NULL, 0, kind, 0}, &s, NULL) == TSU_OK;
        fprintf(page, "%-24s %7zu %8zu", kind == POINT_COAST ? "coasts" : "buoys", s.records,
                s.without_range);
        put_number(page, 9, 0, 100 * s.inside);
        put_number(page, 8, 0, 100 * s.above);
        put_number(page, 8, 0, 100 * s.below);
        put_number(page, 8, 1, s.width);
        put_number(page, 5, 2, s.bias);
        fputc('\n', page);
    }
    return close_page(page, ok, out, err);
}
