#include "scenarios/mesher/projection.h"

#include <ogr_srs_api.h>
#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"

enum { EDGE_SAMPLES = 64 };

struct projection {
    OGRCoordinateTransformationH to_degrees, from_degrees;
    double unit_m;
};

void projection_destroy(projection *p)
{
    if (!p)
        return;
    OCTDestroyCoordinateTransformation(p->to_degrees);
    OCTDestroyCoordinateTransformation(p->from_degrees);
    free(p);
}

/* Modern datums share one ellipsoid, and agree within two metres. Tokyo's is 450 m off. */
static bool needs_transform(OGRSpatialReferenceH system)
{
    if (OSRIsProjected(system))
        return true;
    double radius_m = OSRGetSemiMajor(system, NULL), flattening = OSRGetInvFlattening(system, NULL);
    return OSRIsGeographic(system) && flattening > 0.0 &&
           fabs(radius_m - SRS_WGS84_SEMIMAJOR) > 2.5;
}

static tsu_status connect(OGRSpatialReferenceH system, projection **out, tsu_error *err)
{
    projection *p = calloc(1, sizeof *p);
    if (!p)
        return tsu_no_memory(err);
    OGRSpatialReferenceH degrees = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    OSRSetAxisMappingStrategy(degrees, OAMS_TRADITIONAL_GIS_ORDER);
    OSRSetAxisMappingStrategy(system, OAMS_TRADITIONAL_GIS_ORDER);
    p->to_degrees = OCTNewCoordinateTransformation(system, degrees);
    p->from_degrees = OCTNewCoordinateTransformation(degrees, system);
    OSRRelease(degrees);
    p->unit_m = OSRIsProjected(system) ? OSRGetLinearUnits(system, NULL) : 1.0;
    if (p->to_degrees && p->from_degrees) {
        *out = p;
        return TSU_OK;
    }
    projection_destroy(p);
    return tsu_fail(err, TSU_INVALID,
                    "its coordinate system has no known relation to longitude and "
                    "latitude; give a \"crs\", such as \"EPSG:32654\"");
}

tsu_status projection_create(const char *crs, projection **out, tsu_error *err)
{
    *out = NULL;
    OGRSpatialReferenceH system = OSRNewSpatialReference(NULL);
    tsu_status status = TSU_OK;
    /* GDAL would fetch an address. */
    bool address = strncmp(crs, "http", 4) == 0 || strncmp(crs, "/vsi", 4) == 0;
    if (address || OSRSetFromUserInput(system, crs) != OGRERR_NONE)
        status = tsu_fail(
            err, TSU_INVALID,
            "the coordinate system \"%.80s\" is unknown; give one such as \"EPSG:32654\"", crs);
    else if (needs_transform(system))
        status = connect(system, out, err);
    OSRRelease(system);
    return status;
}

double projection_unit_m(const projection *p)
{
    return p->unit_m;
}

static bool transform_box(OGRCoordinateTransformationH transform, mesh_bounds box, mesh_bounds *out)
{
    return OCTTransformBounds(transform, box.west, box.south, box.east, box.north, &out->west,
                              &out->south, &out->east, &out->north, EDGE_SAMPLES) &&
           isfinite(out->west + out->east + out->south + out->north);
}

bool projection_window(const projection *p, mesh_bounds degrees, mesh_bounds *out)
{
    /* A local projection folds over far from its origin, and a global one has a seam. */
    return degrees.east - degrees.west < 20.0 && degrees.east <= 180.0 &&
           transform_box(p->from_degrees, degrees, out) && out->west < out->east;
}

/* A grid in degrees around `from`, whose cells are as large as the one at its centre. */
static bool find_shape(const projection *p, const grid *from, grid *shape)
{
    mesh_bounds own = grid_bounds(from), box;
    double cx = 0.5 * (own.west + own.east), cy = 0.5 * (own.south + own.north);
    double x[] = {cx, cx + from->step.x, cx}, y[] = {cy, cy, cy + from->step.y};
    if (!transform_box(p->to_degrees, own, &box) || !OCTTransform(p->to_degrees, 3, x, y, NULL))
        return false;
    box.east += box.east < box.west ? 360.0 : 0.0;
    double step_m =
        fmin(earth_distance_m(x[0], y[0], x[1], y[1]), earth_distance_m(x[0], y[0], x[2], y[2]));
    double step = step_m / (EARTH_RADIUS_M * RADIANS_PER_DEGREE);
    double columns = ceil((box.east - box.west) * cos(RADIANS_PER_DEGREE * y[0]) / step);
    double rows = ceil((box.north - box.south) / step);
    if (!(columns >= 1.0 && rows >= 1.0 && columns < INT32_MAX && rows < INT32_MAX))
        return false;
    *shape = *from;
    shape->coordinates = MESH_GEOGRAPHIC;
    shape->columns = (int32_t)columns;
    shape->rows = (int32_t)rows;
    shape->step = (mesh_point){(box.east - box.west) / columns, (box.north - box.south) / rows};
    shape->origin = (mesh_point){box.west + 0.5 * shape->step.x, box.south + 0.5 * shape->step.y};
    return true;
}

static void resample_row(const projection *p, const grid *from, int32_t row, double *x, double *y,
                         grid *to)
{
    for (int32_t i = 0; i < to->columns; i++) {
        x[i] = to->origin.x + i * to->step.x;
        y[i] = to->origin.y + row * to->step.y;
    }
    OCTTransform(p->from_degrees, to->columns, x, y,
                 NULL); /* a failure is infinite, so off the grid */
    for (int32_t frame = 0; frame < to->frames; frame++) {
        grid source = grid_frame(from, frame);
        float *values = grid_frame(to, frame).values + (size_t)row * (size_t)to->columns;
        for (int32_t i = 0; i < to->columns; i++)
            values[i] = (float)grid_sample(&source, (mesh_point){x[i], y[i]});
    }
}

tsu_status projection_resample(const projection *p, const grid *from, size_t max_values, grid **out,
                               tsu_error *err)
{
    *out = NULL;
    grid shape;
    if (!find_shape(p, from, &shape))
        return tsu_fail(err, TSU_INVALID,
                        "the grid's coordinates are outside its coordinate system; "
                        "give the right \"crs\"");
    double *x = malloc(2 * (size_t)shape.columns * sizeof *x);
    tsu_status status = x ? grid_create_like(&shape, max_values, out, err) : tsu_no_memory(err);
    for (int32_t row = 0; status == TSU_OK && row < shape.rows; row++)
        resample_row(p, from, row, x, x + shape.columns, *out);
    if (status == TSU_OK && (*out)->times_s)
        memcpy((*out)->times_s, from->times_s, (size_t)shape.frames * sizeof *from->times_s);
    free(x);
    return status;
}
