/* Forecast points from a table. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "scenarios/region/point.h"
#include "scenarios/text/table.h"
#include "solver/earth.h"

typedef struct {
    const table *t;
    mesh_coordinates coordinates;
    int id, name, x, y, kind, amplification;
} point_columns;

typedef struct {
    const char *name, *hemispheres; /* the positive one first */
    double low, high;
} angle_kind;

static const angle_kind LATITUDE = {"latitude", "NS", -90.0, 90.0};
static const angle_kind LONGITUDE = {"longitude", "EW", -180.0, 360.0};

/* Reads degrees as charts give them: 38.7 N, W 72.5°, 38°43'05"N or 38 43.1 S. */
static bool parse_angle(const char *cell, const char *hemispheres, double *out)
{
    double sum = 0.0, unit = 1.0, sign = 0.0;
    bool last = false;
    while (*cell) {
        size_t length = strspn(cell, "0123456789.,");
        const char *side = strchr(hemispheres, toupper((unsigned char)*cell));
        if (length > 0) {
            char word[32] = "", *comma;
            double part;
            memcpy(word, cell, length < sizeof word ? length : 0);
            if ((comma = strchr(word, ',')))
                *comma = '.';
            if (last || !text_number(word, &part) || (unit < 1.0 && part >= 60.0))
                return false;
            sum += part * unit;
            unit /= 60.0;
            last = strchr(word, '.') || unit < 1e-5;
        } else if (*cell == '-' && unit < 1.0 && !last && isdigit((unsigned char)cell[1])) {
            length = 1; /* as in 38-06N */
        } else if (side || (unit == 1.0 && (*cell == '-' || strncmp(cell, "\u2212", 3) == 0))) {
            if (sign != 0.0)
                return false;
            sign = side == hemispheres ? 1.0 : -1.0;
            length = *cell & 0x80 ? 3 : 1;
        } else if (!strchr(" :'\"°º′″’”\u00A0", *cell)) {
            return false;
        }
        cell += length ? length : 1;
    }
    *out = sign < 0.0 ? -sum : sum;
    return unit < 1.0;
}

/* Takes in the columns after an angle's own that hold its minutes, its seconds or its side. */
static tsu_status add_parts(const table *t, size_t row, int column, angle_kind kind, double *out,
                            tsu_error *err)
{
    double unit = 1.0;
    for (int k = column + 1; k < table_columns(t) && k <= column + 3; k++) {
        const char *heading = table_heading(t, k), *cell = table_cell(t, row, k);
        const char *side = *cell ? strchr(kind.hemispheres, toupper((unsigned char)*cell)) : NULL;
        const bool is_side = side && (!cell[1] || strcasestr(" north south east west ", cell)) &&
                             (strcasestr(heading, "hem") || strcasestr(heading, "dir") ||
                              strcasestr(heading, "ref") || strchr(heading, '/') ||
                              strlen(heading) <= 2 || !strncasecmp(heading, kind.name, 2));
        if (is_side) {
            *out = side == kind.hemispheres ? *out : -fabs(*out);
            return TSU_OK;
        }
        const char *word = strcasestr(heading, unit == 1.0 ? "min" : "sec");
        if (!word || unit < 1e-3 || (word > heading && strncasecmp(heading, kind.name, 2) != 0))
            break;
        double part = 0.0;
        tsu_status status = *cell ? table_number(t, row, k, &part, err) : TSU_OK;
        if (status == TSU_OK &&
            (part < 0.0 || part >= 60.0 || (unit == 1.0 && *out != trunc(*out))))
            status =
                tsu_fail(err, TSU_INVALID, "line %d: %s is %g; give 0 to 60, after whole degrees",
                         table_line(t, row), heading, part);
        if (status != TSU_OK)
            return status;
        *out += copysign(part * (unit /= 60.0), *out);
    }
    return TSU_OK;
}

static tsu_status read_angle(const table *t, size_t row, int column, angle_kind kind, double *out,
                             tsu_error *err)
{
    tsu_status status = table_number(t, row, column, out, err);
    if (status != TSU_OK && !parse_angle(table_cell(t, row, column), kind.hemispheres, out))
        return status;
    /* A heading such as "Longitude (W)" counts the other way. */
    const char *unit = strpbrk(table_heading(t, column), "([");
    const char *end = unit ? strpbrk(unit, ")]") : NULL;
    if (status == TSU_OK && end && end[-1] == kind.hemispheres[1] &&
        !isalpha((unsigned char)end[-2]) && end[-2] != '/')
        *out = -*out;
    if (add_parts(t, row, column, kind, out, err) != TSU_OK)
        return TSU_INVALID;
    if (*out < kind.low || *out > kind.high)
        return tsu_fail(err, TSU_INVALID,
                        "line %d: %s is %g; give %g to %g degrees, and check the columns' order",
                        table_line(t, row), kind.name, *out, kind.low, kind.high);
    return TSU_OK;
}

static tsu_status read_position(const point_columns *c, size_t row, mesh_point *at, tsu_error *err)
{
    if (c->coordinates == MESH_CARTESIAN) {
        tsu_status status = table_number(c->t, row, c->x, &at->x, err);
        return status == TSU_OK ? table_number(c->t, row, c->y, &at->y, err) : status;
    }
    tsu_status status = read_angle(c->t, row, c->y, LATITUDE, &at->y, err);
    if (status == TSU_OK)
        status = read_angle(c->t, row, c->x, LONGITUDE, &at->x, err);
    at->x = longitude_near(at->x, 0.0);
    return status;
}

static tsu_status read_label(const table *t, size_t row, int column, char *out, size_t size,
                             tsu_error *err)
{
    const char *cell = table_cell(t, row, column);
    if (strlen(cell) >= size)
        return tsu_fail(err, TSU_INVALID, "line %d: the %s is %zu bytes long; give at most %zu",
                        table_line(t, row), table_heading(t, column), strlen(cell), size - 1);
    for (; *cell; cell++)
        *out++ = iscntrl((unsigned char)*cell) ? ' ' : *cell;
    return TSU_OK;
}

static tsu_status read_kind(const point_columns *c, size_t row, point_kind *kind, tsu_error *err)
{
    const char *cell = table_cell(c->t, row, c->kind);
    for (*kind = POINT_COAST; *kind <= POINT_LAND; (*kind)++)
        if (!*cell || strcasecmp(cell, point_kind_name(*kind)) == 0)
            return TSU_OK;
    return tsu_fail(err, TSU_INVALID, "line %d: kind is \"%s\"; give coast, buoy or land",
                    table_line(c->t, row), cell);
}

static tsu_status read_amplification(const point_columns *c, size_t row, forecast_point *p,
                                     tsu_error *err)
{
    if (!*table_cell(c->t, row, c->amplification))
        return TSU_OK;
    tsu_status status = table_number(c->t, row, c->amplification, &p->amplification, err);
    if (status == TSU_OK && (p->amplification <= 0.0 ||
                             p->amplification > POINT_MAX_AMPLIFICATION || p->kind != POINT_COAST))
        return tsu_fail(err, TSU_INVALID,
                        "line %d: amplification is %g; give a coast point a factor above 0 and up "
                        "to %g, or leave it empty",
                        table_line(c->t, row), p->amplification, POINT_MAX_AMPLIFICATION);
    return status;
}

static tsu_status read_row(const point_columns *c, size_t row, forecast_point *p, tsu_error *err)
{
    int width = table_columns(c->t);
    while (width > 0 && !*table_cell(c->t, row, width - 1))
        width--;
    int headed = table_columns(c->t);
    while (headed > 0 && !*table_heading(c->t, headed - 1))
        headed--;
    if (width > headed)
        return tsu_fail(err, TSU_INVALID,
                        "line %d has %d values under %d headings; put quotes around a value that "
                        "holds the separator",
                        table_line(c->t, row), width, headed);
    tsu_status status = read_position(c, row, &p->at, err);
    if (status == TSU_OK)
        status = read_label(c->t, row, c->id, p->id, sizeof p->id, err);
    if (status == TSU_OK)
        status = read_label(c->t, row, c->name, p->name, sizeof p->name, err);
    if (status == TSU_OK)
        status = read_kind(c, row, &p->kind, err);
    return status == TSU_OK ? read_amplification(c, row, p, err) : status;
}

static tsu_status read_rows(const table *t, mesh_coordinates coordinates, point_list *out,
                            tsu_error *err)
{
    bool plane = coordinates == MESH_CARTESIAN;
    point_columns c = {
        .t = t,
        .coordinates = coordinates,
        .id = table_find(t, "id code stationid pointid"),
        .name = table_find(t, "name stationname station place location"),
        .x = table_find(t, plane ? "x xm easting"
                                 : "longitude lon long lng longitudedeg londeg longdeg londegrees "
                                   "longitudedegrees x"),
        .y = table_find(t, plane ? "y ym northing"
                                 : "latitude lat latitudedeg latdeg latdegrees latitudedegrees y"),
        .kind = table_find(t, "kind"),
        .amplification = table_find(t, "amplification")};
    if (c.x < 0 || c.y < 0)
        return tsu_fail(
            err, TSU_INVALID,
            "no column is headed %s; start the file with a line such as id,name,%s,kind",
            c.y < 0 ? (plane ? "y" : "latitude") : (plane ? "x" : "longitude"),
            plane ? "x,y" : "latitude,longitude");
    size_t rows = table_rows(t);
    if (rows > POINT_MAX_COUNT)
        return tsu_fail(err, TSU_TOO_LARGE, "there are %zu points; give at most %d", rows,
                        POINT_MAX_COUNT);
    if (rows > 0 && !(out->items = calloc(rows, sizeof *out->items)))
        return tsu_no_memory(err);
    for (; out->count < rows; out->count++) {
        tsu_status status = read_row(&c, out->count, &out->items[out->count], err);
        if (status != TSU_OK)
            return status;
    }
    size_t twins[2] = {0};
    tsu_status status = point_list_name(out, twins, err);
    if (status == TSU_INVALID)
        tsu_error_set(err, "lines %d and %d both have the id \"%s\"; give each point its own",
                      table_line(t, twins[0]), table_line(t, twins[1]),
                      table_cell(t, twins[1], c.id));
    return status;
}

/* Windows-1252 is a fair guess for a name like Valparaíso, with an accent or two among plain
 * letters. Other scripts come out of it as runs of accents and signs. */
static bool reads_as_western(const char *name)
{
    int run = 0;
    for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
        if (*c < 0x80) {
            run = 0;
        } else if (*c >= 0xC0) {
            char character[4] = "";
            memcpy(character, c, *c >= 0xE0 ? 3 : 2);
            if (++run > 2 || (*c != 0xC3 && !strstr("ŠšŽžŒœ‘’“”–—°ºª€\u00A0", character)))
                return false;
        }
    }
    return true;
}

static tsu_status check_guess(const point_list *list, const table *t, tsu_error *err)
{
    for (size_t k = 0; k < list->count; k++)
        if (!reads_as_western(list->items[k].name) || !reads_as_western(list->items[k].id))
            return tsu_fail(
                err, TSU_UNREADABLE,
                "line %d is neither Unicode nor Western European text; save the file as "
                "UTF-8, or name its encoding, as in \"points\": {\"file\": \"points.csv\", "
                "\"encoding\": \"shift_jis\"}",
                table_line(t, k));
    return TSU_OK;
}

static size_t count_words(const char *line, size_t length)
{
    size_t words = 0;
    for (size_t k = 0; k < length; k++)
        words += line[k] != ' ' && (k == 0 || line[k - 1] == ' ');
    return words;
}

/* Where spaces part the columns, they may also part an angle: 38 06.0 N. A row's words beyond the
 * header's are joined to its two hemispheres, with colons. */
static void join_angles(char *text)
{
    size_t headed = 0;
    for (size_t length; *text; text += length + (text[length] != '\0')) {
        length = strcspn(text, "\n");
        const size_t words =
            *text == '#' || strcspn(text, ",;\t|\"") < length ? 0 : count_words(text, length);
        if (memmem(text, length, "at", 2) && strcspn(text, "0123456789") >= length)
            headed = words;
        for (size_t k = 1; headed && words > headed && (words - headed) % 2 == 0 && k < length;
             k++) {
            if (!strchr("NSEW", text[k]) || !strchr(" \n", text[k + 1]) ||
                !(isdigit((unsigned char)text[k - 1]) ||
                  (k > 1 && text[k - 1] == ' ' && isdigit((unsigned char)text[k - 2]))))
                continue;
            for (size_t back = k, gaps = (words - headed) / 2; gaps && back-- > 1;)
                if (text[back] == ' ') {
                    gaps -= text[back - 1] != ' ';
                    text[back] = ':';
                }
        }
    }
}

tsu_status points_parse(const decoded_text *text, mesh_coordinates coordinates, point_list *out,
                        tsu_error *err)
{
    *out = (point_list){0};
    char *copy = strdup(text->data);
    if (!copy)
        return tsu_no_memory(err);
    join_angles(copy);
    table *t;
    tsu_status status = table_parse(copy, &t, err);
    free(copy);
    if (status == TSU_OK)
        status = read_rows(t, coordinates, out, err);
    if (status == TSU_OK && text->guessed_line)
        status = check_guess(out, t, err);
    if (status != TSU_OK)
        point_list_free(out);
    table_destroy(t);
    return status;
}

tsu_status points_read(const char *path, const char *encoding, mesh_coordinates coordinates,
                       point_list *out, tsu_error *err)
{
    *out = (point_list){0};
    decoded_text text;
    tsu_status status = text_read(path, &(text_options){.encoding = encoding}, &text, err);
    if (status != TSU_OK)
        return status;
    status = points_parse(&text, coordinates, out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    free(text.data);
    return status;
}
