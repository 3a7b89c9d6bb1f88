/* A table of subfaults. Its headings say what each column is, and may also say which point of the
 * subfault it describes and in what unit: "lonc", "depth_top_km", "Slip (cm)". */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "solver/earth.h"

enum { LON, LAT, DEPTH, LENGTH, WIDTH, STRIKE, DIP, RAKE, SLIP, START, RISE, QUANTITIES };

static const struct {
    const char *name, *words;
    double metres; /* in the unit of a fault, or 0 if it is not a distance */
} quantities[QUANTITIES] = {
    {"longitude", " longitude lon long lng lonc ", 0},
    {"latitude", " latitude lat latc ", 0},
    {"depth", " depth dep depthc z ", 1000},
    {"length", " length len l dx ", 1000},
    {"width", " width wid w dy dz ", 1000},
    {"strike", " strike strk ", 0},
    {"dip", " dip ", 0},
    {"rake", " rake ", 0},
    {"slip", " slip ", 1},
    {"start", " start trup rup rupture delay ", 0},
    {"rise", " rise trise ", 0},
};

/* A heading in lower case, with one space around each word: " depth top km ". */
typedef struct {
    char text[96];
} heading;

typedef struct {
    int column;    /* or -1 */
    double scale;  /* to the unit of a fault */
    bool has_unit; /* in its heading */
    int reference; /* a fault_reference, or -1 if the heading names none */
} column_meaning;

static heading split_heading(const char *written)
{
    heading h = {" "};
    size_t n = 1;
    for (const char *c = written; *c && n < sizeof h.text - 3; c++) {
        bool letter = isalpha((unsigned char)*c);
        bool new_word = c > written && isupper((unsigned char)*c) && islower((unsigned char)c[-1]);
        if ((!letter || new_word) && h.text[n - 1] != ' ')
            h.text[n++] = ' ';
        if (letter)
            h.text[n++] = (char)tolower((unsigned char)*c);
    }
    h.text[n] = ' ';
    return h;
}

/* Where in a heading the earliest of some words, each between spaces, stands; or NULL. */
static const char *find_word(const heading *h, const char *words)
{
    for (const char *at = h->text, *end; (end = strchr(at + 1, ' ')); at = end)
        if (memmem(words, strlen(words), at, (size_t)(end - at) + 1))
            return at;
    return NULL;
}

/* The first quantity that a heading names: "length along strike" is a length. A word such as
 * "strike_slip" or "slip_error" names something else. */
static int quantity_of(const heading *h)
{
    if (find_word(h, " error err std sigma uncertainty ") || strstr(h->text, " strike slip ") ||
        strstr(h->text, " dip slip "))
        return -1;
    if (strstr(h->text, " slip angle "))
        return RAKE;
    int found = -1;
    const char *earliest = NULL;
    for (int q = 0; q < QUANTITIES; q++) {
        const char *at = find_word(h, quantities[q].words);
        /* "rupture" is a time only by itself, and not in "rupture length". */
        if (at && (!earliest || (at < earliest && q != START))) {
            earliest = at;
            found = q;
        }
    }
    return found;
}

static int reference_of(const heading *h)
{
    return find_word(h, " corner ")                                      ? FAULT_TOP_CORNER
           : find_word(h, " top ")                                       ? FAULT_TOP_CENTER
           : find_word(h, " bottom ")                                    ? FAULT_BOTTOM_CENTER
           : find_word(h, " c lonc latc depthc centre center centroid ") ? FAULT_CENTROID
                                                                         : -1;
}

static double unit_m(const heading *h)
{
    return find_word(h, " km ")                ? 1000
           : find_word(h, " m metres meters ") ? 1
           : find_word(h, " cm ")              ? 0.01
           : find_word(h, " mm ")              ? 0.001
                                               : 0;
}

static void find_columns(const table *t, column_meaning meanings[QUANTITIES])
{
    for (int q = 0; q < QUANTITIES; q++)
        meanings[q] = (column_meaning){.column = -1, .reference = -1};
    for (int column = 0; column < table_columns(t); column++) {
        char written[sizeof(heading)];
        snprintf(written, sizeof written, "%s %s", table_heading(t, column), table_unit(t, column));
        heading h = split_heading(written);
        int q = quantity_of(&h);
        if (q < 0 || meanings[q].column >= 0)
            continue;
        bool has_unit = quantities[q].metres > 0 && unit_m(&h) > 0;
        meanings[q] = (column_meaning){column, has_unit ? unit_m(&h) / quantities[q].metres : 1,
                                       has_unit, reference_of(&h)};
    }
}

bool is_fault_table(const table *t)
{
    column_meaning meanings[QUANTITIES];
    find_columns(t, meanings);
    return meanings[SLIP].column >= 0 ||
           (meanings[LENGTH].column >= 0 && meanings[DIP].column >= 0);
}

/* How far down the dip a reference point lies, in widths. */
static double down_dip(int reference)
{
    return reference == FAULT_CENTROID ? 0.5 : reference == FAULT_BOTTOM_CENTER ? 1 : 0;
}

/* A "reference" column speaks for its row, in the words of an event's faults. */
static tsu_status read_reference(const table *t, size_t row, int column, int *reference,
                                 tsu_error *err)
{
    heading h = split_heading(table_cell(t, row, column));
    if (find_word(&h, " sift "))
        *reference = FAULT_NOAA_SIFT;
    else if (reference_of(&h) >= 0)
        *reference = reference_of(&h);
    else if (*table_cell(t, row, column))
        return tsu_fail(err, TSU_INVALID,
                        "line %d: the reference is not one of centroid, top_center, "
                        "bottom_center, top_corner and noaa_sift",
                        table_line(t, row));
    return TSU_OK;
}

static tsu_status read_row(const table *t, size_t row, const column_meaning meanings[QUANTITIES],
                           int reference_column, finite_fault *out, tsu_error *err)
{
    double v[QUANTITIES] = {0};
    for (int q = 0; q < QUANTITIES; q++) {
        if (q >= START && !*table_cell(t, row, meanings[q].column))
            continue;
        tsu_status status = table_number(t, row, meanings[q].column, &v[q], err);
        if (status != TSU_OK)
            return status;
        v[q] *= meanings[q].scale;
    }
    int of_depth = meanings[DEPTH].reference;
    int reference = meanings[LAT].reference >= 0 ? meanings[LAT].reference
                    : of_depth >= 0              ? of_depth
                                                 : FAULT_CENTROID;
    if (of_depth >= 0) /* the depth may be that of the top, and the position that of the centre */
        v[DEPTH] += (down_dip(reference) - down_dip(of_depth)) * v[WIDTH] *
                    sin(RADIANS_PER_DEGREE * v[DIP]);
    tsu_status status = read_reference(t, row, reference_column, &reference, err);
    if (status != TSU_OK)
        return status;

    fault subfault = {
        .reference = (fault_reference)reference,
        .at = {v[LON], v[LAT]},
        .depth_km = v[DEPTH],
        .strike_deg = v[STRIKE],
        .dip_deg = v[DIP],
        .rake_deg = v[RAKE],
        .length_km = v[LENGTH],
        .width_km = v[WIDTH],
        .slip_m = v[SLIP],
        .start_s = v[START],
        .rise_s = v[RISE],
    };
    status = finite_fault_add(out, subfault, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "line %d", table_line(t, row));
    return status;
}

static void state_assumptions(const column_meaning m[QUANTITIES], bool has_reference_column,
                              finite_fault *out)
{
    bool has_units =
        m[DEPTH].has_unit && m[LENGTH].has_unit && m[WIDTH].has_unit && m[SLIP].has_unit;
    const char *positions = "";
    if (m[LAT].reference < 0 && !has_reference_column)
        positions = m[DEPTH].reference < 0 ? "Positions were taken as the subfaults' centres."
                                           : "Positions were taken at the same point as depths.";
    snprintf(out->note, sizeof out->note, "%s%s",
             has_units
                 ? ""
                 : "Where headings have no unit, depths and sizes were read as km and slip as m. ",
             positions);
    text_trim(out->note);
}

/* NOAA names its unit sources like kiszb26: a zone, "sz", a row and a number. */
bool is_sift_name(const char *text)
{
    size_t letters = strspn(text, "abcdefghijklmnopqrstuvwxyz");
    return letters == 5 && strncmp(text + 2, "sz", 2) == 0 && isdigit((unsigned char)text[5]);
}

/* A table that does not say which point it gives may show it. */
static void infer_reference(const table *t, finite_fault *out)
{
    bool sift = table_find(t, "filenameurl") >= 0 ||
                is_sift_name(table_cell(t, 0, table_find(t, "name unitsource source id")));
    bool sticks_out = false;
    for (const fault *f = out->faults; f < out->faults + out->count; f++)
        sticks_out |= fault_top_km(f) < -0.1 - 0.05 * (fault_bottom_km(f) - fault_top_km(f));
    if (!sift && !sticks_out)
        return;
    for (size_t k = 0; k < out->count; k++)
        out->faults[k].reference = sift ? FAULT_NOAA_SIFT : FAULT_TOP_CENTER;
    char *said = strstr(out->note, "Positions");
    snprintf(said, sizeof out->note - (size_t)(said - out->note), "%s",
             sift ? "The rows were read as NOAA's SIFT unit sources."
                  : "Positions were taken as top centres, since centres would put faults above the "
                    "sea floor.");
}

static tsu_status read_rows(const table *t, finite_fault *out, tsu_error *err)
{
    column_meaning meanings[QUANTITIES];
    find_columns(t, meanings);
    for (int q = 0; q < START; q++)
        if (meanings[q].column < 0)
            return tsu_fail(err, TSU_INVALID,
                            "the table has no %s column; give longitude, latitude, depth_km, "
                            "length_km, width_km, strike, dip, rake and slip_m",
                            quantities[q].name);
    int reference_column = table_find(t, "reference coordinatespecification");
    state_assumptions(meanings, reference_column >= 0, out);
    tsu_status status = TSU_OK;
    for (size_t row = 0; row < table_rows(t) && status == TSU_OK; row++)
        status = read_row(t, row, meanings, reference_column, out, err);
    if (status == TSU_OK && out->count && strstr(out->note, "centres"))
        infer_reference(t, out);
    return status;
}

tsu_status fault_table_read(const char *text, finite_fault *out, tsu_error *err)
{
    table *t = NULL;
    tsu_status status = table_parse(text, &t, err);
    if (status == TSU_OK)
        status = read_rows(t, out, err);
    table_destroy(t);
    return status;
}
