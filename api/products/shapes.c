#include "api/products/shapes.h"

#include <stdlib.h>

#include "api/common/values.h"
#include "scenarios/text/array.h"
#include "solver/earth.h"

/* Coordinates are snapped before any geometry is done, so that what GEOS found valid is still
 * valid as it is printed. In degrees this is a centimetre. */
static const double STEPS_PER_UNIT = 1e7;

static double snapped(double coordinate)
{
    return rint(coordinate * STEPS_PER_UNIT) / STEPS_PER_UNIT;
}

static void note_failure(const char *message, void *context)
{
    shapes *s = context;
    if (!s->failed)
        tsu_error_set(&s->why, "cannot draw the shapes: %s", message);
    s->failed = true;
}

tsu_status shapes_begin(shapes *s, mesh_coordinates coordinates, tsu_error *err)
{
    *s = (shapes){.geos = GEOS_init_r(), .coordinates = coordinates};
    if (!s->geos)
        return tsu_no_memory(err);
    GEOSContext_setErrorMessageHandler_r(s->geos, note_failure, s);
    return TSU_OK;
}

tsu_status shapes_end(shapes *s, json_t *product, json_t **out, tsu_error *err)
{
    for (size_t i = 0; i < s->segment_count; i++)
        shapes_destroy(s, s->segments[i]);
    free(s->segments);
    GEOS_finish_r(s->geos);
    if (s->failed) {
        json_decref(product);
        return tsu_fail(err, TSU_IO, "%s", s->why.message);
    }
    *out = product;
    return product ? TSU_OK : tsu_no_memory(err);
}

void shapes_destroy(shapes *s, GEOSGeometry *shape)
{
    if (shape)
        GEOSGeom_destroy_r(s->geos, shape);
}

/* `length` corners in turn, starting again from the first after `count`. */
static GEOSCoordSequence *sequence_of(shapes *s, const mesh_point *corners, size_t count,
                                      size_t length)
{
    GEOSCoordSequence *sequence = GEOSCoordSeq_create_r(s->geos, length, 2);
    for (size_t i = 0; sequence && i < length; i++)
        GEOSCoordSeq_setXY_r(s->geos, sequence, i, snapped(corners[i % count].x),
                             snapped(corners[i % count].y));
    return sequence;
}

void shapes_add_segment(shapes *s, mesh_point from, mesh_point to)
{
    if (s->failed)
        return;
    // NOLINTNEXTLINE(bugprone-sizeof-expression): it is an array of pointers
    if (!ARRAY_RESERVE(s->segments, s->segment_count, s->segment_capacity)) {
        note_failure("out of memory", s);
        return;
    }
    GEOSCoordSequence *ends = sequence_of(s, (mesh_point[]){from, to}, 2, 2);
    GEOSGeometry *segment = ends ? GEOSGeom_createLineString_r(s->geos, ends) : NULL;
    if (segment)
        s->segments[s->segment_count++] = segment;
}

static GEOSGeometry *take_segments(shapes *s)
{
    if (s->failed)
        return NULL;
    size_t count = s->segment_count;
    s->segment_count = 0;
    return GEOSGeom_createCollection_r(s->geos, GEOS_MULTILINESTRING, s->segments, count);
}

GEOSGeometry *shapes_enclose(shapes *s)
{
    GEOSGeometry *segments = take_segments(s);
    const GEOSGeometry *inputs[] = {segments};
    GEOSGeometry *polygons = segments ? GEOSPolygonize_r(s->geos, inputs, 1) : NULL;
    shapes_destroy(s, segments);
    return polygons;
}

GEOSGeometry *shapes_join(shapes *s)
{
    GEOSGeometry *segments = take_segments(s);
    GEOSGeometry *lines = segments ? GEOSLineMerge_r(s->geos, segments) : NULL;
    shapes_destroy(s, segments);
    return lines;
}

GEOSGeometry *shapes_polygon(shapes *s, const mesh_point *corners, size_t count)
{
    GEOSCoordSequence *sequence = sequence_of(s, corners, count, count + 1);
    GEOSGeometry *ring = sequence ? GEOSGeom_createLinearRing_r(s->geos, sequence) : NULL;
    return ring ? GEOSGeom_createPolygon_r(s->geos, ring, NULL, 0) : NULL;
}

static json_t *position_json(double x, double y)
{
    return json_pack("[ff]", snapped(x), snapped(y));
}

typedef enum { AS_IT_RUNS, ANTICLOCKWISE, CLOCKWISE } winding;

static json_t *line_json(shapes *s, const GEOSGeometry *line, double shift_deg, winding wanted)
{
    const GEOSCoordSequence *sequence = line ? GEOSGeom_getCoordSeq_r(s->geos, line) : NULL;
    unsigned size = 0;
    char anticlockwise = 0;
    if (!sequence || !GEOSCoordSeq_getSize_r(s->geos, sequence, &size) ||
        (wanted != AS_IT_RUNS && !GEOSCoordSeq_isCCW_r(s->geos, sequence, &anticlockwise)))
        return NULL;
    bool reverse = wanted == (anticlockwise ? CLOCKWISE : ANTICLOCKWISE);
    json_t *positions = json_array();
    for (unsigned i = 0; i < size; i++) {
        double x = NAN, y = NAN;
        GEOSCoordSeq_getXY_r(s->geos, sequence, reverse ? size - 1 - i : i, &x, &y);
        positions = array_with(positions, position_json(x + shift_deg, y));
    }
    return positions;
}

static json_t *polygon_json(shapes *s, const GEOSGeometry *polygon, double shift_deg)
{
    const GEOSGeometry *outer = GEOSGetExteriorRing_r(s->geos, polygon);
    json_t *rings = array_with(json_array(), line_json(s, outer, shift_deg, ANTICLOCKWISE));
    for (int i = 0; i < GEOSGetNumInteriorRings_r(s->geos, polygon); i++) {
        const GEOSGeometry *hole = GEOSGetInteriorRingN_r(s->geos, polygon, i);
        rings = array_with(rings, line_json(s, hole, shift_deg, CLOCKWISE));
    }
    return rings;
}

/* A cut leaves points and lines where a polygon only touches it: keep one dimension. */
static json_t *append_members(shapes *s, json_t *parts, const GEOSGeometry *shape, int dimension,
                              double shift_deg)
{
    int count = shape ? GEOSGetNumGeometries_r(s->geos, shape) : 0;
    for (int i = 0; i < count; i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(s->geos, shape, i);
        if (GEOSisEmpty_r(s->geos, part) || GEOSGeom_getDimensions_r(s->geos, part) != dimension)
            continue;
        parts = array_with(parts, dimension == 2 ? polygon_json(s, part, shift_deg)
                                                 : line_json(s, part, shift_deg, AS_IT_RUNS));
    }
    return parts;
}

json_t *shapes_append(shapes *s, json_t *parts, const GEOSGeometry *shape)
{
    double west, south, east, north;
    if (!shape || GEOSisEmpty_r(s->geos, shape) ||
        !GEOSGeom_getExtent_r(s->geos, shape, &west, &south, &east, &north))
        return parts;
    int dimension = GEOSGeom_getDimensions_r(s->geos, shape);
    if (s->coordinates == MESH_CARTESIAN)
        return append_members(s, parts, shape, dimension, 0);

    /* Turn k of the globe runs from 360 k - 180 to 360 k + 180. */
    int first = (int)floor((west + 180) / 360), last = (int)ceil((east - 180) / 360);
    if (last <= first)
        return append_members(s, parts, shape, dimension, -360.0 * first);
    for (int k = first; k <= last; k++) {
        GEOSGeometry *turn =
            GEOSGeom_createRectangle_r(s->geos, 360.0 * k - 180, -90, 360.0 * k + 180, 90);
        GEOSGeometry *piece =
            turn ? GEOSIntersectionPrec_r(s->geos, shape, turn, 1 / STEPS_PER_UNIT) : NULL;
        parts = append_members(s, parts, piece, dimension, -360.0 * k);
        shapes_destroy(s, piece);
        shapes_destroy(s, turn);
    }
    return parts;
}

json_t *geojson_position(mesh_coordinates coordinates, mesh_point at)
{
    return position_json(coordinates == MESH_CARTESIAN ? at.x : longitude_near(at.x, 0), at.y);
}

json_t *geojson_feature(const char *type, json_t *coordinates, json_t *properties)
{
    return object_of(
        {"type", json_string("Feature")}, {"properties", properties},
        {"geometry", object_of({"type", json_string(type)}, {"coordinates", coordinates})});
}
