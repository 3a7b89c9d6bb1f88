/* Text grids with a header of keys and values. ESRI writes "ncols 481" and GeoClaw "481 ncols";
 * both then list values from the north-west node, in lines of any length. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "scenarios/grid/formats.h"
#include "scenarios/text/text.h"

enum { COLUMNS, ROWS, X, Y, CELL, NODATA, X_CORNER, Y_CORNER, DX, DY, FRAMES, T0, DT, KEYS };

static const struct {
    const char *name;
    int key;
} key_names[] = {
    {"ncols", COLUMNS},
    {"mx", COLUMNS},
    {"nx", COLUMNS},
    {"nrows", ROWS},
    {"my", ROWS},
    {"ny", ROWS},
    {"xllcenter", X},
    {"xllcentre", X},
    {"xlower", X},
    {"xll", X},
    {"yllcenter", Y},
    {"yllcentre", Y},
    {"ylower", Y},
    {"yll", Y},
    {"xllcorner", X_CORNER},
    {"yllcorner", Y_CORNER},
    {"cellsize", CELL},
    {"dx", DX},
    {"dy", DY},
    {"nodata_value", NODATA},
    {"nodataval", NODATA},
    {"nodatavalue", NODATA},
    {"nodata", NODATA},
    {"mt", FRAMES},
    {"t0", T0},
    {"dt", DT},
};

static const char BLANKS[] = " \t";

static int find_key(const char *word, size_t length)
{
    for (size_t k = 0; k < sizeof key_names / sizeof *key_names; k++)
        if (strlen(key_names[k].name) == length &&
            strncasecmp(word, key_names[k].name, length) == 0)
            return key_names[k].key;
    return -1;
}

/* The key among a line's first three words, or -1. */
static int line_key(const char *line)
{
    for (int word = 0; word < 3; word++) {
        line += strspn(line, " \t=:");
        size_t length = strcspn(line, " \t=:\n");
        int key = find_key(line, length);
        if (key >= 0 || *line == '#')
            return key;
        line += length;
    }
    return -1;
}

static bool is_remark(const char *line)
{
    line += strspn(line, BLANKS);
    return *line == '#' || *line == '\n';
}

static const char *line_after(const char *line)
{
    line = strchrnul(line, '\n');
    return line + (*line != '\0');
}

/* GeoClaw goes by the order of its header's lines, so their labels may be anything, or absent. */
static bool is_count_line(const char *line)
{
    line += strspn(line, BLANKS);
    size_t digits = strspn(line, "0123456789"), gap = strspn(line + digits, BLANKS);
    return digits > 0 &&
           (line[digits + gap] == '\n' || (gap && isalpha((unsigned char)line[digits + gap])));
}

bool grid_is_headed(const char *text)
{
    while (is_remark(text))
        text = line_after(text);
    return line_key(text) >= 0 || (is_count_line(text) && is_count_line(line_after(text)));
}

/* ArcGIS writes decimal commas where Windows is set to. */
static bool read_value(char *word, double *out)
{
    if (text_number(word, out))
        return true;
    *out = NAN;
    if (strcasecmp(word + (*word == '-'), "nan") == 0)
        return true;
    char *comma = strchr(word, ',');
    if (comma)
        *comma = comma[1] ? '.' : '\0';
    return comma && text_number(word, out);
}

typedef struct {
    char *cursor;
    int line;
    double value[KEYS]; /* NaN where absent */
} reader;

static tsu_status read_header(reader *r, tsu_error *err)
{
    bool in_order = false;
    for (int count = 0; *r->cursor;) {
        bool remark = is_remark(r->cursor);
        int key = line_key(r->cursor);
        in_order = in_order || (count == 0 && !remark && is_count_line(r->cursor));
        if (key < 0 && in_order && count <= NODATA && isnan(r->value[FRAMES]))
            key = count;
        if (key < 0 && !remark)
            break;
        char *rest, *line = text_next_line(&r->cursor);
        r->line++;
        if (remark)
            continue;
        int found = 0;
        double numbers[2];
        for (char *word = strtok_r(line, " \t=:", &rest); word && found < 2;
             word = strtok_r(NULL, " \t=:", &rest))
            found += read_value(word, &numbers[found]);
        if (found == 0)
            return tsu_fail(err, TSU_UNREADABLE, "line %d of the header has no number", r->line);
        r->value[key] = numbers[0];
        if (found == 2 && (key == CELL || key == DX))
            r->value[DY] = numbers[1];
        count++;
    }
    return TSU_OK;
}

static double either(double first, double second)
{
    return isnan(first) ? second : first;
}

static int32_t as_count(double value)
{
    return value >= 1.0 && value <= INT32_MAX && value == floor(value) ? (int32_t)value : 0;
}

static tsu_status read_shape(const double *value, grid *shape, tsu_error *err)
{
    shape->columns = as_count(value[COLUMNS]);
    shape->rows = as_count(value[ROWS]);
    shape->frames = as_count(either(value[FRAMES], 1.0));
    shape->step = (mesh_point){either(value[DX], value[CELL]), either(value[DY], value[CELL])};
    shape->origin = (mesh_point){either(value[X], value[X_CORNER] + 0.5 * shape->step.x),
                                 either(value[Y], value[Y_CORNER] + 0.5 * shape->step.y)};
    const char *lacking = !shape->columns                                 ? "ncols"
                          : !shape->rows                                  ? "nrows"
                          : !(shape->step.x > 0.0 && shape->step.y > 0.0) ? "cellsize"
                          : isnan(shape->origin.x)                        ? "xllcorner or xllcenter"
                          : isnan(shape->origin.y)                        ? "yllcorner or yllcenter"
                          : !shape->frames                                ? "mt"
                          : shape->frames > 1 && !(value[DT] > 0.0)       ? "dt"
                                                                          : NULL;
    if (lacking)
        return tsu_fail(err, TSU_UNREADABLE, "the grid's header needs a valid %s", lacking);
    return TSU_OK;
}

static tsu_status read_values(reader *r, grid *g, tsu_error *err)
{
    size_t columns = (size_t)g->columns, nodes = grid_nodes(g), wanted = nodes * (size_t)g->frames;
    size_t count = 0;
    for (char *line, *rest; (line = text_next_line(&r->cursor));) {
        r->line++;
        for (char *word = strtok_r(line, BLANKS, &rest); word && *word != '#';
             word = strtok_r(NULL, BLANKS, &rest)) {
            double value;
            if (!read_value(word, &value))
                return tsu_fail(err, TSU_UNREADABLE, "line %d: \"%.40s\" is not a number", r->line,
                                word);
            size_t from_north = count % nodes / columns;
            size_t index =
                count - count % nodes + nodes - (from_north + 1) * columns + count % columns;
            if (count++ < wanted && (float)value != (float)r->value[NODATA])
                g->values[index] = (float)value;
        }
    }
    if (count != wanted)
        return tsu_fail(err, TSU_UNREADABLE,
                        "the header promises %zu values (%d by %d) but %zu follow; %s", wanted,
                        g->columns, g->rows, count,
                        count < wanted ? "the file may be cut short" : "check ncols and nrows");
    return TSU_OK;
}

tsu_status grid_parse_headed(char *text, const grid_request *request, grid **out, tsu_error *err)
{
    reader r = {.cursor = text};
    for (int key = 0; key < KEYS; key++)
        r.value[key] = NAN;
    grid shape = {.coordinates = request->coordinates};
    tsu_status status = read_header(&r, err);
    if (status == TSU_OK)
        status = read_shape(r.value, &shape, err);
    if (status == TSU_OK)
        status = grid_create_like(&shape, request->max_values, out, err);
    if (status != TSU_OK)
        return status;
    for (int32_t frame = 0; (*out)->times_s && frame < shape.frames; frame++)
        (*out)->times_s[frame] = either(r.value[T0], 0.0) + frame * r.value[DT];
    return read_values(&r, *out, err);
}
