#include "solver/source/sea_floor.h"

#include "solver/earth.h"

/* A cell is averaged over at most this many parts along each side. */
enum { MAX_PARTS = 12, MAX_BATCH = 16, MAX_FILTER = 25 };

/* Towns move with their ground, so the lift by sideways motion fades out in water this shallow. */
static const float SHORE_DEPTH_M = 50.0f;

/* Kajiura's filter passes 1 / cosh(k h) of a bed motion of wavenumber k under a depth h. Here it
 * is a weighted sum over rings of places, whose radii are in depths. */
typedef struct {
    int places;
    unsigned turn;        /* between them, in sixteenths */
    float radius, weight; /* of each place */
} ring;

static const ring NO_FILTER[] = {{1, 0, 0.0f, 1.0f}, {0}};
/* Right to second order in k h. */
static const ring NARROW_FILTER[] = {{4, 4, 1.4142136f, 0.25f}, {0}};
/* The same, where the parts of a cell take its two axes in turn. */
static const ring SHARED_FILTER[] = {{2, 8, 1.4142136f, 0.5f}, {0}};
/* Fitted by least squares: within 0.03 up to k h = 3. */
static const ring WIDE_FILTER[] = {{1, 0, 0.0f, 0.248831f},
                                   {8, 2, 1.102527f, 0.553598f / 8},
                                   {8, 2, 2.218033f, 0.152654f / 8},
                                   {8, 2, 3.581177f, 0.044917f / 8},
                                   {0}};

/* Cosines of sixteenths of a turn. */
static const float COSINE[16] = {
    1.0f,  0.9238795f,  0.7071068f,  0.3826834f,  0.0f, -0.3826834f, -0.7071068f, -0.9238795f,
    -1.0f, -0.9238795f, -0.7071068f, -0.3826834f, 0.0f, 0.3826834f,  0.7071068f,  0.9238795f};

mesh_point sea_floor_metres_per_unit(const mesh *m, mesh_point at)
{
    const double degree_m = EARTH_RADIUS_M * RADIANS_PER_DEGREE;
    if (m->coordinates == MESH_CARTESIAN)
        return (mesh_point){1.0, 1.0};
    return (mesh_point){degree_m * cosf((float)(RADIANS_PER_DEGREE * at.y)), degree_m};
}

static double size_of_area(double area_m2)
{
    return sqrt(4.0 / sqrt(3.0) * area_m2);
}

double sea_floor_cell_size_m(const mesh *m, int32_t cell)
{
    return size_of_area(mesh_area_m2(m, cell));
}

static double floor_m(const mesh *m, int32_t cell)
{
    return m->bed_m[cell] < 0.0f ? m->bed_m[cell] : 0.0;
}

/* The plane that best fits the floors of some cells, through that of the first. Negative cells are
 * left out; level if the rest lie on one line. */
static mesh_point fit_slope(const mesh *m, int32_t cell, const int32_t *others, int count)
{
    const mesh_point centre = sea_floor_centre(m, cell),
                     metres = sea_floor_metres_per_unit(m, centre);
    double xx = 0.0, xy = 0.0, yy = 0.0, xz = 0.0, yz = 0.0;
    for (int k = 0; k < count; k++) {
        if (others[k] < 0)
            continue;
        mesh_point at = sea_floor_centre(m, others[k]);
        double x = metres.x * (at.x - centre.x), y = metres.y * (at.y - centre.y);
        double z = floor_m(m, others[k]) - floor_m(m, cell);
        xx += x * x;
        xy += x * y;
        yy += y * y;
        xz += x * z;
        yz += y * z;
    }
    double determinant = xx * yy - xy * xy;
    if (!(determinant > 1e-3 * (xx + yy) * (xx + yy)))
        return (mesh_point){0.0, 0.0};
    return (mesh_point){(yy * xz - xy * yz) / determinant, (xx * yz - xy * xz) / determinant};
}

mesh_point sea_floor_slope(const mesh *m, const mesh_locator *locator, int32_t cell, double reach_m)
{
    const mesh_point centre = sea_floor_centre(m, cell),
                     metres = sea_floor_metres_per_unit(m, centre);
    int32_t others[11] = {m->across[cell][0], m->across[cell][1], m->across[cell][2]};
    for (int k = 0; k < 8; k++) {
        mesh_point at = {centre.x + reach_m * COSINE[2 * k] / metres.x,
                         centre.y + reach_m * COSINE[(2 * k + 12) % 16] / metres.y};
        others[3 + k] = mesh_locate(locator, at);
    }
    return fit_slope(m, cell, others, 11);
}

/* How one cell's water is lifted by the ground around a place in it. */
typedef struct {
    const ring *filter;
    mesh_point depth; /* in the mesh's units, east and north */
    float slope_east, slope_north;
} column;

static column column_over(const sea_floor *floor, int32_t cell, mesh_point metres, double size_m,
                          double detail_m)
{
    const mesh *m = floor->mesh;
    double depth_m = -floor_m(m, cell), filter_m = floor->kajiura ? depth_m : 0.0;
    column c = {.filter = filter_m < 0.07 * detail_m  ? NO_FILTER
                          : filter_m < 0.3 * detail_m ? NARROW_FILTER
                                                      : WIDE_FILTER,
                .depth = {depth_m / metres.x, depth_m / metres.y}};
    if (!floor->horizontal || depth_m == 0.0)
        return c;
    /* The filter smooths the slopes too; a disc two depths in radius has its variance. */
    mesh_point slope = 2.0 * filter_m > size_m
                           ? sea_floor_slope(m, floor->locator, cell, 2.0 * filter_m)
                           : fit_slope(m, cell, m->across[cell], 3);
    double offshore = depth_m < SHORE_DEPTH_M ? depth_m / SHORE_DEPTH_M : 1.0;
    c.slope_east = (float)(offshore * slope.x);
    c.slope_north = (float)(offshore * slope.y);
    return c;
}

/* Lists the places whose ground lifts the water over one part of a cell. Returns the list's end. */
static ground_sample *add_column(const column *c, mesh_point at, int part, float weight,
                                 ground_sample *out)
{
    for (const ring *r = c->filter; r->places; r++) {
        /* Staggers one ring against the next, and one part against the next. */
        unsigned turn = (unsigned)(r - c->filter + part) % 2 * r->turn / 2;
        for (int k = 0; k < r->places; k++, turn += r->turn)
            *out++ = (ground_sample){{at.x + r->radius * COSINE[turn] * c->depth.x,
                                      at.y + r->radius * COSINE[(turn + 12) % 16] * c->depth.y},
                                     weight * r->weight};
    }
    return out;
}

/* Adds uz - (u_east dz/dx + u_north dz/dy), z being the floor's elevation (Tanioka and Satake
 * 1996). Returns the size of what that adds to the last frame. */
static float add_uplift(const ground *g, const column *c, const ground_sample *samples,
                        const ground_sample *end, float *restrict up_m)
{
    ground_motion u;
    ground_sum(g, samples, (int)(end - samples), &u);
    for (int k = 0; k < KEYFRAMES_MAX; k++) {
        u.up[k] -= u.east[k] * c->slope_east + u.north[k] * c->slope_north;
        up_m[k] += u.up[k];
    }
    return fabsf(u.up[KEYFRAMES_MAX - 1]);
}

float sea_floor_uplift(const sea_floor *floor, int32_t cell, float up_m[KEYFRAMES_MAX])
{
    const mesh *m = floor->mesh;
    const mesh_point p[3] = {mesh_corner(m, cell, 0), mesh_corner(m, cell, 1),
                             mesh_corner(m, cell, 2)};
    const mesh_point centre = triangle_part(p, 1, 0), metres = sea_floor_metres_per_unit(m, centre);
    double size_m = size_of_area(
        0.5 * metres.x * metres.y *
        ((p[1].x - p[0].x) * (p[2].y - p[0].y) - (p[1].y - p[0].y) * (p[2].x - p[0].x)));
    double detail_m = 1e3 * ground_detail_km(floor->ground, centre);
    column water = column_over(floor, cell, metres, size_m, detail_m);

    /* The midpoint rule, on parts under half the size of a tile. Many parts mean that the cell may
     * hide a peak, so then each is summed by itself. */
    int n = 2.0 * size_m < MAX_PARTS * detail_m ? 1 + (int)(2.0 * size_m / detail_m) : MAX_PARTS;
    const int parts = n * n, batch = parts <= MAX_BATCH ? parts : 1;
    if (water.filter == NARROW_FILTER && parts > 1)
        water.filter = SHARED_FILTER;
    float peak_m = 0.0f;
    for (int k = 0; k < KEYFRAMES_MAX; k++)
        up_m[k] = 0.0f;
    for (int first = 0; first < parts; first += batch) {
        ground_sample samples[MAX_BATCH * MAX_FILTER], *end = samples;
        for (int part = first; part < first + batch; part++)
            end = add_column(&water, triangle_part(p, n, part), part, 1.0f / (float)parts, end);
        float here_m = add_uplift(floor->ground, &water, samples, end, up_m);
        peak_m = here_m > peak_m ? here_m : peak_m;
    }
    return batch == 1 ? (float)parts * peak_m : peak_m;
}
