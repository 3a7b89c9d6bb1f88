/* From the waves of a batch to a range at each place. */
#include <math.h>

#include "scenarios/forecast/outlook.h"

/* A harbour that the linear sea does not carry is read from the nearest water that it does. */
static const double CARRIED_DEPTH_M = 20.0, CARRIED_WITHIN_M = 100e3;

/* A resolved shore has thousands of cells, which would all be read from the same water. */
enum { RESOLVED_STRIDE = 16 };

/* An area's range is drawn once the wave has crested on this share of its shore. */
static const double REACHED_SHARE = 0.9;

static bool is_carried_offshore(const void *context, int32_t cell)
{
    const region *r = context;
    return linear_sea_carries(r->sea, cell) && r->mesh->bed_m[cell] <= -CARRIED_DEPTH_M;
}

/* The site as the linear sea has it, which resolves no shore. It has no cells if none is near. */
static shore_site carried_site(const region *r, const shore_site *site)
{
    shore_site carried = {.resolution_m = INFINITY};
    for (int k = 0; k < site->count; k++)
        if (linear_sea_carries(r->sea, site->cells[k]))
            carried.cells[carried.count++] = site->cells[k];
    if (carried.count == 0) {
        carried.cells[0] = mesh_nearest(r->locator, mesh_centroid(r->mesh, site->cell),
                                        CARRIED_WITHIN_M, is_carried_offshore, r);
        carried.count = carried.cells[0] >= 0;
    }
    carried.cell = site->cell;
    return carried;
}

/* Writes each member's height at the coast, `stride` apart. */
static void read_site(const forecast *f, const shore_site *whole, double amplification, float *out,
                      size_t stride)
{
    const outlook *o = f->outlook;
    const shore_site site = carried_site(f->region, whole);
    float highest_m[SITE_CELLS][LINEAR_MEMBERS], lift_m[SITE_CELLS + 1][LINEAR_MEMBERS];
    for (int k = 0; k < site.count; k++) {
        linear_read_cell(o->run, LINEAR_MAX_HEIGHT_M, site.cells[k], highest_m[k]);
        linear_read_cell(o->run, LINEAR_LIFT_M, site.cells[k], lift_m[k]);
    }
    linear_read_cell(o->run, LINEAR_LIFT_M, site.cell, lift_m[SITE_CELLS]);
    for (int m = 0; m < o->batch_size; m++) {
        coast_sample sample = {.own = {.lift_m = lift_m[SITE_CELLS][m]},
                               .count = site.count,
                               .resolution_m = site.resolution_m,
                               .source = f->source.shape};
        for (int k = 0; k < site.count; k++)
            sample.cells[k] =
                (coast_cell){-f->region->mesh->bed_m[site.cells[k]], highest_m[k][m], lift_m[k][m]};
        out[(size_t)m * stride] =
            site.count ? (float)coast_height_m(&COAST_RULE, coast_read(&sample), amplification)
                       : NAN;
    }
}

static float *batch_of(const outlook *o, size_t place)
{
    return o->heights_m + place * (size_t)o->summary.members + o->summary.finished;
}

static void draw_range(outlook *o, size_t place, range_scatter scatter)
{
    o->scatters[place] = scatter;
    o->ranges[place] =
        range_of_members(o->heights_m + place * (size_t)o->summary.members,
                         (size_t)o->summary.finished + (size_t)o->batch_size, scatter);
}

static forecast_doubt doubt_now(const forecast *f, mesh_point at, double travel_time_s)
{
    return due_doubt_by(f, at, travel_time_s, linear_time_s(f->outlook->run));
}

/* Land has no range, since the linear sea floods none. */
static void survey_point(const forecast *f, size_t index)
{
    outlook *o = f->outlook;
    const point_result *p = &f->points[index];
    const station *s = &f->stations[index];
    if (!s->gauge || s->far_off || doubt_now(f, p->sampled_at, p->travel_time_s) != DOUBT_NONE)
        return;
    if (p->point.kind == POINT_COAST) {
        read_site(f, &s->site, p->point.amplification, batch_of(o, index), 1);
        draw_range(o, index,
                   p->point.amplification > 0.0 ? SCATTER_AT_KNOWN_HARBOUR : SCATTER_AT_COAST);
    } else if (p->point.kind == POINT_BUOY && linear_sea_carries(f->region->sea, s->feed.cell)) {
        linear_read_at(o->run, LINEAR_MAX_HEIGHT_M, s->feed.cell, s->feed.at, batch_of(o, index));
        draw_range(o, index, SCATTER_AT_SEA);
    }
}

static void survey_site(const forecast *f, size_t index)
{
    const outlook *o = f->outlook;
    const region_shore *shore = f->region->shore;
    const shore_site *site = &shore->sites[index];
    if (o->site_travel_s[index] <= linear_time_s(o->run) &&
        (site->count || index % RESOLVED_STRIDE == 0))
        read_site(f, site, 0.0, o->site_m + index, shore->count);
    else
        for (size_t m = 0; m < LINEAR_MEMBERS; m++)
            o->site_m[m * shore->count + index] = NAN;
}

static bool is_reached(const forecast *f, const shore_stretch *stretch)
{
    const region *r = f->region;
    size_t joined = 0, reached = 0;
    for (const int32_t *site = stretch->sites; site < stretch->sites + stretch->count; site++) {
        forecast_doubt doubt = doubt_now(f, mesh_centroid(r->mesh, r->shore->sites[*site].cell),
                                         f->outlook->site_travel_s[*site]);
        joined += doubt != DOUBT_CUT_OFF;
        reached += doubt == DOUBT_NONE;
    }
    return reached && (double)reached >= REACHED_SHARE * (double)joined;
}

static void survey_area(const forecast *f, size_t index)
{
    outlook *o = f->outlook;
    const region_shore *shore = f->region->shore;
    if (!is_reached(f, &shore->stretches[index]))
        return;
    for (int m = 0; m < o->batch_size; m++)
        batch_of(o, f->point_count + index)[m] =
            (float)area_height_m(f, index, o->site_m + (size_t)m * shore->count);
    draw_range(o, f->point_count + index, SCATTER_AT_COAST);
}

/* The region is never lower than any place in it. */
static void draw_whole(outlook *o)
{
    const size_t whole = o->place_count - 1;
    draw_range(o, whole, SCATTER_AT_COAST);
    for (size_t place = 0; place < whole; place++)
        range_cover(&o->ranges[whole], &o->ranges[place]);
}

void outlook_redraw(outlook *o)
{
    for (size_t place = 0; place + 1 < o->place_count; place++)
        if (range_is_known(&o->ranges[place]))
            draw_range(o, place, o->scatters[place]);
    draw_whole(o);
}

static void survey_whole(const forecast *f)
{
    outlook *o = f->outlook;
    const size_t whole = o->place_count - 1, sites = f->region->shore->count;
    for (size_t m = 0; m < (size_t)o->batch_size; m++) {
        batch_of(o, whole)[m] = NAN;
        for (size_t site = 0; site < sites; site++)
            batch_of(o, whole)[m] = fmaxf(batch_of(o, whole)[m], o->site_m[m * sites + site]);
    }
    draw_whole(o);
}

void outlook_survey(forecast *f)
{
    const size_t sites = f->region->shore->count;
#pragma omp parallel for num_threads(f->outlook->threads) schedule(dynamic, 64)
    for (size_t k = 0; k < sites + f->point_count; k++)
        if (k < sites)
            survey_site(f, k);
        else
            survey_point(f, k - sites);
    for (size_t k = 0; k < f->region->areas.count; k++)
        survey_area(f, k);
    survey_whole(f);
}
