#include "scenarios/mesher/raster.h"

#include <cpl_conv.h>
#include <gdal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "scenarios/mesher/mesher.h"
#include "scenarios/mesher/projection.h"
#include "scenarios/mesher/vertical.h"
#include "solver/earth.h"
#include "solver/mesh/ugrid.h"

/* NULL if GDAL does not know the format. Drivers that reach the network are left out. */
static GDALDatasetH open_dataset(const char *path, bool gzipped)
{
    static const char *const drivers[] = {
        "GTiff", "AAIGrid", "netCDF", "GMT",   "HFA",     "EHdr", "ENVI",    "AIG",
        "BAG",   "GSAG",    "GSBG",   "GS7BG", "SRTMHGT", "DTED", "USGSDEM", "GRASSASCIIGrid",
        "GPKG",  "SAGA",    "RST",    "ERS",   "VRT",     NULL};
    GDALAllRegister();
    CPLSetConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES",
                       "NO"); /* no stray file beside the user's */
    char *full = realpath(path, NULL), *name = NULL;
    if (!full || asprintf(&name, "%s%s", gzipped ? "/vsigzip/" : "", full) < 0)
        name = NULL;
    GDALDatasetH dataset = name ? GDALOpenEx(name, GDAL_OF_RASTER, drivers, NULL, NULL) : NULL;
    free(full);
    free(name);
    return dataset;
}

/* Pixels along one axis of a dataset, whose edges are at start + k step. */
typedef struct {
    double start, step;
    int first, count;
} pixel_range;

static void crop(pixel_range *range, double low, double high)
{
    double a = (low - range->start) / range->step, b = (high - range->start) / range->step;
    double first = fmax(0.0, fmin(floor(fmin(a, b)) - 2.0, range->count - 1.0));
    double end = fmin(range->count, fmax(ceil(fmax(a, b)) + 2.0, first + 1.0));
    range->first = (int)first;
    range->count = (int)(end - first);
}

static void crop_columns(pixel_range *x, const grid_request *request)
{
    double west = request->window->west, width = request->window->east - west;
    if (request->coordinates == MESH_GEOGRAPHIC) {
        double span = x->count * x->step, middle = x->start + 0.5 * span;
        west = longitude_near(west, middle - 0.5 * width);
        bool inside = fabs(west + 0.5 * width - middle) + 0.5 * width < 0.5 * span - x->step;
        if (!inside && span + width >= 360.0) /* the window may meet both ends */
            return;
    }
    crop(x, west, west + width);
}

static double lowest_centre(pixel_range r)
{
    return r.start + r.step * (r.step > 0.0 ? r.first + 0.5 : r.first + r.count - 0.5);
}

static double unit_m(GDALRasterBandH band)
{
    const char *unit = GDALGetRasterUnitType(band);
    if (strcasestr(unit, "survey f") || strcasestr(unit, "survey_f") ||
        strcasecmp(unit, "us-ft") == 0 || strcasecmp(unit, "foot_us") == 0 ||
        strcasecmp(unit, "ftus") == 0)
        return 1200.0 / 3937.0;
    return strcasecmp(unit, "ft") == 0 || strcasecmp(unit, "foot") == 0 ||
                   strcasecmp(unit, "feet") == 0
               ? 0.3048
               : 1.0;
}

static tsu_status read_pixels(GDALRasterBandH band, pixel_range x, pixel_range y, grid *g,
                              tsu_error *err)
{
    double scale = GDALGetRasterScale(band, NULL) * unit_m(band);
    double offset = GDALGetRasterOffset(band, NULL) * unit_m(band);
    double *line = malloc((size_t)x.count * sizeof *line);
    unsigned char *valid = malloc((size_t)x.count);
    tsu_status status = line && valid ? TSU_OK : tsu_no_memory(err);
    for (int j = 0; status == TSU_OK && j < y.count; j++) {
        if (GDALRasterIO(band, GF_Read, x.first, y.first + j, x.count, 1, line, x.count, 1,
                         GDT_Float64, 0, 0) != CE_None ||
            GDALRasterIO(GDALGetMaskBand(band), GF_Read, x.first, y.first + j, x.count, 1, valid,
                         x.count, 1, GDT_Byte, 0, 0) != CE_None)
            status = tsu_fail(err, TSU_UNREADABLE,
                              "the file is damaged or cut short; get a fresh copy (%s)",
                              CPLGetLastErrorMsg());
        float *row = g->values + (size_t)(y.step > 0.0 ? j : y.count - 1 - j) * (size_t)x.count;
        for (int i = 0; status == TSU_OK && i < x.count; i++)
            if (valid[i] && fabs(line[i]) < 1e30)
                row[x.step > 0.0 ? i : x.count - 1 - i] = (float)(scale * line[i] + offset);
    }
    free(line);
    free(valid);
    return status;
}

static tsu_status read_dataset(GDALDatasetH dataset, const grid_request *request, grid **out,
                               tsu_error *err)
{
    double t[6];
    if (GDALGetRasterCount(dataset) < 1 || GDALGetGeoTransform(dataset, t) != CE_None)
        return tsu_fail(
            err, TSU_UNREADABLE,
            "the image does not say where it lies; add that with gdal_translate -a_ullr");
    if (t[2] != 0.0 || t[4] != 0.0 || !isnormal(t[1]) || !isnormal(t[5]))
        return tsu_fail(err, TSU_INVALID, "the grid is rotated; turn it north up with gdalwarp");
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    if (GDALGetRasterColorInterpretation(band) == GCI_RedBand)
        return tsu_fail(
            err, TSU_INVALID,
            "this is a colour picture; give the grid of heights that it was drawn from");
    pixel_range x = {t[0], t[1], 0, GDALGetRasterXSize(dataset)},
                y = {t[3], t[5], 0, GDALGetRasterYSize(dataset)};
    grid shape = {
        request->coordinates,         x.count,    y.count, {lowest_centre(x), lowest_centre(y)},
        {fabs(x.step), fabs(y.step)}, .frames = 1};
    if (request->coordinates == MESH_GEOGRAPHIC && !grid_may_be_degrees(&shape))
        return grid_not_degrees(&shape, err);
    if (request->window) {
        crop_columns(&x, request);
        crop(&y, request->window->south, request->window->north);
        shape.columns = x.count;
        shape.rows = y.count;
        shape.origin = (mesh_point){lowest_centre(x), lowest_centre(y)};
    }
    tsu_status status = grid_create_like(&shape, request->max_values, out, err);
    return status == TSU_OK ? read_pixels(band, x, y, *out, err) : status;
}

static bool is_read_by(GDALDatasetH dataset, const char *driver)
{
    return dataset && strcmp(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), driver) == 0;
}

static bool axes_have_units(GDALDatasetH dataset)
{
    for (char **item = GDALGetMetadata(dataset, NULL); item && *item; item++) {
        const char *mark = strstr(*item, "#axis=X") ? strstr(*item, "#axis=X")
                                                    : strstr(*item, "#standard_name=projection_x");
        char name[300];
        snprintf(name, sizeof name, "%.*s#units", mark ? (int)(mark - *item) : 0, *item);
        if (mark && GDALGetMetadataItem(dataset, name, NULL))
            return true;
    }
    return GDALGetMetadataItem(dataset, "x#units", NULL);
}

/* A header beside a file makes GDAL take any bytes for a binary grid. */
static bool is_text(const char *path)
{
    char head[64];
    if (file_peek(path, head, sizeof head, NULL) != TSU_OK)
        return false;
    int breaks = 0;
    for (size_t k = 0; k < sizeof head; k++) {
        if ((head[k] < ' ' || head[k] > '~') && !(head[k] && strchr("\t\r\n", head[k])) &&
            !(k < 3 && head[k] & 0x80))
            return false;
        breaks += head[k] <= ' ' || head[k] == ',';
    }
    return breaks > 0;
}

/* Our own readers go first where they know the format: they read more of its variations, and GDAL
 * would take the -9999 of a file that declares no fill value for missing. */
static tsu_status read_native(const char *path, GDALDatasetH dataset, const grid_request *request,
                              grid **out, tsu_error *err)
{
    if (!dataset || is_read_by(dataset, "AAIGrid") || is_read_by(dataset, "netCDF") ||
        ((is_read_by(dataset, "EHdr") || is_read_by(dataset, "ENVI")) && is_text(path)))
        return grid_read(path, request, out, err);
    tsu_status status = read_dataset(dataset, request, out, err);
    if (status != TSU_OK) {
        grid_destroy(*out);
        *out = NULL;
        tsu_error_prefix(err, "%s", path);
    }
    return status;
}

static tsu_status read_projected(const char *path, GDALDatasetH dataset, const projection *p,
                                 const grid_request *request, grid **out, tsu_error *err)
{
    mesh_bounds window;
    grid_request native = *request;
    native.coordinates = MESH_CARTESIAN;
    native.window =
        request->window && projection_window(p, *request->window, &window) ? &window : NULL;
    grid *projected = NULL;
    /* Our NetCDF reader gives its axes in metres, and a projection may count in feet or km. */
    const double per_metre = is_read_by(dataset, "netCDF") && axes_have_units(dataset)
                                 ? 1.0 / projection_unit_m(p)
                                 : 1.0;
    native.window = per_metre == 1.0 ? native.window : NULL;
    tsu_status status = read_native(path, dataset, &native, &projected, err);
    if (status != TSU_OK)
        return status;
    projected->origin =
        (mesh_point){per_metre * projected->origin.x, per_metre * projected->origin.y};
    projected->step = (mesh_point){per_metre * projected->step.x, per_metre * projected->step.y};
    status = projection_resample(p, projected, request->max_values, out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    grid_destroy(projected);
    return status;
}

static tsu_status read_opened(const char *path, GDALDatasetH dataset, const char *crs,
                              const grid_request *request, grid **out, tsu_error *err)
{
    if (!crs && dataset && *GDALGetProjectionRef(dataset))
        crs = GDALGetProjectionRef(dataset);
    projection *p = NULL;
    tsu_status status =
        crs && request->coordinates == MESH_GEOGRAPHIC ? projection_create(crs, &p, err) : TSU_OK;
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    else if (p)
        status = read_projected(path, dataset, p, request, out, err);
    else
        status = read_native(path, dataset, request, out, err);
    projection_destroy(p);
    const bool has_unit = dataset && GDALGetRasterCount(dataset) &&
                          !is_read_by(dataset, "AAIGrid") &&
                          *GDALGetRasterUnitType(GDALGetRasterBand(dataset, 1));
    if (status == TSU_OK)
        vertical_describe(path, crs, has_unit, *out);
    return status;
}

tsu_status raster_read(const char *path, const char *crs, const grid_request *request, grid **out,
                       tsu_error *err)
{
    *out = NULL;
    char head[4];
    tsu_status status = file_peek(path, head, sizeof head, err);
    if (status != TSU_OK)
        return status;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    netcdf_lock();
    GDALDatasetH dataset = open_dataset(path, file_is_gzip(head, sizeof head));
    netcdf_unlock();
    if (!dataset && grid_is_tiff(head, sizeof head))
        status = tsu_fail(err, TSU_UNREADABLE,
                          "%s: the TIFF is damaged or cut short; get a fresh copy", path);
    else
        status = read_opened(path, dataset, crs, request, out, err);
    if (dataset)
        GDALClose(dataset);
    CPLPopErrorHandler();
    return status;
}

tsu_status mesher_read_grid(const char *path, const grid_request *request, grid **out,
                            tsu_error *err)
{
    return raster_read(path, NULL, request, out, err);
}
