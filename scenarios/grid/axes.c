/* Grids whose files list every coordinate. */
#include <math.h>
#include <stdlib.h>

#include "scenarios/grid/formats.h"

/* Coordinates kept as float or as short decimals stray from even steps by this share of one. */
static const double EVEN_TOLERANCE = 0.25;
static const double MAX_REFINEMENT = 8.0;

/* How many even steps an axis needs: its own, or else enough for its finest part. */
static int32_t even_steps(const double *axis, int32_t count, bool *even)
{
    double span = axis[count - 1] - axis[0], step = span / (count - 1), finest = step, stray = 0.0;
    for (int32_t k = 1; k < count; k++) {
        finest = fmin(finest, axis[k] - axis[k - 1]);
        stray = fmax(stray, fabs(axis[k] - axis[0] - k * step));
    }
    double rounding = 0x1p-23 * fmax(fabs(axis[0]), fabs(axis[count - 1]));
    if (stray <= fmax(rounding, fmin(EVEN_TOLERANCE * step, 1e-3 * span)))
        return count - 1;
    *even = false;
    return (int32_t)fmin(ceil(span / fmax(finest, step / MAX_REFINEMENT) - 1e-6), INT32_MAX - 1);
}

/* The fractional index of a place on an axis. *node carries the search on from the last call. */
static double index_on(const double *axis, int32_t count, double at, int32_t *node)
{
    while (*node + 2 < count && axis[*node + 1] <= at)
        ++*node;
    double gap = axis[*node + 1] - axis[*node];
    return *node + (gap > 0.0 ? (at - axis[*node]) / gap : 0.0);
}

static void resample(const grid *from, const double *x, const double *y, int32_t frame, grid *to)
{
    grid by_index = grid_frame(from, frame);
    by_index.coordinates = MESH_CARTESIAN;
    by_index.origin = (mesh_point){0.0, 0.0};
    by_index.step = (mesh_point){1.0, 1.0};
    float *value = grid_frame(to, frame).values;
    for (int32_t j = 0, row = 0; j < to->rows; j++) {
        mesh_point at = {.y = index_on(y, from->rows, y[0] + j * to->step.y, &row)};
        for (int32_t i = 0, column = 0; i < to->columns; i++) {
            at.x = index_on(x, from->columns, x[0] + i * to->step.x, &column);
            *value++ = (float)grid_sample(&by_index, at);
        }
    }
    if (to->times_s)
        to->times_s[frame] = from->times_s[frame];
}

tsu_status grid_set_axes(grid **g, const double *x, const double *y, size_t max_values,
                         tsu_error *err)
{
    grid *given = *g, shape = *given;
    if (given->columns < 2 || given->rows < 2)
        return tsu_fail(err, TSU_INVALID, "the grid is %d by %d nodes; it needs at least 2 by 2",
                        given->columns, given->rows);
    bool even = true;
    shape.columns = even_steps(x, given->columns, &even) + 1;
    shape.rows = even_steps(y, given->rows, &even) + 1;
    shape.origin = (mesh_point){x[0], y[0]};
    shape.step = (mesh_point){(x[given->columns - 1] - x[0]) / (shape.columns - 1),
                              (y[given->rows - 1] - y[0]) / (shape.rows - 1)};
    if (even) {
        *given = shape;
        return TSU_OK;
    }
    tsu_status status = grid_create_like(&shape, max_values, g, err);
    for (int32_t frame = 0; status == TSU_OK && frame < shape.frames; frame++)
        resample(given, x, y, frame, *g);
    grid_destroy(given);
    return status;
}
