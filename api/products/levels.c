#include "api/products/levels.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "api/common/values.h"
#include "scenarios/text/text.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static const char *const SEVERITY_NAMES[] = {"Unknown", "Minor", "Moderate", "Severe", "Extreme"};

/* Trades missed threats against false alarms: docs/validation.md has the curve. */
static const double USUAL_LEAN = 1.3;

static const level_band UNDETERMINED = {"undetermined", "Undetermined", 0, 0, SEVERITY_UNKNOWN};

/* Heights are above the tide, not crest to trough. NEAMTWS sets no floor for an advisory; 0.1 m is
 * that of INGV's matPTF. */
static const level_scheme BUILT_IN[] = {
    {.name = "ptwc",
     .band_count = 4,
     .bands = {{"no_threat", "No threat", 0, 0, SEVERITY_MINOR},
               {"0.3_to_1_m", "0.3 to 1 m", 0.3, 0, SEVERITY_MODERATE},
               {"1_to_3_m", "1 to 3 m", 1, 0, SEVERITY_SEVERE},
               {"over_3_m", "Over 3 m", 3, 0, SEVERITY_EXTREME}}},
    {.name = "ntwc",
     .band_count = 3,
     .bands = {{"information", "Information", 0, 0, SEVERITY_MINOR},
               {"advisory", "Advisory", 0.3, 0, SEVERITY_MODERATE},
               {"warning", "Warning", 1, 0, SEVERITY_EXTREME}},
     .undetermined = {"undetermined", "Watch (undetermined)", 0, 0, SEVERITY_UNKNOWN}},
    {.name = "jma",
     .band_count = 4,
     .bands = {{"forecast", "Forecast", 0, 0, SEVERITY_MINOR},
               {"advisory", "Advisory", 0.2, 0, SEVERITY_MODERATE},
               {"warning", "Warning", 1, 0, SEVERITY_SEVERE},
               {"major_warning", "Major warning", 3, 0, SEVERITY_EXTREME}}},
    {.name = "neamtws",
     .band_count = 3,
     .bands = {{"information", "Information", 0, 0, SEVERITY_MINOR},
               {"advisory", "Advisory", 0.1, 0, SEVERITY_MODERATE},
               {"watch", "Watch", 0.5, 1, SEVERITY_EXTREME}}},
};

static void adopt(level_scheme *scheme, const level_scheme *from)
{
    memcpy(scheme->name, from->name, sizeof scheme->name);
    memcpy(scheme->bands, from->bands, sizeof scheme->bands);
    scheme->band_count = from->band_count;
    scheme->undetermined = from->undetermined.name[0] ? from->undetermined : UNDETERMINED;
}

level_scheme level_scheme_default(void)
{
    level_scheme scheme = {.centre = "tsunamid", .sender = "tsunamid", .lean = USUAL_LEAN};
    adopt(&scheme, &BUILT_IN[0]);
    return scheme;
}

static tsu_status choose_scheme(level_scheme *scheme, const char *name, tsu_error *err)
{
    if (scheme->chosen)
        return tsu_fail(err, TSU_INVALID, "give either one scheme or bands of your own");
    for (int i = 0; i < COUNT(BUILT_IN); i++)
        if (strcasecmp(name, BUILT_IN[i].name) == 0) {
            adopt(scheme, &BUILT_IN[i]);
            scheme->chosen = true;
            return TSU_OK;
        }
    return tsu_fail(err, TSU_INVALID,
                    "scheme is '%s'; give ptwc, ntwc, jma or neamtws, or bands of your own", name);
}

static tsu_status copy_text(char *to, size_t size, const char *what, const char *text,
                            const char *forbidden, tsu_error *err)
{
    json_t *utf8 = json_string(text);
    bool valid = utf8 != NULL;
    json_decref(utf8);
    if (!valid || !*text || strlen(text) >= size)
        return tsu_fail(err, TSU_INVALID, "%s must be 1 to %zu bytes of UTF-8", what, size - 1);
    if (strpbrk(text, forbidden))
        return tsu_fail(err, TSU_INVALID, "%s is '%s'; leave out any of '%s'", what, text,
                        forbidden);
    snprintf(to, size, "%s", text);
    return TSU_OK;
}

static tsu_status parse_band(const char *value, level_band *band, tsu_error *err)
{
    char line[512], *label = line, *word[3];
    snprintf(line, sizeof line, "%s", value);
    for (int i = 0; i < 3; i++) {
        word[i] = strsep(&label, ",");
        if (!label)
            return tsu_fail(err, TSU_INVALID,
                            "band is '%s'; give a name, a height in metres, a severity and a "
                            "label, such as: red, 3, extreme, Red alert",
                            value);
        word[i] = text_trim(word[i]);
    }
    if (!text_number(word[1], &band->from_m))
        return tsu_fail(err, TSU_INVALID, "band's height is '%s'; give metres", word[1]);
    for (int i = SEVERITY_MINOR; i < COUNT(SEVERITY_NAMES); i++)
        if (strcasecmp(word[2], SEVERITY_NAMES[i]) == 0)
            band->severity = i;
    if (band->severity == SEVERITY_UNKNOWN)
        return tsu_fail(err, TSU_INVALID,
                        "band's severity is '%s'; give minor, moderate, severe or extreme",
                        word[2]);
    tsu_status status = copy_text(band->name, sizeof band->name, "band's name", word[0], " ", err);
    if (status != TSU_OK)
        return status;
    return copy_text(band->label, sizeof band->label, "band's label", text_trim(label), "", err);
}

static tsu_status add_band(level_scheme *scheme, const char *value, tsu_error *err)
{
    static const level_scheme OWN = {.name = "custom"};
    if (!scheme->chosen)
        adopt(scheme, &OWN);
    scheme->chosen = true;
    if (strcmp(scheme->name, OWN.name) != 0)
        return tsu_fail(err, TSU_INVALID, "give either one scheme or bands of your own");
    if (scheme->band_count == LEVEL_MAX_BANDS)
        return tsu_fail(err, TSU_INVALID, "give at most %d bands", LEVEL_MAX_BANDS);

    level_band band = {0};
    tsu_status status = parse_band(value, &band, err);
    if (status != TSU_OK)
        return status;
    for (int rank = LEVEL_UNDETERMINED; rank < scheme->band_count; rank++)
        if (strcmp(band.name, level_band_at(scheme, rank)->name) == 0)
            return tsu_fail(err, TSU_INVALID, "band's name '%s' is taken; give another", band.name);
    if (scheme->band_count == 0 ? band.from_m != 0
                                : band.from_m <= scheme->bands[scheme->band_count - 1].from_m)
        return tsu_fail(err, TSU_INVALID,
                        "band '%s' starts at %g m; start the first, which means no threat, at 0 "
                        "and each later one higher",
                        band.name, band.from_m);
    scheme->bands[scheme->band_count++] = band;
    return TSU_OK;
}

static tsu_status choose_status(level_scheme *scheme, const char *value, tsu_error *err)
{
    scheme->drafts = strcasecmp(value, "draft") == 0;
    if (scheme->drafts || strcasecmp(value, "actual") == 0)
        return TSU_OK;
    return tsu_fail(err, TSU_INVALID, "cap_status is '%s'; give actual or draft", value);
}

tsu_status level_scheme_set(level_scheme *scheme, const char *key, const char *value,
                            tsu_error *err)
{
    if (strcmp(key, "scheme") == 0)
        return choose_scheme(scheme, value, err);
    if (strcmp(key, "band") == 0)
        return add_band(scheme, value, err);
    if (strcmp(key, "centre") == 0)
        return copy_text(scheme->centre, sizeof scheme->centre, key, value, "", err);
    if (strcmp(key, "sender") == 0) /* CAP 1.2, section 3.2.1 */
        return copy_text(scheme->sender, sizeof scheme->sender, key, value, " \t,<&", err);
    if (strcmp(key, "percentile") == 0) {
        double *p = &scheme->percentile;
        return text_number(value, p) && (*p == 0 || (*p >= 1 && *p <= 99))
                   ? TSU_OK
                   : tsu_fail(err, TSU_INVALID, "percentile is '%s'; give 1 to 99, or 0 for none",
                              value);
    }
    if (strcmp(key, "lean") == 0)
        return text_number(value, &scheme->lean) && scheme->lean >= 1 && scheme->lean <= 10
                   ? TSU_OK
                   : tsu_fail(err, TSU_INVALID, "lean is '%s'; give a factor from 1 to 10", value);
    if (strcmp(key, "cap_status") == 0)
        return choose_status(scheme, value, err);
    return tsu_fail(err, TSU_INVALID,
                    "'%s' is not a key of [levels]; give scheme, band, lean, percentile, centre, "
                    "sender or cap_status",
                    key);
}

tsu_status level_scheme_check(const level_scheme *scheme, tsu_error *err)
{
    if (scheme->band_count < 2)
        return tsu_fail(err, TSU_INVALID,
                        "[levels] has one band, which means no threat; add at least one above it");
    return TSU_OK;
}

int level_rank(const level_scheme *scheme, double height_m, double runup_m, bool final)
{
    for (int rank = scheme->band_count - 1; rank > 0; rank--) {
        const level_band *band = &scheme->bands[rank];
        if (height_m >= band->from_m || (band->from_runup_m > 0 && runup_m >= band->from_runup_m))
            return rank;
    }
    return final ? 0 : LEVEL_UNDETERMINED;
}

const level_band *level_band_at(const level_scheme *scheme, int rank)
{
    return rank == LEVEL_UNDETERMINED ? &scheme->undetermined : &scheme->bands[rank];
}

const char *level_severity_name(level_severity severity)
{
    return SEVERITY_NAMES[severity];
}

static json_t *band_json(const level_scheme *scheme, int rank)
{
    const level_band *band = level_band_at(scheme, rank);
    bool ranked = rank != LEVEL_UNDETERMINED, bounded = ranked && rank + 1 < scheme->band_count;
    return object_of({"name", json_string(band->name)}, {"label", json_string(band->label)},
                     {"rank", ranked ? json_integer(rank) : json_null()},
                     {"from_m", measured(ranked ? band->from_m : NAN)},
                     {"to_m", measured(bounded ? scheme->bands[rank + 1].from_m : NAN)},
                     {"from_runup_m", measured(band->from_runup_m > 0 ? band->from_runup_m : NAN)},
                     {"severity", json_string(level_severity_name(band->severity))});
}

json_t *level_scheme_json(const level_scheme *scheme)
{
    json_t *levels = json_array();
    for (int rank = LEVEL_UNDETERMINED; rank < scheme->band_count; rank++)
        levels = array_with(levels, band_json(scheme, rank));
    return json_pack("{ss sf so ss so}", "scheme", scheme->name, "lean", scheme->lean, "percentile",
                     scheme->percentile > 0 ? json_real(scheme->percentile) : json_null(), "centre",
                     scheme->centre, "levels", levels);
}
