/* easyWave's fault files: one fault to a line, as options. */
#include <math.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"

static const double RIGIDITY_PA = 3.5e10; /* easyWave's, for a fault that gives only -mw */

static double option(const scan_words *words, const char *name, int place)
{
    int at = scan_find(words, name);
    return at < 0 ? NAN : scan_column(words, at + place);
}

static tsu_status read_line(char *line, finite_fault *out, tsu_error *err)
{
    const scan_words w = scan_split(line, " \t");
    fault f = {.at = {option(&w, "-location", 1), option(&w, "-location", 2)},
               .depth_km = option(&w, "-location", 3),
               .strike_deg = option(&w, "-strike", 1),
               .dip_deg = option(&w, "-dip", 1),
               .rake_deg = option(&w, "-rake", 1),
               .length_km = option(&w, "-size", 1),
               .width_km = option(&w, "-size", 2),
               .slip_m = option(&w, "-slip", 1)};
    if (isnan(f.length_km + f.width_km))
        return tsu_fail(
            err, TSU_INVALID,
            "the fault has no -size; add it, or post the magnitude and mechanism as an event");
    if (isnan(f.slip_m))
        f.slip_m = moment_of_magnitude(option(&w, "-mw", 1)) /
                   (RIGIDITY_PA * 1e6 * f.length_km * f.width_km);
    /* The centre, or the middle or the beginning of the top or the bottom. */
    const int named = scan_find(&w, "-refpos");
    const char *point = named < 0 ? "C" : named + 1 < w.count ? w.at[named + 1] : "";
    if (strcasecmp(point, "C") != 0) {
        if (strlen(point) != 2 || !strchr("MmBb", point[0]) || !strchr("TtBb", point[1]))
            return tsu_fail(err, TSU_INVALID, "-refpos is not one of C, MT, BT, BB and MB");
        f.reference = strchr("Tt", point[1]) ? FAULT_TOP_CENTER : FAULT_BOTTOM_CENTER;
        if (strchr("Bb", point[0]))
            f.at = place_towards(MESH_GEOGRAPHIC, f.at, f.strike_deg, 0.5 * f.length_km);
    }
    return finite_fault_add(out, f, err);
}

tsu_status easywave_read(char *text, finite_fault *out, tsu_error *err)
{
    int number = 0;
    for (char *line; (line = text_next_line(&text));) {
        number++;
        line[strcspn(line, ";#")] = '\0';
        tsu_status status = *text_trim(line) ? read_line(line, out, err) : TSU_OK;
        if (status != TSU_OK) {
            tsu_error_prefix(err, "line %d", number);
            return status;
        }
    }
    return TSU_OK;
}
