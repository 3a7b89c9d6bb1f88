/* Each triangle that meets the tile is filled with two planes through its corners: the layer's
 * value, and its cover, which is the share of the cells around a node that the layer applies to.
 * The line where the cover is one half makes a smooth shore out of a saw of triangles. */
#include "api/products/tiles.h"

#include <png.h>
#include <stdlib.h>

#include "api/products/nodal.h"
#include "api/products/report.h"
#include "solver/earth.h"

static const uint32_t SHORE_RGB = 0x7d8790, HATCH_RGB = 0xa3aeb8, RIM_RGB = 0xffffff;

typedef struct {
    uint8_t red, green, blue, alpha;
} pixel;

/* at_origin + per_x x + per_y y, in pixels. */
typedef struct {
    double at_origin, per_x, per_y;
} plane;

typedef struct {
    tile_subject subject;
    tile_address tile;
    float *node_values, *node_cover;
    pixel (*pixels)[TILE_SIZE];
} canvas;

static double clamped(double value, double low, double high)
{
    return value > low ? (value < high ? value : high) : low;
}

static mesh_bounds tile_bounds(tile_address t)
{
    double count = ldexp(1, t.zoom);
    return (mesh_bounds){
        .west = 360 * t.x / count - 180,
        .east = 360 * (t.x + 1) / count - 180,
        .south = atan(sinh(M_PI * (1 - 2 * (t.y + 1) / count))) / RADIANS_PER_DEGREE,
        .north = atan(sinh(M_PI * (1 - 2 * t.y / count))) / RADIANS_PER_DEGREE,
    };
}

static mesh_point to_pixels(tile_address t, double longitude, double latitude)
{
    double count = ldexp(1, t.zoom), northing = asinh(tan(RADIANS_PER_DEGREE * latitude));
    return (mesh_point){TILE_SIZE * (count * (longitude + 180) / 360 - t.x),
                        TILE_SIZE * (count * (1 - northing / M_PI) / 2 - t.y)};
}

static plane plane_through(const mesh_point p[3], double v0, double v1, double v2)
{
    mesh_point a = {p[1].x - p[0].x, p[1].y - p[0].y}, b = {p[2].x - p[0].x, p[2].y - p[0].y};
    double determinant = a.x * b.y - a.y * b.x;
    double per_x = ((v1 - v0) * b.y - (v2 - v0) * a.y) / determinant;
    double per_y = ((v2 - v0) * a.x - (v1 - v0) * b.x) / determinant;
    return (plane){v0 - per_x * p[0].x - per_y * p[0].y, per_x, per_y};
}

/* A corner without a value takes one from the others. */
static plane plane_of_nodes(const mesh_point p[3], const int32_t nodes[3], const float *values)
{
    float v[3] = {values[nodes[0]], values[nodes[1]], values[nodes[2]]};
    float any = fmaxf(v[0], fmaxf(v[1], v[2]));
    return plane_through(p, isnan(v[0]) ? any : v[0], isnan(v[1]) ? any : v[1],
                         isnan(v[2]) ? any : v[2]);
}

static double plane_at(plane f, int x, int y)
{
    return f.at_origin + f.per_x * (x + 0.5) + f.per_y * (y + 0.5);
}

static pixel opaque(uint32_t rgb)
{
    return (pixel){rgb >> 16 & 0xff, rgb >> 8 & 0xff, rgb & 0xff, 255};
}

static pixel blend(pixel a, pixel b, double share)
{
    return (pixel){a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                   a.blue + share * (b.blue - a.blue), 255};
}

/* The last stop at or below a value, or the first. */
static const layer_stop *stop_of(layer_id layer, double value)
{
    const layer_stop *stop = MAP_LAYERS[layer].stops;
    while (stop[1].rgb && stop[1].from <= value)
        stop++;
    return stop;
}

/* inside_px is the distance from the shore, positive at sea. */
static pixel base_pixel(double elevation_m, double inside_px)
{
    elevation_m = inside_px > 0 ? fmin(elevation_m, -1) : fmax(elevation_m, 0);
    const layer_stop *stop = stop_of(LAYER_ELEVATION, elevation_m);
    pixel colour = opaque(stop->rgb);
    if (stop[1].rgb) {
        double share = (elevation_m - stop->from) / (stop[1].from - stop->from);
        colour = blend(colour, opaque(stop[1].rgb), clamped(share, 0, 1));
    }
    return blend(colour, opaque(SHORE_RGB), clamped(1.1 - fabs(inside_px), 0, 1));
}

static pixel result_pixel(layer_id layer, double value, double inside_px)
{
    if (!(value >= MAP_LAYERS[layer].stops[0].from - 1e-6))
        return (pixel){0};
    pixel colour = opaque(stop_of(layer, value)->rgb);
    if (layer == LAYER_FLOW_DEPTH) /* deep flooding is as dark as a high sea: part the two */
        colour = blend(colour, opaque(RIM_RGB), clamped(1.5 - inside_px, 0, 1));
    colour.alpha = 255 * clamped(0.5 + inside_px, 0, 1);
    return colour;
}

static pixel number_pixel(double value, double inside_px)
{
    const unsigned tenth = (unsigned)clamped(rint(value / 10), 0, UINT16_MAX);
    return inside_px > 0 && !isnan(value) ? (pixel){tenth >> 8, tenth & 0xff, 0, 255} : (pixel){0};
}

static void fill_cell(canvas *c, int32_t cell, const mesh_point p[3])
{
    int left = clamped(ceil(fmin(p[0].x, fmin(p[1].x, p[2].x)) - 0.5), 0, TILE_SIZE);
    int right = clamped(ceil(fmax(p[0].x, fmax(p[1].x, p[2].x)) - 0.5), 0, TILE_SIZE);
    int top = clamped(ceil(fmin(p[0].y, fmin(p[1].y, p[2].y)) - 0.5), 0, TILE_SIZE);
    int bottom = clamped(ceil(fmax(p[0].y, fmax(p[1].y, p[2].y)) - 0.5), 0, TILE_SIZE);
    if (left == right || top == bottom)
        return;

    const tile_subject *s = &c->subject;
    const int32_t *nodes = s->region->mesh->cell_nodes[cell];
    plane first = plane_through(p, 1, 0, 0), second = plane_through(p, 0, 1, 0);
    plane value = plane_of_nodes(p, nodes, c->node_values);
    plane cover = plane_of_nodes(p, nodes, c->node_cover);
    double cover_per_px = fmax(hypot(cover.per_x, cover.per_y), 1e-9);
    bool striped = s->layer == LAYER_FLOW_DEPTH && !region_flooding_resolved(s->region, cell);
    bool unreached = s->travel_time_s && s->travel_time_s[cell] > s->simulated_s;

    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            double a = plane_at(first, x, y), b = plane_at(second, x, y);
            if (a < -1e-9 || b < -1e-9 || a + b > 1 + 1e-9 || (striped && (x + y) % 8 < 4))
                continue;
            double inside_px = (plane_at(cover, x, y) - 0.5) / cover_per_px;
            pixel colour = s->as_numbers ? number_pixel(plane_at(value, x, y), inside_px)
                           : s->layer == LAYER_ELEVATION
                               ? base_pixel(plane_at(value, x, y), inside_px)
                               : result_pixel(s->layer, plane_at(value, x, y), inside_px);
            c->pixels[y][x] = unreached && (x + y) % 8 == 0 ? opaque(HATCH_RGB) : colour;
        }
}

static bool misses(mesh_bounds box, mesh_point a, mesh_point b, mesh_point c)
{
    return (a.x < box.west && b.x < box.west && c.x < box.west) ||
           (a.x > box.east && b.x > box.east && c.x > box.east) ||
           (a.y < box.south && b.y < box.south && c.y < box.south) ||
           (a.y > box.north && b.y > box.north && c.y > box.north);
}

/* Draws the cells that lie in the tile once it is moved east by whole turns of the globe. */
static void fill_turn(canvas *c, double shift_deg)
{
    const mesh *m = c->subject.region->mesh;
    mesh_bounds box = tile_bounds(c->tile);
    box.west += shift_deg;
    box.east += shift_deg;
    if (box.east < m->bounds.west || box.west > m->bounds.east)
        return;
    for (int32_t cell = 0; cell < m->cell_count; cell++) {
        mesh_point p[3] = {mesh_corner(m, cell, 0), mesh_corner(m, cell, 1),
                           mesh_corner(m, cell, 2)};
        if (misses(box, p[0], p[1], p[2]))
            continue;
        for (int corner = 0; corner < 3; corner++)
            p[corner] = to_pixels(c->tile, p[corner].x - shift_deg, p[corner].y);
        fill_cell(c, cell, p);
    }
}

/* The base covers the sea, and so does height. Flow depth covers flooded land, and arrival both. */
static bool covers(const tile_subject *s, int32_t cell)
{
    if (s->layer == LAYER_ELEVATION || s->layer == LAYER_HEIGHT)
        return s->region->ground[cell] == REGION_SEA;
    return !isnan(s->values[cell]);
}

static float *cover_at_nodes(const tile_subject *s)
{
    const mesh *m = s->region->mesh;
    float *cells = malloc(m->cell_count * sizeof *cells);
    if (!cells)
        return NULL;
    for (int32_t cell = 0; cell < m->cell_count; cell++)
        cells[cell] = covers(s, cell);
    float *nodes = nodal_means(m, cells);

    /* Smoothing must not wipe out a strip of flooding that is one cell wide: every corner of a
     * flooded cell stays inside. */
    for (int32_t node = 0; nodes && s->layer == LAYER_FLOW_DEPTH && node < m->node_count; node++)
        if (nodes[node] > 0)
            nodes[node] = fmaxf(nodes[node], 0.55f);
    free(cells);
    return nodes;
}

static tsu_status encode(const void *pixels, file_bytes *out, tsu_error *err)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = TILE_SIZE,
                       .height = TILE_SIZE,
                       .format = PNG_FORMAT_RGBA,
                       .flags = PNG_IMAGE_FLAG_FAST};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    char *bytes = malloc(size);
    if (!bytes || !png_image_write_to_memory(&image, bytes, &size, 0, pixels, 0, NULL)) {
        free(bytes);
        return tsu_no_memory(err);
    }
    char *fitted = realloc(bytes, size);
    *out = (file_bytes){fitted ? fitted : bytes, size};
    return TSU_OK;
}

tsu_status product_tile(const tile_subject *subject, tile_address tile, file_bytes *out,
                        tsu_error *err)
{
    canvas c = {.subject = *subject,
                .tile = tile,
                .node_values = nodal_means(subject->region->mesh, subject->values),
                .node_cover = cover_at_nodes(subject),
                .pixels = calloc(TILE_SIZE, sizeof *c.pixels)};
    bool ready = c.node_values && c.node_cover && c.pixels;
    for (int turn = -2; ready && turn <= 2; turn++)
        fill_turn(&c, 360.0 * turn);
    tsu_status status = ready ? encode(c.pixels, out, err) : tsu_no_memory(err);
    free(c.node_values);
    free(c.node_cover);
    free(c.pixels);
    return status;
}
