/* USGS finite-fault GeoJSON: a polygon for each subfault, with slip in m. Strike, dip and size come
 * from the corners, whose depths are in metres, although the epicentre's is in km. */
#include <stdio.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"
#include "solver/earth.h"

#define KM_PER_DEGREE (EARTH_RADIUS_M / 1000 * RADIANS_PER_DEGREE)

typedef struct {
    double east, north, down;
} vector;

static const json_t *ring_of(const json_t *feature)
{
    return json_array_get(json_object_get(json_object_get(feature, "geometry"), "coordinates"), 0);
}

static double coordinate(const json_t *ring, size_t corner, size_t axis)
{
    return scan_json_number(json_array_get(json_array_get(ring, corner), axis));
}

/* The mean of the side from corner i to the next and of the side opposite. */
static vector mean_side(const vector c[4], int i)
{
    const vector *a = &c[i], *b = &c[i + 1], *p = &c[(i + 3) % 4], *q = &c[i + 2];
    return (vector){(b->east - a->east + q->east - p->east) / 2,
                    (b->north - a->north + q->north - p->north) / 2,
                    (b->down - a->down + q->down - p->down) / 2};
}

/* Corners may start anywhere and run either way. Only a vertical or level subfault leaves its
 * strike in doubt, and then the first level side gives it, as the USGS writes it. */
static void set_geometry(const json_t *ring, double depth_unit_km, fault *f)
{
    vector c[4];
    for (size_t i = 0; i < 4; i++) {
        c[i] = (vector){longitude_near(coordinate(ring, i, 0), coordinate(ring, 0, 0)),
                        coordinate(ring, i, 1), coordinate(ring, i, 2) * depth_unit_km};
        f->at.x += c[i].east / 4;
        f->at.y += c[i].north / 4;
        f->depth_km += c[i].down / 4;
    }
    for (int i = 0; i < 4; i++) {
        c[i].east *= KM_PER_DEGREE * cos(RADIANS_PER_DEGREE * f->at.y);
        c[i].north *= KM_PER_DEGREE;
    }
    bool first_is_level = fabs(mean_side(c, 0).down) <= fabs(mean_side(c, 1).down);
    vector along = mean_side(c, !first_is_level), across = mean_side(c, first_is_level);
    f->length_km = hypot(along.east, along.north);
    double rightward = (across.east * along.north - across.north * along.east) / f->length_km;
    f->width_km = hypot(rightward, across.down);
    f->dip_deg = atan2(fabs(across.down), fabs(rightward)) / RADIANS_PER_DEGREE;
    bool dips_left = rightward * across.down < 0 && f->dip_deg < 89.5;
    f->strike_deg = atan2(along.east, along.north) / RADIANS_PER_DEGREE + (dips_left ? 180 : 0);
}

/* No model lies wholly within 800 m of the surface, nor above it. */
static double find_depth_unit_km(const json_t *features, finite_fault *out)
{
    double extreme = 0;
    for (size_t i = 0; i < json_array_size(features); i++) {
        for (size_t corner = 0; corner < 4; corner++) {
            double depth = coordinate(ring_of(json_array_get(features, i)), corner, 2);
            extreme = fabs(depth) > fabs(extreme) ? depth : extreme;
        }
    }
    bool in_km = fabs(extreme) <= 800;
    if (in_km || extreme < 0)
        snprintf(out->note, sizeof out->note,
                 "The corners' third coordinates were read as %s in %s.",
                 extreme < 0 ? "heights" : "depths", in_km ? "km" : "metres");
    return copysign(in_km ? 1 : 0.001, extreme);
}

static tsu_status read_feature(const json_t *feature, double depth_unit_km, finite_fault *out,
                               tsu_error *err)
{
    const json_t *properties = json_object_get(feature, "properties");
    const json_t *ring = ring_of(feature);
    if (strcmp(scan_string(json_object_get(feature, "geometry"), "type"), "Point") == 0)
        return TSU_OK;
    if (json_array_size(ring) != 4 && json_array_size(ring) != 5)
        return tsu_fail(err, TSU_INVALID, "a subfault must be a polygon with four corners");
    fault subfault = {
        .reference = FAULT_CENTROID,
        .rake_deg = scan_field(properties, "rake"),
        .slip_m = scan_field(properties, "slip"),
        .start_s = scan_field(properties, "trup"),
        .rise_s = scan_field(properties, "rise"),
    };
    set_geometry(ring, depth_unit_km, &subfault);
    return finite_fault_add(out, subfault, err);
}

tsu_status fault_geojson_read(const json_t *json, finite_fault *out, tsu_error *err)
{
    const json_t *epicentre = json_object_get(json_object_get(json, "metadata"), "epicenter");
    out->hypocentre.latitude = scan_field(epicentre, "lat");
    out->hypocentre.longitude = scan_field(epicentre, "lon");
    out->hypocentre.depth_km = scan_field(epicentre, "depth");
    out->magnitude = scan_field(epicentre, "mag");
    out->moment_n_m = scan_field(epicentre, "moment");

    const json_t *features = json_object_get(json, "features");
    double depth_unit_km = find_depth_unit_km(features, out);
    for (size_t i = 0; i < json_array_size(features); i++) {
        tsu_status status = read_feature(json_array_get(features, i), depth_unit_km, out, err);
        if (status != TSU_OK) {
            tsu_error_prefix(err, "features[%zu]", i);
            return status;
        }
    }
    return TSU_OK;
}
