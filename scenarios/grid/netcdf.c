/* Reads the part of a NetCDF grid that a request needs, however its axes are ordered and run. */
#include <netcdf.h>
#include <stdlib.h>

#include "scenarios/grid/cf.h"
#include "scenarios/grid/formats.h"
#include "solver/earth.h"
#include "solver/mesh/ugrid.h"

/* The nodes taken along one axis, in increasing order of their coordinates. */
typedef struct {
    int32_t count;
    double *at;
    size_t *index; /* in the file */
} selection;

/* value = scale * stored + offset, unless the stored number marks a missing one. */
typedef struct {
    double scale, offset, unsigned_wrap;
    double missing[8];
    size_t missing_count;
} packing;

static packing read_packing(int file, int variable)
{
    packing p = {.scale = 1.0};
    nc_type type = NC_FLOAT;
    nc_inq_vartype(file, variable, &type);
    cf_numbers(file, variable, "scale_factor", &p.scale, 1);
    cf_numbers(file, variable, "add_offset", &p.offset, 1);
    p.scale *= cf_unit_scale(file, variable);
    p.offset *= cf_unit_scale(file, variable);
    if (cf_says(file, variable, "_Unsigned", "true"))
        p.unsigned_wrap = type == NC_BYTE ? 0x1p8 : type == NC_SHORT ? 0x1p16 : 0x1p32;
    /* Without a fill value of its own, what was never written holds the library's. */
    p.missing[0] = p.unsigned_wrap    ? NAN
                   : type == NC_SHORT ? NC_FILL_SHORT
                   : type == NC_INT   ? NC_FILL_INT
                                      : NAN;
    cf_numbers(file, variable, "_FillValue", p.missing, 1);
    p.missing_count = 1 + cf_numbers(file, variable, "missing_value", p.missing + 1, 7);
    return p;
}

static double unpack(const packing *p, double stored)
{
    for (size_t k = 0; k < p->missing_count; k++)
        if ((float)stored == (float)p->missing[k])
            return NAN;
    if (!(fabs(stored) < 1e30))
        return NAN;
    return p->scale * (stored < 0.0 ? stored + p->unsigned_wrap : stored) + p->offset;
}

static tsu_status damaged(int code, tsu_error *err)
{
    return tsu_fail(err, TSU_UNREADABLE, "the NetCDF data is damaged (%s); get a fresh copy",
                    netcdf_explain(code));
}

/* Selects a whole axis, leaving room to go round the globe a second time. */
static tsu_status read_axis(int file, cf_axis axis, bool longitude, selection *out, tsu_error *err)
{
    size_t count = axis.position < 0 ? 1 : axis.length;
    *out = (selection){(int32_t)count, calloc(2 * count, sizeof *out->at),
                       calloc(2 * count, sizeof *out->index)};
    if (!out->at || !out->index)
        return tsu_no_memory(err);
    if (axis.position < 0)
        return TSU_OK;
    double *stored = out->at + count;
    int code = nc_get_var_double(file, axis.variable, stored);
    if (code != NC_NOERR)
        return damaged(code, err);
    packing p = read_packing(file, axis.variable);
    p.missing_count = 0;
    for (size_t k = 0; k < count; k++) {
        stored[k] = unpack(&p, stored[k]);
        if (longitude && k > 0 && count > 2 && fabs(stored[k] - stored[k - 1]) <= 360.0)
            stored[k] = longitude_near(stored[k], stored[k - 1]);
    }
    bool descending = stored[count - 1] < stored[0];
    for (size_t k = 0; k < count; k++) {
        out->index[k] = descending ? count - 1 - k : k;
        out->at[k] = stored[out->index[k]];
        if (k > 0 &&
            !(out->at[k] >= out->at[k - 1] && out->at[k] <= stored[descending ? 0 : count - 1] &&
              stored[0] != stored[count - 1]))
            return tsu_fail(err, TSU_UNREADABLE,
                            "the coordinates of an axis do not run one way, at %g; sort them",
                            out->at[k]);
    }
    return TSU_OK;
}

/* Keeps the nodes from low to high, and two more at either end. */
static void crop(selection *s, double low, double high)
{
    int32_t first = 0, last = s->count - 1;
    while (first + 2 < last && s->at[first + 2] <= low)
        first++;
    while (last - 2 > first && s->at[last - 2] >= high)
        last--;
    s->count = last - first + 1;
    for (int32_t k = 0; k < s->count; k++) {
        s->at[k] = s->at[first + k];
        s->index[k] = s->index[first + k];
    }
}

static void crop_longitudes(selection *s, double west, double east)
{
    int32_t count = s->count;
    double span = s->at[count - 1] - s->at[0], step = span / (count - 1), width = east - west;
    if (360.0 - span > 1.5 * step) {
        west = longitude_near(west, s->at[0] + 0.5 * (span - width));
        if (span + width < 360.0) /* else the window may meet both ends */
            crop(s, west, west + width);
    } else if (width < 360.0 - 8.0 * step) {
        west = longitude_near(west, s->at[0] + step + 180.0);
        for (int32_t k = 0; k < count; k++)
            if (s->at[k] + 360.0 > s->at[count - 1] + 0.5 * step) {
                s->at[s->count] = s->at[k] + 360.0;
                s->index[s->count++] = s->index[k];
            }
        crop(s, west, west + width);
    }
}

/* How many nodes from `first` on lie side by side in the file. */
static int32_t run_length(const selection *s, int32_t first)
{
    int32_t end = first + 1;
    while (end < s->count &&
           (s->index[end] + 1 == s->index[end - 1] || s->index[end] == s->index[end - 1] + 1))
        end++;
    return end - first;
}

/* Reads some columns of one frame, which the file holds as one block. */
static int read_block(int file, const cf_grid *source, const selection s[CF_AXES], int32_t frame,
                      int32_t first, int32_t columns, grid *g)
{
    const int32_t from[CF_AXES] = {first, 0, frame}, taken[CF_AXES] = {columns, g->rows, 1};
    size_t start[CF_MAX_RANK] = {0}, count[CF_MAX_RANK] = {1, 1, 1, 1, 1, 1};
    for (int a = 0; a < CF_AXES; a++)
        if (source->axes[a].position >= 0) {
            size_t one_end = s[a].index[from[a]], other = s[a].index[from[a] + taken[a] - 1];
            start[source->axes[a].position] = one_end < other ? one_end : other;
            count[source->axes[a].position] = (size_t)taken[a];
        }
    float *block = malloc((size_t)columns * (size_t)g->rows * sizeof *block);
    int code = block ? nc_get_vara_float(file, source->variable, start, count, block) : NC_ENOMEM;
    if (code == NC_ERANGE) /* a fill value too large for a float */
        code = NC_NOERR;
    packing p = read_packing(file, source->variable);
    int x = source->axes[CF_X].position, y = source->axes[CF_Y].position;
    size_t x_stride = x > y ? 1 : count[y], y_stride = x > y ? count[x] : 1;
    for (int32_t j = 0; code == NC_NOERR && j < g->rows; j++) {
        const float *row = block + (s[CF_Y].index[j] - start[y]) * y_stride;
        float *values = grid_frame(g, frame).values + (size_t)j * (size_t)g->columns;
        for (int32_t i = first; i < first + columns; i++)
            values[i] = (float)unpack(&p, row[(s[CF_X].index[i] - start[x]) * x_stride]);
    }
    free(block);
    return code;
}

static tsu_status read_selected(int file, const cf_grid *source, const selection s[CF_AXES],
                                const grid_request *request, grid **out, tsu_error *err)
{
    grid shape = {request->coordinates,
                  s[CF_X].count,
                  s[CF_Y].count,
                  .step = {1.0, 1.0},
                  .frames = s[CF_TIME].count,
                  .says_down = cf_positive_down(file, source->variable)};
    tsu_status status = grid_create_like(&shape, request->max_values, out, err);
    if (status != TSU_OK)
        return status;
    /* Times from a calendar's epoch count from the first frame. */
    double epoch_s = fabs(s[CF_TIME].at[0]) > 86400.0 ? s[CF_TIME].at[0] : 0.0;
    for (int32_t frame = 0; frame < shape.frames; frame++) {
        if ((*out)->times_s)
            (*out)->times_s[frame] = s[CF_TIME].at[frame] - epoch_s;
        for (int32_t first = 0, columns; first < shape.columns; first += columns) {
            columns = run_length(&s[CF_X], first);
            int code = read_block(file, source, s, frame, first, columns, *out);
            if (code != NC_NOERR)
                return code == NC_ENOMEM ? tsu_no_memory(err) : damaged(code, err);
        }
    }
    return grid_set_axes(out, s[CF_X].at, s[CF_Y].at, request->max_values, err);
}

static tsu_status read_grid(int file, const grid_request *request, grid **out, tsu_error *err)
{
    if (grid_is_old_gmt(file))
        return grid_parse_old_gmt(file, request, out, err);
    cf_grid source;
    selection s[CF_AXES] = {{0}};
    bool geographic = request->coordinates == MESH_GEOGRAPHIC;
    tsu_status status = cf_find_grid(file, request->variable, &source, err);
    for (int a = 0; status == TSU_OK && a < CF_AXES; a++) {
        if (source.axes[a].position >= 0 && source.axes[a].length > 1u << 22)
            status = tsu_fail(err, TSU_TOO_LARGE, "an axis has %zu nodes; crop the grid",
                              source.axes[a].length);
        else
            status = read_axis(file, source.axes[a], geographic && a == CF_X, &s[a], err);
    }
    if (status == TSU_OK && request->window) {
        const mesh_bounds *window = request->window;
        crop(&s[CF_Y], window->south, window->north);
        (geographic ? crop_longitudes : crop)(&s[CF_X], window->west, window->east);
    }
    if (status == TSU_OK)
        status = read_selected(file, &source, s, request, out, err);
    for (int a = 0; a < CF_AXES; a++) {
        free(s[a].at);
        free(s[a].index);
    }
    return status;
}

tsu_status grid_parse_netcdf(const void *data, size_t size, const grid_request *request, grid **out,
                             tsu_error *err)
{
    netcdf_lock();
    int file, code = netcdf_open(data, size, &file);
    tsu_status status = code == NC_NOERR ? read_grid(file, request, out, err) : damaged(code, err);
    if (code == NC_NOERR)
        nc_close(file);
    netcdf_unlock();
    return status;
}
