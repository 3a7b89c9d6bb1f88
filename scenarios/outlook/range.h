/* What is known of a height, as a distribution. */
#ifndef SCENARIOS_OUTLOOK_RANGE_H
#define SCENARIOS_OUTLOOK_RANGE_H

#include <stdbool.h>
#include <stddef.h>

/* Quantiles at equal steps of the normal score: 0.7, 5, 21, 50, 79, 95 and 99.3 %. */
enum { RANGE_QUANTILES = 7, RANGE_LOW = 1, RANGE_MEDIAN = 3, RANGE_HIGH = 5 };

/* A plain value. All 0 where nothing is known. */
typedef struct {
    float quantile_m[RANGE_QUANTILES];
} height_range;

static inline bool range_is_known(const height_range *r)
{
    return r->quantile_m[RANGE_MEDIAN] > 0.0f;
}

/* The standard deviation, in the logarithm, of what is measured about what a right source gives. */
typedef enum { SCATTER_AT_SEA, SCATTER_AT_COAST, SCATTER_AT_KNOWN_HARBOUR } range_scatter;

/* Of equally likely heights, each with a log-normal error. */
height_range range_of_members(const float *heights_m, size_t count, range_scatter scatter);

/* Raises each quantile to the other's. */
void range_cover(height_range *r, const height_range *other);

/* The chance of a height or more, and the height that has a chance of not being exceeded. */
double range_chance(const height_range *r, double height_m);
double range_height_m(const height_range *r, double probability);

double range_probability(int quantile); /* of not exceeding it */

/* The standard normal distribution, and its inverse. */
double normal_probability(double score);
double normal_score(double probability);

#endif
