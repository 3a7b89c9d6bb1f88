/* Threat levels: bands of wave height at the coast, as a warning centre defines them. */
#ifndef API_PRODUCTS_LEVELS_H
#define API_PRODUCTS_LEVELS_H

#include <jansson.h>
#include <stdbool.h>

#include "solver/status.h"

enum { LEVEL_MAX_BANDS = 8, LEVEL_NAME_SIZE = 32, LEVEL_TEXT_SIZE = 128 };

/* A rank counts bands from 0, which is no threat. */
enum { LEVEL_UNDETERMINED = -1 };

/* Centres commonly end a threat when the sea has stayed below it for this long. */
#define LEVEL_OVER_AFTER_S (2 * 3600.0)

/* CAP 1.2's grades. */
typedef enum {
    SEVERITY_UNKNOWN,
    SEVERITY_MINOR,
    SEVERITY_MODERATE,
    SEVERITY_SEVERE,
    SEVERITY_EXTREME
} level_severity;

typedef struct {
    char name[LEVEL_NAME_SIZE]; /* for programs */
    char label[LEVEL_TEXT_SIZE];
    double from_m;       /* the least height at the coast; 0 in the first band */
    double from_runup_m; /* a run-up that reaches the band whatever the height; or 0 for none */
    level_severity severity;
} level_band;

/* A plain value: copy it freely. */
typedef struct {
    char name[LEVEL_NAME_SIZE];
    level_band bands[LEVEL_MAX_BANDS]; /* rising */
    int band_count;
    level_band undetermined;
    char centre[LEVEL_TEXT_SIZE]; /* who drafts the alerts, for people */
    char sender[LEVEL_TEXT_SIZE]; /* the same, as CAP's sender */
    double lean;       /* an estimated height is graded as if it were this many times higher */
    double percentile; /* no level is lower than that of this percentile of its range; 0 for none */
    bool drafts;       /* CAP's status is Draft where it would be Actual */
    bool chosen;       /* the configuration has named a scheme or a band */
} level_scheme;

/* PTWC's bands. */
level_scheme level_scheme_default(void);

/* Takes one key of the configuration's [levels]:
 *
 *     scheme = ptwc | ntwc | jma | neamtws
 *     band = NAME, FROM_M, SEVERITY, LABEL      once for each band of a centre's own, rising
 *     centre = TEXT
 *     sender = TEXT
 *     lean = FACTOR
 *     percentile = NUMBER
 *     cap_status = actual | draft
 */
tsu_status level_scheme_set(level_scheme *scheme, const char *key, const char *value,
                            tsu_error *err);

/* After the last key. */
tsu_status level_scheme_check(const level_scheme *scheme, tsu_error *err);

/* The rank of a height and a run-up, either of which may be NaN for none. Unless they are `final`
 * they are lower bounds, which can show a threat but never its absence. */
int level_rank(const level_scheme *scheme, double height_m, double runup_m, bool final);

/* The band of a rank, LEVEL_UNDETERMINED included. */
const level_band *level_band_at(const level_scheme *scheme, int rank);

const char *level_severity_name(level_severity severity); /* as CAP spells it */

/* NULL when out of memory. */
json_t *level_scheme_json(const level_scheme *scheme);

#endif
