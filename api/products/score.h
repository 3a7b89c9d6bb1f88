/* How well a hindcast's forecasts match its records. */
#ifndef API_PRODUCTS_SCORE_H
#define API_PRODUCTS_SCORE_H

#include "api/products/levels.h"
#include "scenarios/hindcast/hindcast.h"
#include "scenarios/text/file.h"

/* Records lower than this are mostly noise and rounding. At buoys they are ten times as fine. */
#define SCORE_LEAST_M 0.1
#define SCORE_NEAR_M 1000e3

/* Which records to score. */
typedef struct {
    const hindcast_event *event; /* NULL for all */
    enum { SCORE_ANYWHERE, SCORE_NEAR, SCORE_FAR } range;
    point_kind kind;
    hindcast_estimate estimate;
} score_choice;

/* For one level and those above it. What is undetermined is neither a hit nor a miss. */
typedef struct {
    size_t hits, misses, false_alarms, rightly_calm;
    size_t undetermined_above, undetermined_below; /* by where the record lay */
} score_tally;

/* What has no record to rest on is NaN. Shares are from 0 to 1. */
typedef struct {
    size_t records, scored; /* all, and those of SCORE_LEAST_M or more */
    double bias,
        scatter;       /* the geometric mean of forecast over record, and its geometric deviation */
    double within_two; /* one that has no forecast is not */
    size_t great, great_missed;
    double great_bias; /* these three are of records of 1 m or more */
    double undetermined;

    size_t arrivals, without_arrival;
    double arrival_error_s,
        arrival_lead_s; /* the medians of its size, and of record less forecast */
    double late;        /* by over ten minutes */

    score_tally levels[LEVEL_MAX_BANDS]; /* from 1 */
} score;

tsu_status score_records(const hindcast *h, const level_scheme *levels, score_choice choice,
                         score *out, tsu_error *err);

/* The level that a record's forecast would have been given. */
int score_rank(const level_scheme *levels, const hindcast_record *r, hindcast_estimate estimate);

double score_missed(score_tally t);       /* of the records at that level */
double score_false_alarms(score_tally t); /* of those below it */

enum { SCORE_CHANCE_BINS = 5 };

/* How honest the ranges are. A record without one counts as outside. */
typedef struct {
    size_t records, without_range;
    double inside, above, below;   /* shares */
    double width;                  /* the median of high over low */
    double bias;                   /* the geometric mean of the median over the record */
    double under[RANGE_QUANTILES]; /* the share of records under each quantile */
    struct {
        size_t count;
        double forecast, happened;
    } chances[SCORE_CHANCE_BINS]; /* of the first level, in fifths */
} range_score;

tsu_status score_ranges(const hindcast *h, const level_scheme *levels, score_choice choice,
                        range_score *out, tsu_error *err);

/* The files that `tsunamictl hindcast` writes. The caller frees out->data. */
typedef tsu_status score_writer(const hindcast *h, const level_scheme *levels, file_bytes *out,
                                tsu_error *err);
score_writer score_json, score_summary, score_records_csv, score_amplification_csv,
    score_heights_svg, score_tradeoff_svg, score_ranges_json, score_ranges_summary,
    score_reliability_svg;

extern const char
    *const SCORE_ESTIMATE_NAMES[ESTIMATE_COUNT]; /* "built_in", "left_out", "learnt" */

#endif
