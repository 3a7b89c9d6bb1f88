#include "solver/source/quake.h"

#include <omp.h>
#include <stdlib.h>

#include "solver/earth.h"
#include "solver/source/ground.h"
#include "solver/source/sea_floor.h"

/* Cells that move cannot sleep, so the far field is faded out from where it falls below this
 * share of the greatest slip, or below this height, over a further FADE of that distance. */
static const double NEGLIGIBLE_SHARE = 1e-3, NEGLIGIBLE_M = 0.02, FADE = 0.5;
static const double ROUGH_SHARE = 1e-2, ROUGH_FADE = 0.25;

/* Beyond this from a rupture, a half-space overstates the motion of a layered globe anyway. */
static const double LATEST_FADE_KM = 650.0;

/* Where the rupture is, and the circle beyond which nothing moves. */
typedef struct {
    mesh_point centre;
    mesh_point unit_km; /* the length of the mesh's units there */
    double narrowing;   /* of a degree of longitude, for each degree north */
    double radius_km, deepest_km, max_slip_m;
    double cell_km; /* of the cells over it */
    double fade_km, reach_km;
    bool rough;
} footprint;

/* From the centre, with longitude measured half way there. */
static inline double distance_km(const footprint *p, mesh_point to)
{
    double dy = to.y - p->centre.y, north = p->unit_km.y * dy;
    double east = (p->unit_km.x - 0.5 * p->narrowing * dy) * (to.x - p->centre.x);
    return sqrt(east * east + north * north);
}

static mesh_point beside(const mesh *m, mesh_point at, double near_x)
{
    if (m->coordinates == MESH_GEOGRAPHIC)
        at.x = longitude_near(at.x, near_x);
    return at;
}

static double typical_cell_km(const mesh *m, const mesh_locator *locator, const quake_setup *setup)
{
    double sum_km = 0.0;
    int found = 0;
    for (size_t k = 0; k < setup->fault_count; k += 1 + setup->fault_count / 200) {
        int32_t cell = mesh_locate(locator, setup->faults[k].at);
        if (cell >= 0) {
            sum_km += 1e-3 * sea_floor_cell_size_m(m, cell);
            found++;
        }
    }
    return found ? sum_km / found : 0.0;
}

static footprint measure_rupture(const mesh *m, const mesh_locator *locator,
                                 const quake_setup *setup)
{
    const fault *end = setup->faults + setup->fault_count;
    footprint p = {.cell_km = typical_cell_km(m, locator, setup)};
    mesh_bounds box = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    double near_x = 0.5 * (m->bounds.west + m->bounds.east);
    for (const fault *f = setup->faults; f < end; f++) {
        if (f->slip_m == 0.0)
            continue;
        mesh_point at = beside(m, f->at, near_x);
        box = (mesh_bounds){fmin(box.west, at.x), fmax(box.east, at.x), fmin(box.south, at.y),
                            fmax(box.north, at.y)};
        p.deepest_km = fmax(p.deepest_km, f->depth_km);
        p.max_slip_m = fmax(p.max_slip_m, fabs(f->slip_m));
    }
    p.centre = (mesh_point){0.5 * (box.west + box.east), 0.5 * (box.south + box.north)};
    mesh_point metres = sea_floor_metres_per_unit(m, p.centre);
    p.unit_km = (mesh_point){1e-3 * metres.x, 1e-3 * metres.y};
    if (m->coordinates == MESH_GEOGRAPHIC)
        p.narrowing = p.unit_km.y * RADIANS_PER_DEGREE * sin(RADIANS_PER_DEGREE * p.centre.y);
    for (const fault *f = setup->faults; f < end; f++)
        if (f->slip_m != 0.0)
            p.radius_km = fmax(p.radius_km, distance_km(&p, beside(m, f->at, near_x)) +
                                                0.5 * hypot(f->length_km, f->width_km));
    return p;
}

static void choose_reach(const ground *g, footprint *p)
{
    double negligible_m = p->rough ? ROUGH_SHARE * p->max_slip_m
                                   : fmin(NEGLIGIBLE_M, NEGLIGIBLE_SHARE * p->max_slip_m);
    p->fade_km = (p->rough ? 0.9 : 1.2) * p->radius_km + 3.0 * p->deepest_km + 2.0 * p->cell_km;
    const double latest_km = p->radius_km + LATEST_FADE_KM;
    while (p->fade_km < latest_km &&
           ground_peak_on_circle_m(g, p->centre, p->fade_km) > negligible_m)
        p->fade_km = fmin(latest_km, 1.2 * p->fade_km);
    p->reach_km = (1.0 + (p->rough ? ROUGH_FADE : FADE)) * p->fade_km;
}

static float fade(const footprint *p, double from_centre_km)
{
    double t = (p->reach_km - from_centre_km) / (p->reach_km - p->fade_km);
    return t >= 1.0 ? 1.0f : (float)(t * t * (3.0 - 2.0 * t));
}

/* The part of the mesh's bounds within some distance of a place; inside out if there is none. */
static mesh_bounds box_around(const mesh *m, mesh_point centre, double radius_km)
{
    mesh_point half = {1e3 * radius_km, 1e3 * radius_km};
    if (m->coordinates == MESH_GEOGRAPHIC) {
        half.y /= EARTH_RADIUS_M * RADIANS_PER_DEGREE;
        half.x = half.y / cos(RADIANS_PER_DEGREE * fmin(89.0, fabs(centre.y) + 0.5 * half.y));
    }
    return (mesh_bounds){
        fmax(m->bounds.west, centre.x - half.x), fmin(m->bounds.east, centre.x + half.x),
        fmax(m->bounds.south, centre.y - half.y), fmin(m->bounds.north, centre.y + half.y)};
}

/* From malloc; NULL when memory runs out. */
static int32_t *cells_in_reach(const mesh *m, const footprint *p, int32_t *count)
{
    int32_t *cells = malloc((size_t)m->cell_count * sizeof *cells);
    if (!cells)
        return NULL;
    const mesh_bounds box = box_around(m, p->centre, p->reach_km);
    *count = 0;
    for (int32_t c = 0; c < m->cell_count; c++) {
        mesh_point corner = mesh_corner(m, c, 0);
        if (p->rough && m->bed_m[c] >= 0.0f)
            continue;
        if (corner.x >= box.west && corner.x <= box.east && corner.y >= box.south &&
            corner.y <= box.north && distance_km(p, sea_floor_centre(m, c)) < p->reach_km)
            cells[(*count)++] = c;
    }
    int32_t *fitted = realloc(cells, ((size_t)*count + 1) * sizeof *cells);
    return fitted ? fitted : cells;
}

static tsu_status cover(const mesh *m, ground *g, const footprint *p, const keyframe_times *times,
                        tsu_error *err)
{
    /* Tiles hold four nodes across, so these put a few in every cell. The margin is for the water
     * column, which feels the bed for some depths around. */
    double finest_km = fmax(p->radius_km / (p->rough ? 12.0 : 48.0),
                            fmin((p->rough ? 1.5 : 0.7) * p->cell_km, p->radius_km / 2.0));
    mesh_bounds box = box_around(m, p->centre, p->reach_km + p->cell_km);
    double margin = m->coordinates == MESH_GEOGRAPHIC ? 0.2 : 2e4;
    box =
        (mesh_bounds){box.west - margin, box.east + margin, box.south - margin, box.north + margin};
    return ground_cover(g, box, finest_km, times, err);
}

static double fill_frames(const sea_floor *floor, const footprint *p, int threads,
                          bed_motion *motion)
{
    const mesh *m = floor->mesh;
    float peak_m = 0.0f;
#pragma omp parallel for num_threads(threads) schedule(dynamic, 256) reduction(max : peak_m)
    for (int32_t i = 0; i < motion->count; i++) {
        int32_t cell = motion->cells[i];
        float up_m[KEYFRAMES_MAX], cell_peak_m = sea_floor_uplift(floor, cell, up_m);
        float weight = fade(p, distance_km(p, sea_floor_centre(m, cell)));
        for (int k = 0; k < KEYFRAMES_MAX; k++)
            up_m[k] *= weight;
        keyframes_set(motion, i, up_m);
        if (m->bed_m[cell] < 0.0f && weight * cell_peak_m > peak_m)
            peak_m = weight * cell_peak_m;
    }
    return peak_m;
}

static tsu_status create(const mesh *m, const mesh_locator *locator, const quake_setup *setup,
                         bool rough, bed_motion **out, quake_report *report, tsu_error *err)
{
    *out = NULL;
    int threads = setup->threads > 0 ? setup->threads : omp_get_num_procs();
    ground *g;
    tsu_status status = ground_create(m->coordinates, setup->faults, setup->fault_count,
                                      setup->horizontal, threads, &g, err);
    if (status != TSU_OK)
        return status;
    footprint p = measure_rupture(m, locator, setup);
    p.rough = rough;
    choose_reach(g, &p);
    *report = (quake_report){.reach_km = p.reach_km};

    int32_t count = 0, *cells = cells_in_reach(m, &p, &count);
    /* Half the frames where most of the mesh moves, to stay within 24 bytes a cell. */
    int most = count > m->cell_count / 2 ? KEYFRAMES_MAX / 2 : KEYFRAMES_MAX;
    keyframe_times times = keyframes_for(setup->faults, setup->fault_count, most);
    status = cells ? keyframes_create(&times, cells, count, out, err) : tsu_no_memory(err);
    if (status == TSU_OK && count > 0)
        status = cover(m, g, &p, &times, err);
    if (status == TSU_OK) {
        sea_floor floor = {m, locator, g, setup->horizontal, setup->kajiura};
        report->finest_peak_m = fill_frames(&floor, &p, threads, *out);
    } else {
        bed_motion_destroy(*out);
        *out = NULL;
    }
    ground_destroy(g);
    return status;
}

tsu_status quake_create(const mesh *m, const mesh_locator *locator, const quake_setup *setup,
                        bed_motion **out, quake_report *report, tsu_error *err)
{
    return create(m, locator, setup, false, out, report, err);
}

tsu_status quake_create_rough(const mesh *m, const mesh_locator *locator, const quake_setup *setup,
                              bed_motion **out, tsu_error *err)
{
    return create(m, locator, setup, true, out, &(quake_report){0}, err);
}
