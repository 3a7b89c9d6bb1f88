#include "scenarios/sealevel/sighting.h"

#include <math.h>
#include <stdlib.h>

#include "scenarios/sealevel/detide.h"
#include "solver/observe/gauge.h"

/* The wave is looked for from this long before it is due, and its first crest until this long
 * after. */
static const double EARLY_S = 600.0, LATE_S = 3600.0, LATE_SHARE = 0.05;

/* A pressure gauge feels the earthquake until its slowest waves have passed. */
static const double SHAKING_M_S = 2500.0, SHAKING_S = 600.0;

static const double OLDEST_TIDE_S = 4.0 * 3600.0, STUCK_S = 1800.0;

/* The least wave, and the longest gap beside its crest, at a buoy and at a tide gauge. */
static const double LEAST_WAVE_M[] = {0.02, 0.05}, LONGEST_GAP_S[] = {200.0, 800.0};

/* Samples further apart than this could miss a whole wave. */
static const double LONGEST_CALM_GAP_S = 900.0;

const char *sighting_reason(sighting_verdict verdict)
{
    static const char *const REASONS[] = {
        [SIGHTING_USED] = "Its first wave corrects the source.",
        [SIGHTING_UNEXAMINED] = "Its record has not been examined for this event.",
        [SIGHTING_EXCLUDED] = "An operator has excluded it.",
        [SIGHTING_OFF_MESH] = "No water on the event's meshes joins it to the source.",
        [SIGHTING_NO_TIDE] = "Removing the tide needs 2.5 hours of record from before the wave.",
        [SIGHTING_NOT_DUE] = "Its record ends before the wave is due.",
        [SIGHTING_STUCK] = "Its sensor is stuck.",
        [SIGHTING_QUIET] = "No crest has stood out from its noise. That lowers nothing.",
        [SIGHTING_SPARSE] = "Its samples are too far apart to show the crest.",
        [SIGHTING_RAGGED] = "Its crest is too ragged for a wave; it is shaking or a fault.",
        [SIGHTING_MISTIMED] = "Its first crest came when this earthquake's could not.",
        [SIGHTING_AT_COAST] =
            "A tide gauge can raise its area's level, but does not correct the source.",
        [SIGHTING_SURPLUS] = "Enough nearer buoys have seen the wave.",
        [SIGHTING_MISFITS] = "No slip near this earthquake makes its wave; check its position.",
        [SIGHTING_AGREES] = "The forecast fits it already.",
        [SIGHTING_TOO_WEAK_TO_LOWER] =
            "It would lower the forecast by more than its evidence allows.",
        [SIGHTING_SET_ASIDE] = "The event is not to be corrected from the sea."};
    return (size_t)verdict < sizeof REASONS / sizeof *REASONS ? REASONS[verdict] : "";
}

sighting sighting_empty(const forecast_point *station, sighting_verdict verdict)
{
    return (sighting){*station, verdict, false, NAN, NAN, NAN, NAN, NAN, NULL, 0};
}

static int by_value(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* A wave's crest stands out from its neighbours by less than they differ among themselves. The most
 * extreme of them are passed over, since spikes come in twos. */
static bool is_spike(const sea_record *r, size_t i)
{
    enum { REACH = 3 };
    double near_m[2 * REACH];
    size_t count = 0;
    for (size_t k = i < REACH ? 0 : i - REACH; k <= i + REACH && k < r->count; k++)
        if (k != i)
            near_m[count++] = r->samples[k].level_m;
    if (count < REACH)
        return false;
    qsort(near_m, count, sizeof *near_m, by_value);
    const size_t skip = count > 4;
    double low_m = near_m[skip], high_m = near_m[count - 1 - skip],
           slack_m = 0.03 + 2.0 * (high_m - low_m);
    return r->samples[i].level_m > high_m + slack_m || r->samples[i].level_m < low_m - slack_m;
}

/* Parts the samples that are no spikes into those for the tide and those that may hold the wave. */
static tsu_status sift(const sea_record *record, double origin_s, double from_s, double shaken_s,
                       sea_record *quiet, sea_record *wave, tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (size_t i = 0; status == TSU_OK && i < record->count; i++) {
        sea_sample s = {record->samples[i].time_s - origin_s, record->samples[i].level_m};
        bool shaken = s.time_s >= 0.0 && s.time_s < shaken_s;
        if (s.time_s >= -SIGHTING_BEFORE_S && s.time_s <= SIGHTING_AFTER_S && !shaken &&
            !is_spike(record, i))
            status = sea_record_add(s.time_s < from_s ? quiet : wave, s, err);
    }
    return status;
}

static tsu_status take_minutes(const sea_record *wave, const local_tide *tide, sighting *s,
                               tsu_error *err)
{
    if (!(s->samples = calloc(wave->count + 1, sizeof *s->samples)))
        return tsu_no_memory(err);
    for (size_t first = 0, end = 0; first < wave->count; first = end) {
        double time_s = 0.0, residual_m = 0.0, minute = rint(wave->samples[first].time_s / 60.0);
        for (; end < wave->count && rint(wave->samples[end].time_s / 60.0) == minute; end++) {
            time_s += wave->samples[end].time_s;
            residual_m +=
                wave->samples[end].level_m - detide_level_m(tide, wave->samples[end].time_s);
        }
        s->samples[s->sample_count++] =
            (sighting_sample){(float)(time_s / (double)(end - first)),
                              (float)(residual_m / (double)(end - first)), NAN};
    }
    return TSU_OK;
}

/* When the sensor first stood still while the tide moved; infinity if it never has. */
static double stuck_from_s(const sea_record *wave, const local_tide *tide)
{
    const sea_sample *since = wave->samples;
    for (const sea_sample *s = since; s < wave->samples + wave->count; s++) {
        since = s->level_m == since->level_m ? since : s;
        if (s->time_s - since->time_s >= STUCK_S && s - since >= 4 &&
            fabs(detide_level_m(tide, s->time_s) - detide_level_m(tide, since->time_s)) > 0.01)
            return since->time_s;
    }
    return INFINITY;
}

/* The model's own gauge finds the crest, so that record and forecast mean the same by it. */
static tsu_status watch(const sighting *s, double threshold_m, double until_s, gauge_summary *out,
                        tsu_error *err)
{
    gauge *g;
    tsu_status status = gauge_create(&(gauge_setup){1.0, 1.0, threshold_m, threshold_m}, &g, err);
    if (status != TSU_OK)
        return status;
    solver_probe feed = gauge_probe(g, 0, s->station.at);
    feed.observe(feed.context,
                 &(solver_sample){.time_s = s->samples[0].time_s - 1.0, .depth_m = 1.0f});
    for (const sighting_sample *m = s->samples;
         m < s->samples + s->sample_count && m->time_s <= until_s; m++)
        feed.observe(
            feed.context,
            &(solver_sample){.time_s = m->time_s, .surface_m = m->residual_m, .depth_m = 1.0f});
    *out = gauge_summarise(g);
    gauge_destroy(g);
    return TSU_OK;
}

static sighting_verdict judge_crest(const sighting *s, bool at_coast)
{
    const sighting_sample *top = s->samples, *end = s->samples + s->sample_count;
    while (top + 1 < end && top->time_s < s->first_peak_s)
        top++;
    if (top == s->samples)
        return SIGHTING_MISTIMED;
    if (top + 1 == end || top[1].time_s - top[-1].time_s > 2.0 * LONGEST_GAP_S[at_coast])
        return SIGHTING_SPARSE;
    if (fmaxf(top[-1].residual_m, top[1].residual_m) < (at_coast ? 0.1f : 0.4f) * top->residual_m)
        return SIGHTING_RAGGED;
    if (s->first_peak_s < (1.0 - LATE_SHARE) * s->due_s - 120.0)
        return SIGHTING_MISTIMED;
    return at_coast ? SIGHTING_AT_COAST : SIGHTING_USED;
}

/* The highest water that two samples together vouch for. */
static double highest_m(const sighting *s)
{
    double most_m = 0.0;
    for (size_t i = 1; i + 1 < s->sample_count; i++) {
        const sighting_sample *m = &s->samples[i];
        if (fmaxf(m[-1].residual_m, m[1].residual_m) >= 0.3f * m->residual_m)
            most_m = fmax(most_m, m->residual_m);
    }
    return most_m;
}

static tsu_status look(const sea_record *wave, const local_tide *tide, sighting *s, tsu_error *err)
{
    const bool at_coast = s->station.kind != POINT_BUOY;
    const double until_s = (1.0 + LATE_SHARE) * s->due_s + (at_coast ? 3.0 : 1.0) * LATE_S;
    gauge_summary seen;
    tsu_status status = take_minutes(wave, tide, s, err);
    if (status == TSU_OK)
        status = watch(s, fmax(LEAST_WAVE_M[at_coast], 3.0 * tide->noise_m), until_s, &seen, err);
    if (status != TSU_OK)
        return status;
    const double stuck_s = stuck_from_s(wave, tide);
    while (s->sample_count && s->samples[s->sample_count - 1].time_s > stuck_s)
        s->sample_count--;
    s->verdict = stuck_s < (isnan(seen.first_peak_s) ? until_s : seen.first_peak_s + 900.0)
                     ? SIGHTING_STUCK
                     : SIGHTING_QUIET;
    if (s->verdict == SIGHTING_STUCK)
        return TSU_OK;
    s->arrival_s = seen.arrival_s;
    s->max_height_m = highest_m(s);
    s->first_peak_m = seen.first_peak_m;
    s->first_peak_s = seen.first_peak_s;
    if (!isnan(s->first_peak_s))
        s->verdict = judge_crest(s, at_coast);
    if (s->verdict == SIGHTING_RAGGED)
        s->arrival_s = s->first_peak_m = s->first_peak_s = s->max_height_m = NAN;
    s->believed = s->verdict == SIGHTING_USED || s->verdict == SIGHTING_AT_COAST ||
                  (s->verdict == SIGHTING_QUIET && !isnan(s->arrival_s));
    return TSU_OK;
}

tsu_status sighting_make(const forecast_point *station, const sea_record *record, double origin_s,
                         double due_s, double distance_m, sighting *out, tsu_error *err)
{
    *out = sighting_empty(station, SIGHTING_NO_TIDE);
    out->due_s = due_s;
    const bool at_coast = station->kind != POINT_BUOY;
    const double from_s = fmax(0.0, (1.0 - LATE_SHARE) * due_s - EARLY_S),
                 shaken_s = at_coast ? 0.0 : distance_m / SHAKING_M_S + SHAKING_S;
    sea_record quiet = {0}, wave = {0};
    local_tide tide;
    tsu_status status = sift(record, origin_s, from_s, shaken_s, &quiet, &wave, err);
    if (wave.count == 0)
        out->verdict = SIGHTING_NOT_DUE;
    else if (status == TSU_OK && detide_fit(quiet.samples, quiet.count, at_coast, &tide) &&
             tide.end_s > from_s - OLDEST_TIDE_S)
        status = look(&wave, &tide, out, err);
    sea_record_free(&quiet);
    sea_record_free(&wave);
    return status;
}

double sighting_calm_s(const sighting *s, double threshold_m)
{
    if (s->sample_count == 0 || s->verdict == SIGHTING_STUCK || s->verdict == SIGHTING_EXCLUDED)
        return NAN;
    const sighting_sample *last = s->samples + s->sample_count - 1, *since = last;
    while (fabsf(since->residual_m) < threshold_m && since > s->samples &&
           since->time_s - since[-1].time_s <= LONGEST_CALM_GAP_S)
        since--;
    return last->time_s - since->time_s;
}

bool sighting_shows_wave(const sighting *s)
{
    return !isnan(s->arrival_s) && s->max_height_m > 0.0 && s->verdict != SIGHTING_EXCLUDED &&
           s->verdict != SIGHTING_MISTIMED && s->verdict != SIGHTING_MISFITS;
}
