/* The NetCDF layout of GMT 3: one list of values, in rows from the north. */
#include <math.h>
#include <netcdf.h>
#include <stdlib.h>

#include "scenarios/grid/cf.h"
#include "scenarios/grid/formats.h"

static bool read_pair(int file, const char *name, double pair[2])
{
    int variable, rank = 0;
    return nc_inq_varid(file, name, &variable) == NC_NOERR &&
           nc_inq_varndims(file, variable, &rank) == NC_NOERR && rank == 1 &&
           nc_get_vara_double(file, variable, (size_t[]){0}, (size_t[]){2}, pair) == NC_NOERR;
}

bool grid_is_old_gmt(int file)
{
    double pair[2];
    return read_pair(file, "x_range", pair) && read_pair(file, "dimension", pair) &&
           read_pair(file, "z", pair);
}

tsu_status grid_parse_old_gmt(int file, const grid_request *request, grid **out, tsu_error *err)
{
    double x[2], y[2], count[2], pixels = 0.0, scale = 1.0, offset = 0.0, fill = NAN;
    int z;
    if (nc_inq_varid(file, "z", &z) != NC_NOERR || !read_pair(file, "x_range", x) ||
        !read_pair(file, "y_range", y) || !read_pair(file, "dimension", count) ||
        !(x[1] > x[0] && y[1] > y[0] && isfinite(x[1] - x[0] + y[1] - y[0])) ||
        !(count[0] >= 2.0 && count[1] >= 2.0 && count[0] < 1e7 && count[1] < 1e7))
        return tsu_fail(err, TSU_UNREADABLE,
                        "the ranges or the dimension of this GMT grid are damaged");
    if (!cf_numbers(file, z, "node_offset", &pixels, 1))
        cf_numbers(file, NC_GLOBAL, "node_offset", &pixels, 1);
    cf_numbers(file, z, "scale_factor", &scale, 1);
    cf_numbers(file, z, "add_offset", &offset, 1);
    cf_numbers(file, z, "_FillValue", &fill, 1);
    pixels = pixels != 0.0;
    const mesh_point step = {(x[1] - x[0]) / (count[0] - 1.0 + pixels),
                             (y[1] - y[0]) / (count[1] - 1.0 + pixels)};
    const grid shape = {request->coordinates,
                        (int32_t)count[0],
                        (int32_t)count[1],
                        {x[0] + 0.5 * pixels * step.x, y[0] + 0.5 * pixels * step.y},
                        step,
                        .frames = 1};
    tsu_status status = grid_create_like(&shape, request->max_values, out, err);
    const size_t columns = (size_t)shape.columns;
    for (size_t row = 0; status == TSU_OK && row < (size_t)shape.rows; row++) {
        float *values = (*out)->values + ((size_t)shape.rows - 1 - row) * columns;
        if (nc_get_vara_float(file, z, (size_t[]){row * columns}, &columns, values) != NC_NOERR)
            return tsu_fail(err, TSU_UNREADABLE,
                            "this GMT grid has fewer values than its dimension says");
        for (size_t i = 0; i < columns; i++)
            values[i] = values[i] == (float)fill ? NAN : (float)(scale * values[i] + offset);
    }
    return status;
}
