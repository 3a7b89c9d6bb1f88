/* SRCMOD's .fsp, which the USGS also writes. Lines that open with % hold labelled values; rows of
 * numbers are subfaults, with slip in m. A SEGMENT block overrides the file's angles and sizes. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"

enum { LAT, LON, Z, SLIP, RAKE, STRIKE, DIP, TRUP, RISE, COLUMNS };

typedef struct {
    double strike_deg, dip_deg, rake_deg;
    double dx_km, dz_km;        /* of a subfault */
    double length_km, width_km; /* of the whole */
    double count;
} plane_header;

typedef struct {
    finite_fault *model;
    plane_header file, segment;
    double segments_declared;
    int segments;
    size_t first_of_segment;
    bool segment_has_sizes;
    bool reference_stated, under_water;
    fault_reference reference;
    int columns[COLUMNS], width; /* width is 0 until the columns are named */
} fsp_reader;

/* SRCMOD writes 999 or -999 for what is unknown. */
static double known(double value)
{
    return fabs(value) == 999 ? NAN : value;
}

static bool take(const char *line, const char *label, double *into)
{
    double value = known(scan_labelled(line, label));
    if (!isnan(value))
        *into = value;
    return !isnan(value);
}

/* Some files give one subfault size for segments that have several. Rows run along strike at one
 * depth, so the segment's own extent tells. */
static void fit_sizes(const plane_header *h, fault *faults, size_t count)
{
    size_t along = 1;
    while (along < count && fabs(faults[along].depth_km - faults[0].depth_km) < 1e-3)
        along++;
    double area_ratio = (double)count * h->dx_km * h->dz_km / (h->length_km * h->width_km);
    if (!(fabs(area_ratio - 1) > 0.02) || !(h->length_km > 0 && h->width_km > 0) || count % along)
        return;
    for (size_t i = 0; i < count; i++) {
        faults[i].length_km = h->length_km / (double)along;
        faults[i].width_km = h->width_km * (double)along / (double)count;
    }
}

static tsu_status end_segment(fsp_reader *f, tsu_error *err)
{
    const plane_header *h = f->segments ? &f->segment : &f->file;
    size_t count = f->model->count - f->first_of_segment;
    if (count == 0)
        return tsu_fail(err, TSU_UNREADABLE, "segment %d has no subfaults; is the file cut short?",
                        f->segments ? f->segments : 1);
    if (fabs(h->count - (double)count) > 0)
        return tsu_fail(err, TSU_UNREADABLE,
                        "segment %d declares %g subfaults but has %zu; is the file cut short?",
                        f->segments ? f->segments : 1, h->count, count);
    if (f->segments && !f->segment_has_sizes)
        fit_sizes(h, f->model->faults + f->first_of_segment, count);
    f->first_of_segment = f->model->count;
    return TSU_OK;
}

static void name_columns(fsp_reader *f, const scan_words *words)
{
    static const char *const names[COLUMNS] = {"LAT",    "LON", "Z",    "SLIP", "RAKE",
                                               "STRIKE", "DIP", "TRUP", "RISE"};
    f->width = 0;
    for (int i = 0; i < COLUMNS; i++) {
        f->columns[i] = -1;
        for (int k = words->count - 1; k >= 0; k--) /* a name may repeat, for each time window */
            if (strcasecmp(words->at[k], names[i]) == 0)
                f->columns[i] = k;
        f->width = f->columns[i] >= f->width ? f->columns[i] + 1 : f->width;
    }
}

static void read_file_header(fsp_reader *f, const char *line)
{
    finite_fault *model = f->model;
    take(line, "LAT", &model->hypocentre.latitude);
    take(line, "LON", &model->hypocentre.longitude);
    take(line, "DEP", &model->hypocentre.depth_km);
    take(line, "Mw", &model->magnitude);
    take(line, "Mo", &model->moment_n_m);
    take(line, "Nsg", &f->segments_declared);
    double along = known(scan_labelled(line, "Nx")), down = known(scan_labelled(line, "Nz"));
    if (along * down > 0)
        f->file.count = along * down;

    /* The first layer of the velocity model: depth, then the speeds of P and S waves. */
    double depth_km = scan_next(&line), p_km_s = scan_next(&line), s_km_s = scan_next(&line);
    f->under_water |= depth_km == 0 && p_km_s > 1 && s_km_s < 0.1;
}

static tsu_status read_comment(fsp_reader *f, char *line, tsu_error *err)
{
    if (strncmp(line, "SEGMENT", 7) == 0 && strchr(line, '#')) {
        tsu_status status = f->segments ? end_segment(f, err) : TSU_OK;
        if (status != TSU_OK)
            return status;
        f->segments++;
        f->segment = f->file;
        f->segment.count = f->segment.length_km = f->segment.width_km = NAN;
        f->segment_has_sizes = false;
    }
    if (strcasestr(line, "Coordinates are given for")) {
        f->reference = strcasestr(line, "top") ? FAULT_TOP_CENTER : FAULT_CENTROID;
        f->reference_stated = true;
    }
    plane_header *h = f->segments ? &f->segment : &f->file;
    take(line, f->segments ? "STRIKE" : "STRK", &h->strike_deg);
    take(line, "DIP", &h->dip_deg);
    take(line, "RAKE", &h->rake_deg);
    take(line, "LEN", &h->length_km);
    take(line, "WID", &h->width_km);
    take(line, "Dz", &h->dz_km);
    f->segment_has_sizes |= take(line, "Dx", &h->dx_km);
    if (!isnan(scan_labelled(line, "Nsbfs")))
        h->count = scan_labelled(line, "Nsbfs");
    if (!f->segments)
        read_file_header(f, line);

    scan_words words = scan_split(line, " \t");
    if (words.count > 3 && strcasecmp(words.at[0], "LAT") == 0 && scan_find(&words, "SLIP") > 0)
        name_columns(f, &words);
    return TSU_OK;
}

/* Some files flag a value with an x or a star, which is no column. */
static void drop_markers(scan_words *row)
{
    int kept = 0;
    for (int k = 0; k < row->count; k++)
        if (row->at[k][1] || !strchr("xX*", row->at[k][0]))
            row->at[kept++] = row->at[k];
    row->count = kept;
}

static tsu_status read_row(fsp_reader *f, char *line, tsu_error *err)
{
    scan_words row = scan_split(line, " \t");
    drop_markers(&row);
    const char *stray = scan_first_non_number(&row);
    if (stray)
        return tsu_fail(err, TSU_UNREADABLE, "expected a number with a decimal point: %s", stray);
    if (row.count < f->width)
        return tsu_fail(err, TSU_UNREADABLE, "the row has %d of %d columns; is it cut short?",
                        row.count, f->width);

    const plane_header *h = f->segments ? &f->segment : &f->file;
    const double fallback[COLUMNS] = {NAN,           NAN,        NAN, NAN, h->rake_deg,
                                      h->strike_deg, h->dip_deg, 0,   0};
    double v[COLUMNS];
    for (int i = 0; i < COLUMNS; i++) {
        v[i] = known(scan_column(&row, f->columns[i]));
        v[i] = isnan(v[i]) ? fallback[i] : v[i];
    }
    fault subfault = {
        .reference = f->reference,
        .at = {v[LON], v[LAT]},
        .depth_km = v[Z],
        .strike_deg = v[STRIKE],
        .dip_deg = v[DIP],
        .rake_deg = v[RAKE],
        .length_km = h->dx_km,
        .width_km = h->dz_km,
        .slip_m = v[SLIP],
        .start_s = v[TRUP],
        .rise_s = v[RISE],
    };
    return finite_fault_add(f->model, subfault, err);
}

static void state_assumptions(const fsp_reader *f)
{
    char rake[80] = "";
    if (f->columns[RAKE] < 0)
        snprintf(rake, sizeof rake, "Subfaults have no rake of their own, so all have %.0f. ",
                 f->file.rake_deg);
    finite_fault *model = f->model;
    snprintf(model->note, sizeof model->note, "%s%s%s", rake,
             f->reference_stated ? "" : "Positions were taken as top centres. ",
             f->under_water ? "Depths count from sea level and were used as written." : "");
    text_trim(model->note);
}

tsu_status fsp_read(char *text, finite_fault *out, tsu_error *err)
{
    fsp_reader f = {
        .model = out,
        .file = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN},
        .reference = FAULT_TOP_CENTER,
    };
    int number = 0;
    for (char *line; (line = text_next_line(&text));) {
        number++;
        line = text_trim(line);
        tsu_status status = TSU_OK;
        if (*line == '%')
            status = read_comment(&f, line + strspn(line, "% \t"), err);
        else if (*line && f.width)
            status = read_row(&f, line, err);
        if (status != TSU_OK) {
            tsu_error_prefix(err, "line %d", number);
            return status;
        }
    }
    if (!f.width)
        return tsu_fail(err, TSU_UNREADABLE,
                        "no line names the columns (%% LAT LON ... SLIP); is the file cut short?");
    if (f.segments < f.segments_declared && f.segments_declared > 1)
        return tsu_fail(err, TSU_UNREADABLE,
                        "the file declares %g segments but has %d; is it cut short?",
                        f.segments_declared, f.segments);
    state_assumptions(&f);
    return end_segment(&f, err);
}
