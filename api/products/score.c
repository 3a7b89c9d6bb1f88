#include "api/products/score.h"

#include <math.h>
#include <stdlib.h>

const char *const SCORE_ESTIMATE_NAMES[ESTIMATE_COUNT] = {"built_in", "left_out", "learnt"};

static const double GREAT_M = 1.0, LATE_S = 600.0, FLOOR_M = 1e-3;

typedef struct {
    score *score;
    double sum, sum2, forecasts, close, great_sum, great_forecasts, undetermined, late;
    double *leads_s;
} totals;

int score_rank(const level_scheme *levels, const hindcast_record *r, hindcast_estimate estimate)
{
    double lean = r->gauge.kind == POINT_COAST && !r->result.resolved ? levels->lean : 1;
    return level_rank(levels, lean * r->estimate_m[estimate], NAN, r->result.doubt == DOUBT_NONE);
}

static void add_height(totals *t, const hindcast_record *r, double forecast_m, int rank)
{
    score *s = t->score;
    double ratio = log(fmax(forecast_m, FLOOR_M) / r->height_m);
    bool made = !isnan(forecast_m);
    if (r->height_m >= (r->gauge.kind == POINT_BUOY ? 0.1 : 1) * SCORE_LEAST_M) {
        s->scored++;
        s->without_arrival += isnan(r->result.arrival_s);
        t->forecasts += made;
        t->sum += made ? ratio : 0;
        t->sum2 += made ? ratio * ratio : 0;
        t->close += made && fabs(ratio) <= M_LN2;
    }
    if (r->height_m >= GREAT_M) {
        s->great++;
        s->great_missed += rank == 0;
        t->great_forecasts += made;
        t->great_sum += made ? ratio : 0;
    }
}

static void add_levels(score *s, const level_scheme *levels, int given, int recorded)
{
    for (int rank = 1; rank < levels->band_count; rank++) {
        score_tally *t = &s->levels[rank];
        bool above = recorded >= rank;
        if (given == LEVEL_UNDETERMINED)
            ++*(above ? &t->undetermined_above : &t->undetermined_below);
        else if (given >= rank)
            ++*(above ? &t->hits : &t->false_alarms);
        else
            ++*(above ? &t->misses : &t->rightly_calm);
    }
}

static void add_record(totals *t, const level_scheme *levels, const hindcast_record *r,
                       hindcast_estimate estimate)
{
    double lead_s = r->gauge.kind == POINT_BUOY ? r->first_peak_s - r->result.first_peak_s
                                                : r->arrival_s - r->result.arrival_s;
    if (!isnan(lead_s)) {
        t->leads_s[t->score->arrivals++] = lead_s;
        t->late += lead_s < -LATE_S;
    }
    if (isnan(r->height_m))
        return;
    int rank = score_rank(levels, r, estimate);
    t->score->records++;
    t->undetermined += rank == LEVEL_UNDETERMINED;
    add_height(t, r, r->estimate_m[estimate], rank);
    add_levels(t->score, levels, rank, level_rank(levels, r->height_m, NAN, true));
}

static int by_value(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
    return count ? 0.5 * (values[(count - 1) / 2] + values[count / 2]) : NAN;
}

static bool is_chosen(const hindcast_record *r, score_choice choice)
{
    return r->gauge.kind == choice.kind &&
           (choice.range == SCORE_ANYWHERE ||
            (choice.range == SCORE_NEAR) == (r->distance_m <= SCORE_NEAR_M));
}

tsu_status score_records(const hindcast *h, const level_scheme *levels, score_choice choice,
                         score *out, tsu_error *err)
{
    const hindcast_event *first = choice.event ? choice.event : h->events;
    const hindcast_event *end = choice.event ? first + 1 : first + h->event_count;
    size_t most = 1;
    for (const hindcast_event *e = first; e < end; e++)
        most += e->record_count;
    *out = (score){0};
    totals t = {.score = out, .leads_s = calloc(most, sizeof(double))};
    if (!t.leads_s)
        return tsu_no_memory(err);
    for (const hindcast_event *e = first; e < end; e++)
        for (const hindcast_record *r = e->records; r < e->records + e->record_count; r++)
            if (is_chosen(r, choice))
                add_record(&t, levels, r, choice.estimate);

    double mean = t.sum / t.forecasts;
    out->bias = exp(mean);
    out->scatter = t.forecasts > 1 ? exp(sqrt(fmax(0, t.sum2 / t.forecasts - mean * mean))) : NAN;
    out->within_two = t.close / (double)out->scored;
    out->great_bias = exp(t.great_sum / t.great_forecasts);
    out->undetermined = t.undetermined / (double)out->records;
    out->late = t.late / (double)out->arrivals;
    out->arrival_lead_s = median(t.leads_s, out->arrivals);
    for (size_t i = 0; i < out->arrivals; i++)
        t.leads_s[i] = fabs(t.leads_s[i]);
    out->arrival_error_s = median(t.leads_s, out->arrivals);
    free(t.leads_s);
    return TSU_OK;
}

static void add_range(range_score *s, const level_scheme *levels, const hindcast_record *r,
                      double *widths)
{
    const float *quantile_m = r->range.quantile_m;
    *widths = quantile_m[RANGE_HIGH] / quantile_m[RANGE_LOW];
    s->above += r->height_m > quantile_m[RANGE_HIGH];
    s->below += r->height_m < quantile_m[RANGE_LOW];
    s->inside += r->height_m >= quantile_m[RANGE_LOW] && r->height_m <= quantile_m[RANGE_HIGH];
    s->bias += log(quantile_m[RANGE_MEDIAN] / r->height_m);
    for (int k = 0; k < RANGE_QUANTILES; k++)
        s->under[k] += r->height_m < quantile_m[k];
    double chance = range_chance(&r->range, levels->bands[1].from_m);
    int bin = (int)fmin(SCORE_CHANCE_BINS - 1, SCORE_CHANCE_BINS * chance);
    s->chances[bin].count++;
    s->chances[bin].forecast += chance;
    s->chances[bin].happened += r->height_m >= levels->bands[1].from_m;
}

tsu_status score_ranges(const hindcast *h, const level_scheme *levels, score_choice choice,
                        range_score *out, tsu_error *err)
{
    const hindcast_event *first = choice.event ? choice.event : h->events;
    const hindcast_event *end = choice.event ? first + 1 : first + h->event_count;
    size_t most = 1, ranged = 0;
    for (const hindcast_event *e = first; e < end; e++)
        most += e->record_count;
    *out = (range_score){0};
    double *widths = calloc(most, sizeof *widths);
    if (!widths)
        return tsu_no_memory(err);
    for (const hindcast_event *e = first; e < end; e++)
        for (const hindcast_record *r = e->records; r < e->records + e->record_count; r++) {
            if (!is_chosen(r, choice) || !(r->height_m > 0))
                continue;
            out->records++;
            if (range_is_known(&r->range))
                add_range(out, levels, r, &widths[ranged++]);
        }
    out->without_range = out->records - ranged;
    out->inside /= (double)out->records;
    out->above /= (double)out->records;
    out->below /= (double)out->records;
    out->bias = exp(out->bias / (double)ranged);
    out->width = median(widths, ranged);
    for (int k = 0; k < RANGE_QUANTILES; k++)
        out->under[k] /= (double)ranged;
    for (int k = 0; k < SCORE_CHANCE_BINS; k++) {
        out->chances[k].forecast /= (double)out->chances[k].count;
        out->chances[k].happened /= (double)out->chances[k].count;
    }
    free(widths);
    return TSU_OK;
}

double score_missed(score_tally t)
{
    return (double)t.misses / (double)(t.hits + t.misses + t.undetermined_above);
}

double score_false_alarms(score_tally t)
{
    return (double)t.false_alarms /
           (double)(t.false_alarms + t.rightly_calm + t.undetermined_below);
}
