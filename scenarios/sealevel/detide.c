/* Two days cannot tell neighbouring constituents apart, but their sum can be carried on for some
 * hours. So each is held near zero by a prior of its usual size, and old samples count for less. */
#include "scenarios/sealevel/detide.h"

#include <lapacke.h>
#include <math.h>

static const struct {
    double period_h, deep_m, coast_m;
} WAVES[] = {{26.8684, 0.05, 0.05}, {25.8193, 0.3, 0.3},  {23.9345, 0.4, 0.5},    /* Q1, O1, K1 */
             {12.6583, 0.1, 0.3},   {12.4206, 0.6, 1.5},  {12.0, 0.25, 0.5},      /* N2, M2, S2 */
             {8.2804, 0.01, 0.03},  {6.2103, 0.005, 0.1}, {4.1402, 0.002, 0.03}}; /* M3, M4, M6 */

_Static_assert(2 + 2 * sizeof WAVES / sizeof *WAVES == DETIDE_TERMS,
               "a level, a drift and the waves");

static const double NOISE_M = 0.01, COAST_NOISE_M = 0.03, DRIFT_M_A_DAY = 0.05,
                    FADING_S = 12.0 * 3600.0;
static const double LEAST_SPAN_S = 2.5 * 3600.0, ANCHOR_S = 3600.0, RECENT_S = 6.0 * 3600.0;

/* Samples closer than this are not independent. */
static const double INDEPENDENT_S = 900.0;

enum { LEAST_SAMPLES = 8, PASSES = 4 };

static void find_terms(double since_s, double terms[DETIDE_TERMS])
{
    terms[0] = 1.0;
    terms[1] = since_s / 86400.0;
    for (int k = 0; 2 * k + 2 < DETIDE_TERMS; k++) {
        double phase = 2.0 * M_PI * since_s / (3600.0 * WAVES[k].period_h);
        terms[2 * k + 2] = cos(phase);
        terms[2 * k + 3] = sin(phase);
    }
}

double detide_level_m(const local_tide *tide, double time_s)
{
    double terms[DETIDE_TERMS], level_m = tide->mean_m;
    find_terms(time_s - tide->end_s, terms);
    for (int k = 0; k < DETIDE_TERMS; k++)
        level_m += tide->terms[k] * terms[k];
    return level_m;
}

/* Cauchy's weight, so that a burst of bad samples does not bend the tide. */
static double trust(const local_tide *tide, const sea_sample *s, double scale_m)
{
    double misfit = (s->level_m - detide_level_m(tide, s->time_s)) / scale_m;
    return 1.0 / (1.0 + misfit * misfit);
}

static bool fit_once(const sea_sample *samples, size_t count, bool at_coast, double scale_m,
                     local_tide *tide)
{
    double normal[DETIDE_TERMS][DETIDE_TERMS] = {{0}}, right[DETIDE_TERMS] = {0};
    for (int k = 0; k < DETIDE_TERMS; k++) {
        double usual_m = k == 0     ? 100.0
                         : k == 1   ? DRIFT_M_A_DAY
                         : at_coast ? WAVES[k / 2 - 1].coast_m
                                    : WAVES[k / 2 - 1].deep_m;
        normal[k][k] = 1.0 / (usual_m * usual_m);
    }
    for (const sea_sample *s = samples; s < samples + count; s++) {
        double terms[DETIDE_TERMS], age = (tide->end_s - s->time_s) / FADING_S;
        double noise_m = at_coast ? COAST_NOISE_M : NOISE_M;
        double weight =
            (s == samples ? 1.0 : fmin(1.0, (s->time_s - s[-1].time_s) / INDEPENDENT_S)) *
            trust(tide, s, scale_m) / (noise_m * noise_m * (1.0 + age * age));
        find_terms(s->time_s - tide->end_s, terms);
        for (int i = 0; i < DETIDE_TERMS; i++) {
            right[i] += weight * terms[i] * (s->level_m - tide->mean_m);
            for (int k = 0; k < DETIDE_TERMS; k++)
                normal[i][k] += weight * terms[i] * terms[k];
        }
    }
    if (LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', DETIDE_TERMS, 1, normal[0], DETIDE_TERMS, right,
                      DETIDE_TERMS))
        return false;
    for (int k = 0; k < DETIDE_TERMS; k++)
        tide->terms[k] = right[k];
    return true;
}

/* The mean power of what the tide leaves of its last samples. */
static double recent_moment(const sea_sample *samples, size_t count, const local_tide *tide,
                            double span_s, int power)
{
    double sum = 0.0, weights = 0.0;
    for (size_t i = count; i-- > 0 && samples[i].time_s >= tide->end_s - span_s;) {
        double weight = trust(tide, &samples[i], 0.1);
        sum += weight * pow(samples[i].level_m - detide_level_m(tide, samples[i].time_s), power);
        weights += weight;
    }
    return sum / weights;
}

bool detide_fit(const sea_sample *samples, size_t count, bool at_coast, local_tide *out)
{
    if (count < LEAST_SAMPLES || samples[count - 1].time_s - samples[0].time_s < LEAST_SPAN_S)
        return false;
    *out = (local_tide){.end_s = samples[count - 1].time_s, .mean_m = samples[count / 2].level_m};
    for (int pass = 0; pass < PASSES; pass++)
        if (!fit_once(samples, count, at_coast, (at_coast ? 5.0 : 2.0) / pow(4.0, pass), out))
            return false;
    out->noise_m = sqrt(recent_moment(samples, count, out, RECENT_S, 2));
    out->mean_m += recent_moment(samples, count, out, ANCHOR_S, 1);
    return true;
}
