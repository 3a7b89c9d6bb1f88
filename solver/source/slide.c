#include "solver/source/slide.h"

#include <stdlib.h>

#include "solver/earth.h"
#include "solver/source/fault.h"
#include "solver/source/sea_floor.h"

static const double USUAL_DENSITY_KG_M3 = 1850.0; /* of sediment, as Grilli and Watts take it */
static const double LEAST_SLOPE_DEG = 0.1;

/* The foot of the slope is where it has eased to this share, at most this many lengths on. */
static const double FOOT_SHARE = 1.0 / 3.0, LONGEST_RUNOUT = 10.0;

/* It brakes evenly over this last share of its runout. */
static const double BRAKING_SHARE = 0.3;

/* A cell is averaged over at most this many parts along each side. */
enum { MAX_PARTS = 8 };

static mesh_point on_track(const slide *s, mesh_coordinates coordinates, double along_m,
                           double right_m)
{
    double azimuth_deg = s->azimuth_deg + atan2(right_m, along_m) / RADIANS_PER_DEGREE;
    return place_towards(coordinates, s->at, azimuth_deg, 1e-3 * hypot(along_m, right_m));
}

/* How steeply the floor under the slide falls the way it goes; NaN off the mesh. */
static double fall_at(const mesh *m, const mesh_locator *locator, const slide *s, double along_m)
{
    int32_t cell = mesh_locate(locator, on_track(s, m->coordinates, along_m, 0.0));
    if (cell < 0)
        return NAN;
    mesh_point rise = sea_floor_slope(m, locator, cell, 0.5 * s->length_m);
    double azimuth = RADIANS_PER_DEGREE * s->azimuth_deg;
    return -rise.x * sin(azimuth) - rise.y * cos(azimuth);
}

tsu_status slide_complete(const mesh *m, const mesh_locator *locator, slide *s, tsu_error *err)
{
    int32_t cell = mesh_locate(locator, s->at);
    if (cell < 0 || m->bed_m[cell] >= 0.0f)
        return tsu_fail(err, TSU_INVALID, "the slide's centre, %s, is %s; put it under the sea",
                        mesh_describe(m, s->at).text, cell < 0 ? "off the mesh" : "on land");
    mesh_point rise = sea_floor_slope(m, locator, cell, 0.5 * s->length_m);
    bool level = hypot(rise.x, rise.y) < tan(RADIANS_PER_DEGREE * LEAST_SLOPE_DEG);
    if (isnan(s->azimuth_deg) && !level)
        s->azimuth_deg = fmod(atan2(-rise.x, -rise.y) / RADIANS_PER_DEGREE + 360.0, 360.0);
    if (isnan(s->slope_deg) && !isnan(s->azimuth_deg))
        s->slope_deg = atan(fall_at(m, locator, s, 0.0)) / RADIANS_PER_DEGREE;
    if (isnan(s->azimuth_deg) || !(s->slope_deg >= LEAST_SLOPE_DEG))
        return tsu_fail(err, TSU_INVALID,
                        "the sea floor at %s does not fall away under the slide; move it onto a "
                        "slope, or give its azimuth and slope",
                        mesh_describe(m, s->at).text);
    if (isnan(s->density_kg_m3))
        s->density_kg_m3 = USUAL_DENSITY_KG_M3;
    if (isnan(s->runout_m)) {
        double foot = FOOT_SHARE * tan(RADIANS_PER_DEGREE * s->slope_deg);
        s->runout_m = s->length_m;
        while (s->runout_m < LONGEST_RUNOUT * s->length_m &&
               fall_at(m, locator, s, s->runout_m) > foot)
            s->runout_m += 0.25 * s->length_m;
    }
    return TSU_OK;
}

/* Weight against added mass and drag, both with coefficient 1 (Grilli and Watts 2005):
 *   s = s0 ln cosh(t / t0),  s0 = u^2 / a,  t0 = u / a,
 *   a = g sin(slope) (r - 1) / (r + 1),  u^2 = g L sin(slope) (r - 1) pi / 2,
 * with r its density over the water's. */
typedef struct {
    double s0_m, t0_s;
    double brake_s, brake_m, top_speed_m_s, stop_s;
} descent;

static descent descent_of(const slide *s)
{
    double r = s->density_kg_m3 / WATER_DENSITY_KG_M3;
    double pull = GRAVITY_M_S2 * sin(RADIANS_PER_DEGREE * s->slope_deg) * (r - 1.0);
    double a = pull / (r + 1.0), u = sqrt(pull * s->length_m * M_PI / 2.0);
    descent d = {.s0_m = u * u / a, .t0_s = u / a, .brake_m = (1.0 - BRAKING_SHARE) * s->runout_m};
    double share_of_u = sqrt(-expm1(-2.0 * d.brake_m / d.s0_m));
    d.brake_s = d.t0_s * (d.brake_m / d.s0_m + log1p(share_of_u));
    d.top_speed_m_s = u * share_of_u;
    d.stop_s = d.brake_s + 2.0 * BRAKING_SHARE * s->runout_m / d.top_speed_m_s;
    return d;
}

double slide_distance_m(const slide *s, double time_s)
{
    descent d = descent_of(s);
    double t = time_s / d.t0_s;
    if (time_s <= d.brake_s)
        return d.s0_m * (t + log1p(0.5 * expm1(-2.0 * t))); /* ln cosh t, without overflow */
    double left = fmax(0.0, (d.stop_s - time_s) / (d.stop_s - d.brake_s));
    return s->runout_m * (1.0 - BRAKING_SHARE * left * left);
}

double slide_top_speed_m_s(const slide *s)
{
    return descent_of(s).top_speed_m_s;
}

void slide_track(const slide *s, mesh_coordinates coordinates, mesh_point corners[4])
{
    double back_m = -0.5 * s->length_m, front_m = s->runout_m - back_m, side_m = 0.5 * s->width_m;
    corners[0] = on_track(s, coordinates, back_m, side_m);
    corners[1] = on_track(s, coordinates, front_m, side_m);
    corners[2] = on_track(s, coordinates, front_m, -side_m);
    corners[3] = on_track(s, coordinates, back_m, -side_m);
}

typedef struct {
    bed_motion motion;
    const mesh *mesh;
    slide slide;
    int32_t *cells;
    float *rest_m; /* the mound's thickness in each before it moves */
    /* From the mesh's coordinates to half lengths along the track and half widths across it. */
    mesh_point along, across;
} moving_slide;

/* A cell in those units, from the mound's centre. */
typedef struct {
    mesh_point corner[3];
    mesh_bounds box;
} track_cell;

static track_cell cell_on_track(const moving_slide *self, int32_t cell, double moved)
{
    track_cell t = {.box = {INFINITY, -INFINITY, INFINITY, -INFINITY}};
    for (int k = 0; k < 3; k++) {
        mesh_point at = mesh_corner(self->mesh, cell, k);
        double dx = at.x - self->slide.at.x, dy = at.y - self->slide.at.y;
        double x = dx * self->along.x + dy * self->along.y - moved;
        double y = dx * self->across.x + dy * self->across.y;
        t.corner[k] = (mesh_point){x, y};
        t.box = (mesh_bounds){x < t.box.west ? x : t.box.west, x > t.box.east ? x : t.box.east,
                              y < t.box.south ? y : t.box.south, y > t.box.north ? y : t.box.north};
    }
    return t;
}

static bool touches(mesh_bounds box, double front)
{
    return box.east > -1.0 && box.west < front && box.north > -1.0 && box.south < 1.0;
}

static float mean_thickness_m(const moving_slide *self, int32_t cell, double moved)
{
    const track_cell t = cell_on_track(self, cell, moved);
    if (!touches(t.box, 1.0))
        return 0.0f;
    double size = fmax(t.box.east - t.box.west, t.box.north - t.box.south), sum = 0.0;
    int n = (int)fmin(MAX_PARTS, 1.0 + 6.0 * size);
    for (int part = 0; part < n * n; part++) {
        mesh_point at = triangle_part(t.corner, n, part);
        double inside = 1.0 - at.x * at.x - at.y * at.y;
        sum += inside > 0.0 ? inside * inside : 0.0;
    }
    return (float)(self->slide.thickness_m * sum / (n * n));
}

static void displace(bed_motion *motion, double time_s, float *up_m)
{
    const moving_slide *self = (const moving_slide *)motion;
    double moved = slide_distance_m(&self->slide, time_s) / (0.5 * self->slide.length_m);
    for (int32_t i = 0; i < motion->count; i++)
        up_m[i] = mean_thickness_m(self, self->cells[i], moved) - self->rest_m[i];
}

static void destroy(bed_motion *motion)
{
    moving_slide *self = (moving_slide *)motion;
    free(self->cells);
    free(self->rest_m);
    free(self);
}

static void set_axes(moving_slide *self)
{
    const slide *s = &self->slide;
    mesh_point metres = sea_floor_metres_per_unit(self->mesh, s->at);
    double east = sin(RADIANS_PER_DEGREE * s->azimuth_deg);
    double north = cos(RADIANS_PER_DEGREE * s->azimuth_deg);
    self->along =
        (mesh_point){2.0 * metres.x * east / s->length_m, 2.0 * metres.y * north / s->length_m};
    self->across =
        (mesh_point){-2.0 * metres.x * north / s->width_m, 2.0 * metres.y * east / s->width_m};
}

tsu_status slide_create(const mesh *m, const slide *s, bed_motion **out, tsu_error *err)
{
    *out = NULL;
    moving_slide *self = calloc(1, sizeof *self);
    if (!self)
        return tsu_no_memory(err);
    self->mesh = m;
    self->slide = *s;
    self->slide.at = mesh_unwrap(m, s->at);
    set_axes(self);
    const double front = 1.0 + s->runout_m / (0.5 * s->length_m);
    int32_t count = 0;
    for (int32_t c = 0; c < m->cell_count; c++)
        count += touches(cell_on_track(self, c, 0.0).box, front);
    self->cells = malloc(((size_t)count + 1) * sizeof *self->cells);
    self->rest_m = malloc(((size_t)count + 1) * sizeof *self->rest_m);
    if (!self->cells || !self->rest_m) {
        destroy(&self->motion);
        return tsu_no_memory(err);
    }
    for (int32_t c = 0, i = 0; i < count; c++)
        if (touches(cell_on_track(self, c, 0.0).box, front)) {
            self->cells[i] = c;
            self->rest_m[i++] = mean_thickness_m(self, c, 0.0);
        }
    descent d = descent_of(s);
    double step_s = fmin(s->length_m / d.top_speed_m_s, d.stop_s) / 40.0;
    self->motion = (bed_motion){count, self->cells, d.stop_s, step_s, displace, destroy};
    *out = &self->motion;
    return TSU_OK;
}
