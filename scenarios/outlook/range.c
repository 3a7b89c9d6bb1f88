#include "scenarios/outlook/range.h"

#include <math.h>

static const double SCORE_STEP = 1.6448536 / 2.0, LEAST_M = 1e-4;

/* At the coast, the scatter of all tide gauges about the flood solver's estimate, less that of the
 * members. */
static const double SIGMA[] = {
    [SCATTER_AT_SEA] = 0.35, [SCATTER_AT_COAST] = 0.7, [SCATTER_AT_KNOWN_HARBOUR] = 0.6};

/* Members are tallied in bins of their logarithm, so the cost does not grow with their number. */
enum { BINS = 24 };

double normal_probability(double score)
{
    return 0.5 * erfc(-score * M_SQRT1_2);
}

static double normal_density(double score)
{
    return exp(-0.5 * score * score) / sqrt(2.0 * M_PI);
}

/* Newton's method converges from 0, since the curve bends away from it on both sides. */
double normal_score(double probability)
{
    double score = 0.0, change = 1.0;
    for (int step = 0; step < 50 && fabs(change) > 1e-9; step++)
        score += change = (probability - normal_probability(score)) / normal_density(score);
    return score;
}

typedef struct {
    double share, log_m;
} bin;

static double mixture_quantile(const bin *bins, double sigma, double score, double low, double high)
{
    const double wanted = normal_probability(score);
    low += sigma * score;
    high += sigma * score;
    double x = 0.5 * (low + high);
    for (int step = 0; step < 40; step++) {
        double miss = -wanted, slope = 0.0;
        for (const bin *b = bins; b < bins + BINS; b++)
            if (b->share > 0.0) {
                miss += b->share * normal_probability((x - b->log_m) / sigma);
                slope += b->share * normal_density((x - b->log_m) / sigma) / sigma;
            }
        *(miss < 0.0 ? &low : &high) = x;
        double next = x - miss / slope;
        if (fabs(next - x) < 1e-3)
            return next;
        x = next > low && next < high ? next : 0.5 * (low + high);
    }
    return x;
}

height_range range_of_members(const float *heights_m, size_t count, range_scatter scatter)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        if (!isfinite(heights_m[k]))
            return (height_range){0};
        low = fmin(low, log(fmax(heights_m[k], LEAST_M)));
        high = fmax(high, log(fmax(heights_m[k], LEAST_M)));
    }
    bin bins[BINS] = {{0}};
    for (size_t k = 0; k < count; k++) {
        double log_m = log(fmax(heights_m[k], LEAST_M));
        bin *b = &bins[(int)((BINS - 1) * (log_m - low) / (high - low + 1e-9))];
        b->share += 1.0 / (double)count;
        b->log_m += (log_m - b->log_m) / (b->share * (double)count);
    }
    height_range r = {0};
    for (int k = 0; count && k < RANGE_QUANTILES; k++)
        r.quantile_m[k] = (float)exp(
            mixture_quantile(bins, SIGMA[scatter], (k - RANGE_MEDIAN) * SCORE_STEP, low, high));
    return r;
}

double range_probability(int quantile)
{
    return normal_probability((quantile - RANGE_MEDIAN) * SCORE_STEP);
}

void range_cover(height_range *r, const height_range *other)
{
    for (int k = 0; k < RANGE_QUANTILES; k++)
        r->quantile_m[k] = fmaxf(r->quantile_m[k], other->quantile_m[k]);
}

/* Between quantiles, and beyond them, the logarithm is straight in the normal score. */

double range_chance(const height_range *r, double height_m)
{
    int k = 0;
    while (k + 2 < RANGE_QUANTILES && r->quantile_m[k + 1] < height_m)
        k++;
    double below_m = r->quantile_m[k], above_m = r->quantile_m[k + 1];
    double steps = k + log(height_m / below_m) / log(above_m / below_m);
    return normal_probability((RANGE_MEDIAN - steps) * SCORE_STEP);
}

double range_height_m(const height_range *r, double probability)
{
    double steps = RANGE_MEDIAN + normal_score(probability) / SCORE_STEP;
    int k = (int)fmax(0.0, fmin(RANGE_QUANTILES - 2, steps));
    return r->quantile_m[k] * pow(r->quantile_m[k + 1] / r->quantile_m[k], steps - k);
}
