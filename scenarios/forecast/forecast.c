#include "scenarios/forecast/forecast.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "scenarios/forecast/outlook.h"
#include "scenarios/text/array.h"
#include "solver/earth.h"
#include "solver/observe/travel_time.h"

/* The ensemble has the processors to itself for this long, and then shares them with the main run.
 */
static const double HEAD_START_S = 1.5;

static double farthest_m(const region *r, const event *e, const point_list *points)
{
    double most_m = 0.0;
    for (const forecast_point *p = points->items; p < points->items + points->count; p++)
        if (region_contains(r, p->at))
            most_m = fmax(most_m, earth_distance_m(e->longitude, e->latitude, p->at.x, p->at.y));
    return most_m;
}

/* A slow crossing to the farthest coast, and then the later waves. In hindcasts nine in ten of the
 * largest come within three hours of the first near the source, and within eight across an ocean.
 */
static double usual_duration_s(const region *r, const event *e)
{
    const mesh_bounds box = r->mesh->bounds;
    double distance_m = fmax(farthest_m(r, e, &r->points), farthest_m(r, e, &e->points));
    for (size_t k = 0; k < r->shore->stretch_count; k++) {
        const shore_stretch *stretch = &r->shore->stretches[k];
        for (size_t i = 0; i < stretch->count; i += 16) {
            mesh_point at = mesh_centroid(r->mesh, r->shore->sites[stretch->sites[i]].cell);
            distance_m = fmax(distance_m, earth_distance_m(e->longitude, e->latitude, at.x, at.y));
        }
    }
    for (int k = 0; r->points.count + r->areas.count == 0 && k < 4; k++)
        distance_m = fmax(distance_m,
                          earth_distance_m(e->longitude, e->latitude, k & 1 ? box.east : box.west,
                                           k & 2 ? box.north : box.south));
    double later_s = fmin(distance_m / 10.0, fmin(4.0 * 3600.0 + distance_m / 300.0, 9.0 * 3600.0));
    double duration_s = distance_m / 170.0 + later_s;
    return fmax(3600.0, fmin(36.0 * 3600.0, 1800.0 * ceil(duration_s / 1800.0)));
}

forecast_setup forecast_default_setup(const region *r, const event *e)
{
    forecast_setup setup = {.event = e, .solver = solver_default_setup(), .kajiura_filter = true};
    setup.solver.manning = r->manning;
    setup.solver.arrival_threshold_m = r->arrival_threshold_m;
    setup.solver.flood_threshold_m = r->flood_threshold_m;
    for (int b = 0; r->mesh->coordinates == MESH_GEOGRAPHIC && b < MESH_MAX_BOUNDARIES; b++)
        setup.solver.boundaries[b].type =
            region_boundary_is_shore(r, b) ? BOUNDARY_WALL : BOUNDARY_OPEN;
    if (e) {
        setup.members = !isnan(e->members) ? (int)e->members
                        : e->flood_high    ? FORECAST_USUAL_MEMBERS
                                           : 0;
        setup.predicts_tide = isnan(e->tide_m);
        setup.solver.tide_m = isnan(e->tide_m) ? 0.0 : e->tide_m;
        setup.duration_s = isnan(e->duration_s) ? usual_duration_s(r, e) : e->duration_s;
    }
    return setup;
}

static tsu_status start_solver(forecast *f, tsu_error *err)
{
    const region *r = f->region;
    solver_setup setup = f->setup.solver;
    if (f->setup.event)
        setup.motion = f->source.motion;
    solver_probe *probes;
    tsu_status status = points_prepare(f, &probes, &setup.probe_count, err);
    setup.probes = probes;
    float *still_m = NULL;
    if (status == TSU_OK && !setup.surface_m) {
        setup.surface_m = still_m = malloc((size_t)r->mesh->cell_count * sizeof *still_m);
        status = still_m ? region_still_surface(r, setup.tide_m, still_m, err) : tsu_no_memory(err);
    }
    if (status == TSU_OK)
        status = zones_prepare(f, setup.surface_m, err);
    if (status == TSU_OK)
        status = areas_prepare(f, err);
    if (status == TSU_OK)
        status = water_create(f, &setup, err);
    free(still_m);
    free(probes);
    return status;
}

static double next_snapshot_s(const forecast *f)
{
    bool more = f->snapshot_count < f->setup.snapshot_count;
    return more ? f->setup.snapshot_times_s[f->snapshot_count] : INFINITY;
}

static double next_energy_s(const forecast *f)
{
    if (f->setup.energy_interval_s == 0.0)
        return INFINITY;
    double time_s = (double)f->energy_count * f->setup.energy_interval_s;
    return time_s < (1.0 - 1e-9) * f->setup.duration_s ? time_s : f->setup.duration_s;
}

static tsu_status take_snapshot(forecast *f, tsu_error *err)
{
    size_t cells = (size_t)f->region->mesh->cell_count;
    float *values = malloc(4 * cells * sizeof *values);
    if (!values)
        return tsu_no_memory(err);
    static const solver_field fields[] = {FIELD_SURFACE_M, FIELD_DEPTH_M, FIELD_U_M_S, FIELD_V_M_S};
    for (size_t k = 0; k < 4; k++)
        water_read(f, fields[k], values + k * cells);
    f->snapshots[f->snapshot_count++] = (forecast_snapshot){water_time_s(f), values, values + cells,
                                                            values + 2 * cells, values + 3 * cells};
    return TSU_OK;
}

static tsu_status record_what_is_due(forecast *f, tsu_error *err)
{
    double now_s = water_time_s(f);
    if (now_s >= next_energy_s(f)) {
        if (!ARRAY_RESERVE(f->energies, f->energy_count, f->energy_capacity))
            return tsu_no_memory(err);
        solver_totals sum = solver_sum(f->solver);
        f->energies[f->energy_count++] = (forecast_energy){now_s, sum.volume_m3, sum.kinetic_j,
                                                           sum.potential_j, sum.wave_energy_j};
    }
    return now_s >= next_snapshot_s(f) ? take_snapshot(f, err) : TSU_OK;
}

static tsu_status prepare(forecast *f, tsu_error *err)
{
    double start_s = omp_get_wtime();
    tsu_status status = source_prepare(f->region, &f->setup, &f->source, err);
    f->source_wall_s = omp_get_wtime() - start_s;
    if (status == TSU_OK)
        status = due_prepare(f, err);
    f->travel_time_wall_s = omp_get_wtime() - start_s - f->source_wall_s;
    free(f->source.main_cells);
    f->source.main_cells = NULL;
    if (status == TSU_OK)
        status = tides_choose_level(f, err);
    if (status == TSU_OK)
        status = start_solver(f, err);
    if (status == TSU_OK && f->setup.members && f->source.rupture.faults)
        status = outlook_create(
            f, due_is_real(f) ? usual_duration_s(f->region, f->setup.event) : INFINITY, err);
    if (status != TSU_OK)
        return status;
    f->snapshots = calloc(f->setup.snapshot_count + 1, sizeof *f->snapshots);
    return f->snapshots ? record_what_is_due(f, err) : tsu_no_memory(err);
}

tsu_status forecast_create(const region *r, const forecast_setup *setup, forecast **out,
                           tsu_error *err)
{
    *out = NULL;
    if (!(setup->duration_s > 0.0))
        return tsu_fail(err, TSU_INVALID, "duration_s is missing; give the seconds to simulate");
    forecast *f = calloc(1, sizeof *f);
    if (!f)
        return tsu_no_memory(err);
    f->region = r;
    f->setup = *setup;
    f->created_s = omp_get_wtime();
    tsu_status status = prepare(f, err);
    if (status == TSU_OK)
        *out = f;
    else
        forecast_destroy(f);
    return status;
}

static void release(forecast *f)
{
    if (!f)
        return;
    outlook_destroy(f->outlook);
    linear_destroy(f->linear);
    linear_sea_destroy(f->sea);
    rupture_clear(&f->high_rupture);
    solver_destroy(f->solver);
    afar_clear(&f->afar);
    source_clear(&f->source);
    for (size_t k = 0; k < f->point_count; k++)
        gauge_destroy(f->stations[k].gauge);
    for (size_t k = 0; k < f->snapshot_count; k++)
        free((float *)f->snapshots[k].surface_m);
    tides_clear(f);
    free(f->cell_kinds);
    free(f->travel_s);
    free(f->points);
    free(f->stations);
    free(f->areas);
    free(f->shore_heights);
    free(f->zones);
    free(f->snapshots);
    free(f->energies);
    free(f);
}

void forecast_destroy(forecast *f)
{
    release(f ? f->high : NULL);
    release(f);
}

static bool has_reached_end(const forecast *f)
{
    return water_time_s(f) >= f->setup.duration_s;
}

static bool floods_high(const forecast *f)
{
    return f->outlook && f->setup.event->flood_high;
}

bool forecast_done(const forecast *f)
{
    return has_reached_end(f) && !forecast_in_outlook(f) &&
           (!floods_high(f) || (f->high && has_reached_end(f->high)));
}

static tsu_status advance_water(forecast *f, double wall_s, tsu_error *err)
{
    if (has_reached_end(f))
        return TSU_OK;
    double start_s = omp_get_wtime();
    tsu_status status = TSU_OK;
    while (status == TSU_OK && !has_reached_end(f)) {
        double until_s = fmin(f->setup.duration_s, fmin(next_snapshot_s(f), next_energy_s(f)));
        status = water_step(f, until_s, err);
        if (status == TSU_OK)
            status = record_what_is_due(f, err);
        if (omp_get_wtime() - start_s >= wall_s)
            break;
    }
    f->wall_s += omp_get_wtime() - start_s;
    return status == TSU_OK && has_reached_end(f) ? water_gather(f, err) : status;
}

static tsu_status start_high(forecast *f, tsu_error *err)
{
    forecast_setup setup = f->setup;
    setup.rupture = &f->high_rupture;
    setup.members = 0;
    setup.snapshot_count = 0;
    setup.energy_interval_s = 0.0;
    tsu_status status = outlook_high_member(f, &f->high_rupture, err);
    return status == TSU_OK ? forecast_create(f->region, &setup, &f->high, err) : status;
}

static tsu_status advance_stage(forecast *f, double wall_s, tsu_error *err)
{
    if (forecast_in_outlook(f) && f->setup.solver.ranks)
        return outlook_run_shared(f, err);
    if (forecast_in_outlook(f)) {
        const outlook_summary o = outlook_summarise(f);
        bool is_ahead = o.wall_s + o.source_wall_s > HEAD_START_S + f->wall_s;
        return is_ahead && !has_reached_end(f) ? advance_water(f, 0.0, err) : outlook_step(f, err);
    }
    if (!has_reached_end(f) || !floods_high(f))
        return advance_water(f, wall_s, err);
    return f->high ? advance_water(f->high, wall_s, err) : start_high(f, err);
}

tsu_status forecast_run_outlook(forecast *f, tsu_error *err)
{
    tsu_status status = TSU_OK;
    while (status == TSU_OK && forecast_in_outlook(f))
        status = outlook_step(f, err);
    return status;
}

tsu_status forecast_advance(forecast *f, double wall_s, tsu_error *err)
{
    /* Ranks must keep in step, so they take one at a time and heed no clock. */
    const double until_s = f->setup.solver.ranks ? -INFINITY : omp_get_wtime() + wall_s;
    const int edition = forecast_outlook_edition(f);
    tsu_status status;
    do
        status = advance_stage(f, until_s - omp_get_wtime(), err);
    while (status == TSU_OK && !forecast_done(f) && omp_get_wtime() < until_s &&
           forecast_outlook_edition(f) == edition);
    return status;
}

forecast_summary forecast_summarise(const forecast *f)
{
    double now_s = water_time_s(f), progress = now_s / f->setup.duration_s;
    if (floods_high(f))
        progress = 0.5 * (now_s + (f->high ? water_time_s(f->high) : 0.0)) / f->setup.duration_s;
    return (forecast_summary){.progress = fmin(1.0, progress),
                              .simulated_s = now_s,
                              .duration_s = f->setup.duration_s,
                              .cells = f->region->mesh->cell_count,
                              .cell_updates = water_updates(f),
                              .wall_s = f->wall_s,
                              .source_wall_s = f->source_wall_s,
                              .travel_time_wall_s = f->travel_time_wall_s,
                              .tide_m = f->setup.solver.tide_m,
                              .arrival_threshold_m = f->setup.solver.arrival_threshold_m,
                              .flood_threshold_m = f->setup.solver.flood_threshold_m,
                              .outlook = outlook_summarise(f)};
}

const forecast_source *forecast_describe_source(const forecast *f)
{
    return &f->source.about;
}

static void read_travel_times(const forecast *f, float *out)
{
    const mesh *m = f->region->mesh;
    for (int32_t c = 0; c < m->cell_count; c++)
        out[c] = f->travel_s ? (float)travel_time_at(m, f->travel_s, c, mesh_centroid(m, c)) : NAN;
}

/* The sea moves as the ground tilts, long before the wave; and a real wave is late. */
static void correct_arrivals(const forecast *f, float *arrival_s)
{
    const mesh *m = f->region->mesh;
    for (int32_t c = 0; c < m->cell_count; c++) {
        double ray_s =
            isnan(arrival_s[c]) ? NAN : travel_time_at(m, f->travel_s, c, mesh_centroid(m, c));
        if (!isnan(ray_s))
            arrival_s[c] = (float)(fmax(arrival_s[c], ray_s) + ladder_delay_s(ray_s));
    }
}

void forecast_read_field(const forecast *f, forecast_field field, float *out)
{
    static const solver_field in_solver[FORECAST_FIELD_COUNT] = {
        [FORECAST_ARRIVAL_S] = FIELD_ARRIVAL_S,
        [FORECAST_MAX_HEIGHT_M] = FIELD_MAX_HEIGHT_M,
        [FORECAST_MAX_DEPTH_M] = FIELD_MAX_DEPTH_M,
        [FORECAST_MAX_SPEED_M_S] = FIELD_MAX_SPEED_M_S,
        [FORECAST_FLOOD_DEPTH_M] = FIELD_MAX_DEPTH_M,
        [FORECAST_UPLIFT_M] = FIELD_LIFT_M};
    if (field == FORECAST_TRAVEL_TIME_S)
        read_travel_times(f, out);
    else
        water_read(f, in_solver[field], out);
    if (field == FORECAST_ARRIVAL_S && due_is_real(f) && f->travel_s)
        correct_arrivals(f, out);
    for (int32_t c = 0; field == FORECAST_FLOOD_DEPTH_M && c < f->region->mesh->cell_count; c++)
        if (f->cell_kinds[c] != CELL_LAND)
            out[c] = NAN;
}

const forecast_snapshot *forecast_snapshots(const forecast *f, size_t *count)
{
    *count = f->snapshot_count;
    return f->snapshots;
}

const forecast_energy *forecast_energies(const forecast *f, size_t *count)
{
    *count = f->energy_count;
    return f->energies;
}
