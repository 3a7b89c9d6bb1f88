/* The input files of Coulomb 3. Each fault is given by the ends of its top edge, in km east and
 * north of the origin that "Map info" names. */
#include <math.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"
#include "solver/earth.h"

enum { START_X = 1, START_Y, END_X, END_Y, KODE, FIRST, SECOND, DIP, TOP, BOTTOM, COLUMNS };
enum { SHEAR = 100 }; /* the other kinds open, or are points */

static tsu_status read_row(char *line, mesh_point origin, bool has_rakes, finite_fault *out,
                           tsu_error *err)
{
    const scan_words row = scan_split(line, " \t");
    double v[COLUMNS];
    for (int k = START_X; k < COLUMNS; k++)
        if (isnan(v[k] = scan_column(&row, k)))
            return tsu_fail(err, TSU_UNREADABLE, "column %d is not a number; is the row cut short?",
                            k + 1);
    if (v[KODE] != SHEAR)
        return tsu_fail(err, TSU_INVALID, "Kode is %g; only 100, slip on a rectangle, is read",
                        v[KODE]);
    const double east_km = 0.5 * (v[START_X] + v[END_X]), north_km = 0.5 * (v[START_Y] + v[END_Y]),
                 degree_km = 1e-3 * EARTH_RADIUS_M * RADIANS_PER_DEGREE;
    const fault f = {
        .reference = FAULT_TOP_CENTER,
        .at = {origin.x + east_km / (degree_km * cos(RADIANS_PER_DEGREE * origin.y)),
               origin.y + north_km / degree_km},
        .depth_km = v[TOP],
        .strike_deg = atan2(v[END_X] - v[START_X], v[END_Y] - v[START_Y]) / RADIANS_PER_DEGREE,
        .dip_deg = v[DIP],
        /* Without rakes the two are right-lateral and reverse slip. */
        .rake_deg = has_rakes ? v[FIRST] : atan2(v[SECOND], -v[FIRST]) / RADIANS_PER_DEGREE,
        .length_km = hypot(v[END_X] - v[START_X], v[END_Y] - v[START_Y]),
        .width_km = (v[BOTTOM] - v[TOP]) / sin(RADIANS_PER_DEGREE * v[DIP]),
        .slip_m = has_rakes ? v[SECOND] : hypot(v[FIRST], v[SECOND])};
    return finite_fault_add(out, f, err);
}

tsu_status coulomb_read(char *text, finite_fault *out, tsu_error *err)
{
    const mesh_point origin = {scan_labelled(text, "zero lon"), scan_labelled(text, "zero lat")};
    const double declared = scan_labelled(text, "#fixed");
    if (isnan(origin.x + origin.y))
        return tsu_fail(
            err, TSU_INVALID,
            "the file does not say where it lies; add Map info, with zero lon and zero lat");
    bool in_rows = false, has_rakes = false;
    int number = 0;
    for (char *line; (line = text_next_line(&text));) {
        number++;
        line = text_trim(line);
        tsu_status status = TSU_OK;
        if (strcasestr(line, "X-start")) {
            in_rows = true;
            has_rakes = strcasestr(line, "rake");
        } else if (in_rows && *line >= '0' && *line <= '9') {
            status = read_row(line, origin, has_rakes, out, err);
        } else if (out->count && *line) {
            break;
        }
        if (status != TSU_OK) {
            tsu_error_prefix(err, "line %d", number);
            return status;
        }
    }
    if (declared > (double)out->count)
        return tsu_fail(err, TSU_UNREADABLE,
                        "the file declares %g faults but has %zu; is it cut short?", declared,
                        out->count);
    return TSU_OK;
}
