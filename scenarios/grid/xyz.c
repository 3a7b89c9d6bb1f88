/* Grids listed one node to a row, in any order. Nodes that are left out are missing. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "scenarios/grid/formats.h"
#include "scenarios/text/table.h"

enum { X, Y, T, VALUE, ROLES };

/* Soundings along tracks would fill far less of the lattice through all their coordinates. */
static const double SPARSEST_GRID = 0.02;

typedef struct {
    size_t count;
    double *column[ROLES]; /* times are 0 where the file has none */
    double *axis[VALUE];   /* the distinct coordinates, increasing */
    int32_t length[VALUE];
} node_list;

static bool is_constant(const table *t, int column)
{
    for (size_t row = 1; row < table_rows(t); row++)
        if (strcmp(table_cell(t, row, column), table_cell(t, 0, column)) != 0)
            return false;
    return true;
}

/* Among several components of the motion. The USGS writes an elevation of 0, and then east, north
 * and up. */
static tsu_status find_uplift(const table *t, int *column, tsu_error *err)
{
    *column = table_find(t, "uplift upliftm dz dzm uz uzm up upm u ud du vertical");
    for (int k = 0; *column < 0 && k < table_columns(t); k++)
        if (strcasestr(table_heading(t, k), "vertical"))
            *column = k;
    if (*column < 0 && table_columns(t) == 6 && !*table_heading(t, 5) && is_constant(t, 2))
        *column = 5;
    if (*column < 0 && table_find(t, "elevation") < 0)
        *column = table_find(t, "z zm value");
    return *column >= 0 ? TSU_OK
                        : tsu_fail(err, TSU_INVALID,
                                   "which of the %d columns is the uplift? Head them, as in "
                                   "\"longitude latitude east north uplift\"",
                                   table_columns(t));
}

static tsu_status find_columns(const table *t, bool is_motion, int index[ROLES], tsu_error *err)
{
    int columns = table_columns(t);
    if (table_rows(t) < 4 || columns < 3)
        return tsu_fail(
            err, TSU_UNREADABLE,
            "this is not a grid; give ESRI ASCII, GeoClaw, NetCDF, GeoTIFF, or rows of x, y "
            "and a value");
    index[X] = table_find(t, "x lon longitude long londeg longitudedeg easting xm");
    index[Y] = table_find(t, "y lat latitude latdeg latitudedeg northing ym");
    index[T] = table_find(t, "t time ts times");
    index[VALUE] = table_find(t, "z zm elevation elevationm depth depthm uplift upliftm dz value");
    if (index[X] < 0 || index[Y] < 0) {
        bool timed = columns == 4; /* GeoClaw's dtopo of type 1 */
        index[T] = timed ? 0 : -1;
        index[X] = timed;
        index[Y] = timed + 1;
        index[VALUE] = -1;
    }
    if (is_motion && columns > (index[T] < 0 ? 3 : 4))
        return find_uplift(t, &index[VALUE], err);
    for (int k = 0; index[VALUE] < 0; k++)
        if (k != index[X] && k != index[Y] && k != index[T])
            index[VALUE] = k;
    return TSU_OK;
}

static tsu_status read_nodes(const table *t, bool is_motion, node_list *nodes, tsu_error *err)
{
    int index[ROLES];
    tsu_status status = find_columns(t, is_motion, index, err);
    nodes->count = table_rows(t);
    for (int role = 0; status == TSU_OK && role < ROLES; role++)
        if (!(nodes->column[role] = calloc(nodes->count, sizeof(double))))
            return tsu_no_memory(err);
    for (size_t row = 0; status == TSU_OK && row < nodes->count; row++)
        for (int role = 0; status == TSU_OK && role < ROLES; role++)
            if (role == VALUE && strcasecmp(table_cell(t, row, index[role]), "nan") == 0)
                nodes->column[role][row] = NAN;
            else if (index[role] >= 0)
                status = table_number(t, row, index[role], &nodes->column[role][row], err);
    return status;
}

static int by_value(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Sorts values and keeps one of each. Those far closer than the widest gap differ by rounding. */
static int32_t distinct(double *values, size_t count, double share_of_widest)
{
    qsort(values, count, sizeof *values, by_value);
    double widest = 0.0;
    for (size_t k = 1; k < count; k++)
        widest = fmax(widest, values[k] - values[k - 1]);
    int32_t kept = 1;
    for (size_t k = 1; k < count; k++)
        if (values[k] - values[kept - 1] > share_of_widest * widest)
            values[kept++] = values[k];
    return kept;
}

/* A grid across 180 degrees, written from -180 to 180, has its widest gap in the middle. */
static void unwrap_longitudes(double *x, size_t count, double *scratch)
{
    memcpy(scratch, x, count * sizeof *x);
    int32_t length = distinct(scratch, count, 0.0);
    double outside = 360.0 - (scratch[length - 1] - scratch[0]);
    for (int32_t k = 1; k < length && outside >= 0.0; k++)
        if (scratch[k] - scratch[k - 1] > 2.5 * outside && scratch[k] - scratch[k - 1] > 20.0) {
            for (size_t n = 0; n < count; n++)
                x[n] += x[n] < scratch[k] ? 360.0 : 0.0;
            return;
        }
}

/* Puts back whole rows or columns that the file leaves out, where the gaps are multiples of one
 * step, so that a hole stays a hole. The axis has room for `capacity` values. */
static int32_t restore_gaps(double *axis, int32_t length, size_t capacity)
{
    double step = INFINITY, total = 1.0;
    for (int32_t k = 1; k < length; k++)
        step = fmin(step, axis[k] - axis[k - 1]);
    int32_t single = 0;
    for (int32_t k = 1; k < length; k++) {
        double steps = (axis[k] - axis[k - 1]) / step;
        single += steps < 1.2;
        total += round(steps);
    }
    if (total > (double)capacity || single < 0.8 * (length - 1))
        return length;
    for (int32_t k = length - 1, to = (int32_t)total - 1; k > 0; k--) {
        double top = axis[k], gap = top - axis[k - 1];
        int32_t steps = (int32_t)round(gap / step);
        for (int32_t n = 0; n < steps; n++)
            axis[to--] = top - gap * n / steps;
    }
    return (int32_t)total;
}

static tsu_status find_axes(node_list *nodes, mesh_coordinates coordinates, tsu_error *err)
{
    double lattice = 1.0;
    for (int role = 0; role < VALUE; role++) {
        double *axis = nodes->axis[role] = malloc(nodes->count * sizeof *axis);
        if (!axis)
            return tsu_no_memory(err);
        if (role == X && coordinates == MESH_GEOGRAPHIC)
            unwrap_longitudes(nodes->column[X], nodes->count, axis);
        memcpy(axis, nodes->column[role], nodes->count * sizeof *axis);
        nodes->length[role] = distinct(axis, nodes->count, role == T ? 0.0 : 1e-4);
        lattice *= nodes->length[role];
        if (role != T)
            nodes->length[role] = restore_gaps(axis, nodes->length[role], nodes->count);
    }
    double count = (double)nodes->count;
    if (count < SPARSEST_GRID * lattice || count < 0.75 * (nodes->length[X] + nodes->length[Y]))
        return tsu_fail(err, TSU_INVALID,
                        "the %zu points are scattered, not the nodes of a grid; grid them first, "
                        "with gdal_grid or gmt surface",
                        nodes->count);
    return TSU_OK;
}

static size_t nearest_on(const double *axis, int32_t length, double at)
{
    int32_t low = 0, high = length - 1;
    while (low < high) {
        int32_t middle = (low + high) / 2;
        if (at > 0.5 * (axis[middle] + axis[middle + 1]))
            low = middle + 1;
        else
            high = middle;
    }
    return (size_t)low;
}

static tsu_status place_nodes(const node_list *nodes, const table *t, grid *g, tsu_error *err)
{
    for (size_t n = 0; n < nodes->count; n++) {
        size_t index = 0;
        for (int role = T; role >= X; role--)
            index = index * (size_t)nodes->length[role] +
                    nearest_on(nodes->axis[role], nodes->length[role], nodes->column[role][n]);
        float value = (float)nodes->column[VALUE][n];
        if (!isnan(g->values[index]) && g->values[index] != value)
            return tsu_fail(err, TSU_INVALID,
                            "line %d gives a second value for its place, %g after %g; keep one",
                            table_line(t, n), value, g->values[index]);
        g->values[index] = value;
    }
    if (g->times_s)
        memcpy(g->times_s, nodes->axis[T], (size_t)g->frames * sizeof *g->times_s);
    return TSU_OK;
}

tsu_status grid_parse_xyz(const char *text, const grid_request *request, grid **out, tsu_error *err)
{
    table *t;
    node_list nodes = {0};
    tsu_status status = table_parse(text, &t, err);
    if (status == TSU_OK)
        status = read_nodes(t, request->is_motion, &nodes, err);
    if (status == TSU_OK)
        status = find_axes(&nodes, request->coordinates, err);
    grid shape = {request->coordinates, nodes.length[X], nodes.length[Y], .step = {1.0, 1.0},
                  .frames = nodes.length[T]};
    if (status == TSU_OK)
        status = grid_create_like(&shape, request->max_values, out, err);
    if (status == TSU_OK)
        status = place_nodes(&nodes, t, *out, err);
    if (status == TSU_OK)
        status = grid_set_axes(out, nodes.axis[X], nodes.axis[Y], request->max_values, err);
    for (int role = 0; role < ROLES; role++)
        free(nodes.column[role]);
    for (int role = 0; role < VALUE; role++)
        free(nodes.axis[role]);
    table_destroy(t);
    return status;
}
