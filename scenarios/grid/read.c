/* Recognises a grid's format from its content. */
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "scenarios/grid/formats.h"
#include "scenarios/text/text.h"
#include "solver/mesh/ugrid.h"

/* A generous row of xyz for each value allowed. */
static size_t max_bytes(const grid_request *request)
{
    return request->max_values ? 48 * request->max_values + (1 << 16) : (size_t)1 << 33;
}

bool grid_is_tiff(const void *data, size_t size)
{
    static const char marks[][4] = {"II*", "II+", {'M', 'M', 0, '*'}, {'M', 'M', 0, '+'}};
    for (size_t k = 0; size >= 4 && k < sizeof marks / sizeof *marks; k++)
        if (memcmp(data, marks[k], 4) == 0)
            return true;
    return false;
}

static tsu_status parse_unpacked(const void *data, size_t size, const grid_request *request,
                                 grid **out, tsu_error *err)
{
    if (netcdf_recognise(data, size))
        return grid_parse_netcdf(data, size, request, out, err);
    if (grid_is_tiff(data, size))
        return tsu_fail(
            err, TSU_UNREADABLE,
            "GeoTIFF is read only by tsunamictl; name the file as an event's \"uplift\" and send "
            "that with tsunamictl submit, or convert it with gdal_translate -of netCDF");
    decoded_text text;
    tsu_status status =
        text_decode(data, size, &(text_options){.max_size = max_bytes(request)}, &text, err);
    if (status == TSU_OK)
        status = grid_is_headed(text.data) ? grid_parse_headed(text.data, request, out, err)
                                           : grid_parse_xyz(text.data, request, out, err);
    free(text.data);
    return status;
}

bool grid_may_be_degrees(const grid *g)
{
    double north = g->origin.y + (g->rows - 1) * g->step.y, span = (g->columns - 1) * g->step.x;
    return g->origin.y >= -91.0 && north <= 91.0 && fabs(g->origin.x) <= 540.0 && span <= 540.0;
}

tsu_status grid_not_degrees(const grid *g, tsu_error *err)
{
    return tsu_fail(
        err, TSU_INVALID,
        "the grid starts at x = %.8g, y = %.8g, which is not longitude and latitude in that "
        "order; convert it with gdalwarp -t_srs EPSG:4326, or in a region's elevation name its "
        "projection, as in {\"file\": ..., \"crs\": \"EPSG:32654\"}",
        g->origin.x, g->origin.y);
}

static tsu_status check(const grid *g, tsu_error *err)
{
    if (g->coordinates == MESH_GEOGRAPHIC && !grid_may_be_degrees(g))
        return grid_not_degrees(g, err);
    for (int32_t frame = 1; frame < g->frames; frame++)
        if (!(g->times_s[frame] > g->times_s[frame - 1]))
            return tsu_fail(err, TSU_INVALID, "two frames have the time %g s; keep one",
                            g->times_s[frame]);
    for (size_t k = 0; k < grid_nodes(g) * (size_t)g->frames; k++)
        if (isinf(g->values[k]))
            return tsu_fail(err, TSU_INVALID,
                            "the grid holds an infinite value; declare it as missing");
    return TSU_OK;
}

tsu_status grid_parse(const void *data, size_t size, const grid_request *request, grid **out,
                      tsu_error *err)
{
    *out = NULL;
    file_bytes unpacked = {0};
    tsu_status status = TSU_OK;
    if (file_is_gzip(data, size)) {
        status = file_unpack(data, size, max_bytes(request), &unpacked, err);
        data = unpacked.data;
        size = unpacked.size;
    }
    if (status == TSU_OK)
        status = parse_unpacked(data, size, request, out, err);
    if (status == TSU_OK)
        status = check(*out, err);
    if (status != TSU_OK) {
        grid_destroy(*out);
        *out = NULL;
    }
    free(unpacked.data);
    return status;
}

/* Mapping lets a window be read from a global grid larger than memory. */
static void *map_file(const char *path, size_t *size)
{
    struct stat about;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode))
        return MAP_FAILED;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return MAP_FAILED;
    *size = (size_t)about.st_size;
    void *data = mmap(NULL, *size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    close(descriptor);
    return data;
}

tsu_status grid_read(const char *path, const grid_request *request, grid **out, tsu_error *err)
{
    *out = NULL;
    file_bytes bytes = {0};
    void *mapped = map_file(path, &bytes.size);
    tsu_status status = mapped == MAP_FAILED ? file_read(path, &bytes, err) : TSU_OK;
    if (status != TSU_OK)
        return status;
    status = grid_parse(bytes.data ? bytes.data : mapped, bytes.size, request, out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    if (mapped != MAP_FAILED)
        munmap(mapped, bytes.size);
    free(bytes.data);
    return status;
}
