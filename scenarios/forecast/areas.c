/* The height along the shore, and from that each area's. */
#include <math.h>
#include <stdlib.h>

#include "scenarios/forecast/outlook.h"

/* An area's height is the one that is exceeded along this share of its shore, so that one cell does
 * not decide; but along no more than this length, so that a long calm coast does not hide a local
 * tsunami. */
static const double EXCEEDED_SHARE = 0.05, EXCEEDED_M = 25e3;

struct shore_height {
    float height_m, length_m;
    int32_t cell;
};

static coast_cell read_cell(const forecast *f, int32_t cell)
{
    return (coast_cell){(float)f->setup.solver.tide_m - f->region->mesh->bed_m[cell],
                        water_read_cell(f, FIELD_MAX_HEIGHT_M, cell),
                        water_read_cell(f, FIELD_LIFT_M, cell)};
}

coast_sample shore_sample(const forecast *f, const shore_site *site)
{
    coast_sample sample = {.own = read_cell(f, site->cell),
                           .count = site->count,
                           .resolution_m = site->resolution_m,
                           .source = f->source.shape};
    for (int k = 0; k < site->count; k++)
        sample.cells[k] = read_cell(f, site->cells[k]);
    return sample;
}

double shore_height_m(const forecast *f, const shore_site *site)
{
    coast_sample sample = shore_sample(f, site);
    return coast_height_m(&COAST_RULE, coast_read(&sample), 0.0);
}

double shore_travel_time_s(const forecast *f, const shore_site *site)
{
    int32_t deep = site->count ? site->cells[0] : site->cell;
    return due_travel_time_s(f, deep, mesh_centroid(f->region->mesh, deep));
}

tsu_status areas_prepare(forecast *f, tsu_error *err)
{
    const region_shore *shore = f->region->shore;
    size_t longest = 1;
    for (size_t k = 0; k < shore->stretch_count; k++)
        longest = shore->stretches[k].count > longest ? shore->stretches[k].count : longest;
    f->areas = calloc(shore->stretch_count + 1, sizeof *f->areas);
    f->shore_heights = calloc(longest, sizeof *f->shore_heights);
    return f->areas && f->shore_heights ? TSU_OK : tsu_no_memory(err);
}

static int highest_first(const void *first, const void *second)
{
    const struct shore_height *a = first, *b = second;
    return a->height_m != b->height_m ? (a->height_m < b->height_m ? 1 : -1) : a->cell - b->cell;
}

static const struct shore_height *exceeded_briefly(struct shore_height *heights, size_t count)
{
    qsort(heights, count, sizeof *heights, highest_first);
    double whole_m = 0.0, passed_m = 0.0;
    for (size_t k = 0; k < count; k++)
        whole_m += heights[k].length_m;
    size_t k = count >= 4;
    while (k + 1 < count &&
           (passed_m += heights[k].length_m) < fmin(EXCEEDED_SHARE * whole_m, EXCEEDED_M))
        k++;
    return &heights[k];
}

double area_height_m(const forecast *f, size_t index, const float *site_m)
{
    const region_shore *shore = f->region->shore;
    const shore_stretch *stretch = &shore->stretches[index];
    size_t count = 0;
    for (const int32_t *site = stretch->sites; site < stretch->sites + stretch->count; site++) {
        int32_t cell = shore->sites[*site].cell;
        if (!isnan(site_m[*site]))
            f->shore_heights[count++] = (struct shore_height){
                site_m[*site], (float)region_cell_size_m(f->region, cell), cell};
    }
    return count ? exceeded_briefly(f->shore_heights, count)->height_m : NAN;
}

/* The wave's own arrival is known only at points. Between them it is taken from the rays. */
static double first_arrival_s(const forecast *f, const region_area *a, double travel_time_s)
{
    double arrival_s = due_is_real(f) ? ladder_usual_arrival_s(travel_time_s) : travel_time_s;
    for (const point_result *p = f->points; p < f->points + f->point_count; p++)
        if (p->point.kind == POINT_COAST && p->arrival_s < arrival_s &&
            area_distance_m(a, f->region->mesh->coordinates, p->point.at, 0.0) == 0.0)
            arrival_s = p->arrival_s;
    return arrival_s;
}

/* Shore that no water joins to the source is left out, unless all of it is so. */
static area_result survey_area(const forecast *f, size_t index)
{
    const region *r = f->region;
    const region_area *a = &r->areas.items[index];
    const shore_stretch *stretch = &r->shore->stretches[index];
    area_result found = {a->id, a->name, DOUBT_OUTSIDE, false,
                         NAN,   NAN,     {NAN, NAN},    outlook_of_area(f, index)};
    size_t count = 0, in_doubt = 0;
    double first_s = NAN;
    forecast_doubt doubt = DOUBT_OUTSIDE;
    for (size_t k = 0; k < stretch->count; k++) {
        const shore_site *site = &r->shore->sites[stretch->sites[k]];
        mesh_point at = mesh_centroid(r->mesh, site->cell);
        double travel_s = shore_travel_time_s(f, site);
        forecast_doubt own = due_doubt(f, at, travel_s);
        if (isnan(travel_s) && f->travel_s && own != DOUBT_NONE) {
            doubt = count ? doubt : own == DOUBT_TOO_EARLY ? DOUBT_CUT_OFF : own;
            continue;
        }
        doubt = own != DOUBT_NONE ? own : in_doubt ? doubt : DOUBT_NONE;
        in_doubt += own != DOUBT_NONE;
        first_s = fmin(first_s, travel_s);
        f->shore_heights[count++] =
            (struct shore_height){(float)fmax(0.0, shore_height_m(f, site)),
                                  (float)region_cell_size_m(r, site->cell), site->cell};
    }
    found.doubt = doubt;
    if (count == 0)
        return found;
    /* The head of an inlet may be hours behind the coast. */
    if (doubt == DOUBT_TOO_EARLY && 10 * in_doubt < count)
        found.doubt = DOUBT_NONE;
    if (found.doubt == DOUBT_NONE && stretch->cut)
        found.doubt = DOUBT_OUTSIDE;
    const struct shore_height *chosen = exceeded_briefly(f->shore_heights, count);
    found.height_m = chosen->height_m;
    found.at = mesh_centroid(r->mesh, chosen->cell);
    found.resolved = region_resolution_m(r, chosen->cell) <= REGION_RESOLVING_M;
    found.arrival_s = first_arrival_s(f, a, first_s);
    return found;
}

const area_result *forecast_areas(forecast *f, size_t *count)
{
    if (f->region->areas.count)
        forecast_points(f, count);
    for (*count = 0; *count < f->region->areas.count; ++*count)
        f->areas[*count] = survey_area(f, *count);
    return f->areas;
}
