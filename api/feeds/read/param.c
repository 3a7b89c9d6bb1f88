/* The .param files of the USGS and UC Santa Barbara. Each segment has a line of sizes, an outline
 * (longitude first), a line of headings, and rows (latitude first) for its subfaults: UCSB's
 * give their centres, and NEIC's the first of their point sources. Slip is in cm; the last column
 * is moment in dyne cm or rigidity in dyne/cm2. */
#include <math.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"
#include "api/feeds/tensor.h"
#include "solver/earth.h"

enum { LAT, LON, DEPTH, SLIP, RAKE, STRIKE, DIP, START, RISE, FALL, MOMENT, RIGIDITY, COLUMNS };

typedef struct {
    finite_fault *model;
    double segments_declared, subfaults_declared;
    int segments;
    double dx_km, dy_km;
    double slip_unit_m;
    int columns[COLUMNS], width; /* width is 0 outside the rows */
    double moment_dyne_cm;

    double nx, ny;
    struct {
        mesh_point at;
        double depth_km;
    } outline[3];
    int corners, rows;  /* of this segment, so far */
    double along, down; /* from a row's place to its subfault's centre, in lengths and widths */
} param_reader;

static void name_columns(param_reader *p, char *line)
{
    static const char *const names[COLUMNS][2] = {
        {"lat", "lat"},           {"lon", "lon"},           {"dep", "dep"}, {"slip", "slip"},
        {"rake", "rake"},         {"strike", "strike"},     {"dip", "dip"}, {"t_rup", "rupture"},
        {"t_ris", "rise_time_s"}, {"t_fal", "rise_time_e"}, {"mo", "mo"},   {"rigid", "mu"},
    };
    p->slip_unit_m = strcasestr(line, "slip(m)") ? 1 : 0.01;
    scan_words words = scan_split(line, "# \t");
    p->width = words.count;
    for (int i = 0; i < COLUMNS; i++) {
        int column = scan_find(&words, names[i][0]);
        p->columns[i] = column >= 0 ? column : scan_find(&words, names[i][1]);
    }
}

static void read_comment(param_reader *p, char *line)
{
    if (strcasestr(line, "Total number")) {
        p->segments_declared = scan_labelled(line, "fault_segments");
    } else if (!isnan(scan_labelled(line, "Dx"))) {
        p->segments++;
        p->width = 0;
        p->dx_km = scan_labelled(line, "Dx");
        p->dy_km = scan_labelled(line, "Dy");
        p->nx = scan_labelled(line, "nx(Along-strike)");
        p->ny = scan_labelled(line, "ny(downdip)");
        p->subfaults_declared += p->nx * p->ny;
        p->corners = p->rows = 0;
    } else if (strcasestr(line, "EQ in cell")) {
        p->model->hypocentre.longitude = scan_labelled(line, "Lon");
        p->model->hypocentre.latitude = scan_labelled(line, "Lat");
    } else if (p->segments && strcasestr(line, "slip") && strcasestr(line, "rake")) {
        name_columns(p, line);
    }
}

static void read_corner(param_reader *p, char *line)
{
    scan_words row = scan_split(line, " \t");
    if (p->corners < 3 && row.count == 3) {
        p->outline[p->corners].at = (mesh_point){scan_column(&row, 0), scan_column(&row, 1)};
        p->outline[p->corners++].depth_km = scan_column(&row, 2);
    }
}

static double side_km(const param_reader *p, int from)
{
    const mesh_point a = p->outline[from].at, b = p->outline[from + 1].at;
    return hypot(1e-3 * earth_distance_m(a.x, a.y, b.x, b.y),
                 p->outline[from].depth_km - p->outline[from + 1].depth_km);
}

/* If the outline starts at the first row, it runs through the outermost point sources. What it has
 * beyond the rows' own span lies half on each side of a subfault's centre. */
static void find_offset(param_reader *p, const fault *first)
{
    const mesh_point start = p->outline[0].at;
    p->along = p->down = 0.0;
    if (p->corners < 3 || !(earth_distance_m(start.x, start.y, first->at.x, first->at.y) <
                            100.0 * fmin(p->dx_km, p->dy_km)))
        return;
    const int down_first = fabs(p->outline[1].depth_km - p->outline[0].depth_km) >
                           fabs(p->outline[2].depth_km - p->outline[1].depth_km);
    p->along = fmax(0.0, fmin(0.5, 0.5 * (side_km(p, down_first) / p->dx_km - p->nx + 1.0)));
    p->down = fmax(0.0, fmin(0.5, 0.5 * (side_km(p, !down_first) / p->dy_km - p->ny + 1.0)));
    if (p->along + p->down > 0.1)
        feed_copy_text(p->model->note, sizeof p->model->note,
                       "The rows lie near the subfaults' top corners, as NEIC writes them, and "
                       "were moved to their centres.");
}

static tsu_status read_row(param_reader *p, char *line, tsu_error *err)
{
    scan_words row = scan_split(line, " \t");
    const char *stray = scan_first_non_number(&row);
    if (stray)
        return tsu_fail(err, TSU_UNREADABLE, "expected a number with a decimal point: %s", stray);
    if (row.count < p->width)
        return tsu_fail(err, TSU_UNREADABLE, "the row has %d of %d columns; is it cut short?",
                        row.count, p->width);
    double v[COLUMNS];
    for (int i = 0; i < COLUMNS; i++)
        v[i] = scan_column(&row, p->columns[i]);

    fault subfault = {
        .reference = FAULT_CENTROID,
        .at = {v[LON], v[LAT]},
        .depth_km = v[DEPTH],
        .strike_deg = v[STRIKE],
        .dip_deg = v[DIP],
        .rake_deg = v[RAKE],
        .length_km = p->dx_km,
        .width_km = p->dy_km,
        .slip_m = v[SLIP] * p->slip_unit_m,
        .start_s = v[START],
        .rise_s = fmax(v[RISE], 0) + fmax(v[FALL], 0), /* the slip rate rises and then falls */
    };
    if (p->rows++ == 0)
        find_offset(p, &subfault);
    if (p->along + p->down > 0.1) {
        subfault.at = fault_place(&subfault, MESH_GEOGRAPHIC, p->along, p->down);
        subfault.depth_km += p->down * (fault_bottom_km(&subfault) - fault_top_km(&subfault));
    }
    double potency_cm3 = 1e10 * p->dx_km * p->dy_km * 100 * fabs(subfault.slip_m);
    p->moment_dyne_cm += isnan(v[MOMENT]) ? v[RIGIDITY] * potency_cm3 : v[MOMENT];
    return finite_fault_add(p->model, subfault, err);
}

tsu_status param_read(char *text, finite_fault *out, tsu_error *err)
{
    param_reader p = {.model = out};
    int number = 0;
    for (char *line; (line = text_next_line(&text));) {
        number++;
        line = text_trim(line);
        tsu_status status = TSU_OK;
        if (*line == '#')
            read_comment(&p, line);
        else if (*line && p.width)
            status = read_row(&p, line, err);
        else
            read_corner(&p, line);
        if (status != TSU_OK) {
            tsu_error_prefix(err, "line %d", number);
            return status;
        }
    }
    if (p.segments < p.segments_declared)
        return tsu_fail(err, TSU_UNREADABLE,
                        "the file declares %g segments but has %d; is it cut short?",
                        p.segments_declared, p.segments);
    if (fabs(p.subfaults_declared - (double)out->count) > 0)
        return tsu_fail(err, TSU_UNREADABLE,
                        "the file declares %g subfaults but has %zu; is it cut short?",
                        p.subfaults_declared, out->count);
    out->moment_n_m = p.moment_dyne_cm * N_M_PER_DYNE_CM;
    return TSU_OK;
}
