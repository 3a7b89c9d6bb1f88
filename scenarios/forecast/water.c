/* The main run, on the flood solver, here or elsewhere, or on the linear engine. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/forecast/state.h"
#include "solver/observe/travel_time.h"

/* Nowhere is the wave slowed by more than this for the sake of a longer step. */
static const double LEAST_SPEED_SHARE = 0.5;

static tsu_status check_linear(const forecast *f, const solver_setup *setup, tsu_error *err)
{
    const char *lacking = setup->u_m_s || setup->v_m_s       ? "initial currents"
                          : f->setup.energy_interval_s > 0.0 ? "energy_interval_s"
                                                             : NULL;
    for (int b = 0; b < f->region->mesh->boundary_count; b++)
        lacking = setup->boundaries[b].type == BOUNDARY_LEVEL ? "a level boundary" : lacking;
    return lacking ? tsu_fail(err, TSU_INVALID,
                              "the linear equations cannot take %s; use \"nonlinear\"", lacking)
                   : TSU_OK;
}

static tsu_status create_sea(forecast *f, const solver_setup *setup, tsu_error *err)
{
    const mesh *m = f->region->mesh;
    float *depth_m = calloc((size_t)m->cell_count, sizeof *depth_m);
    if (!depth_m)
        return tsu_no_memory(err);
    for (int32_t c = 0; c < m->cell_count; c++)
        depth_m[c] = f->cell_kinds[c] == CELL_LAND ? 0.0f : (float)setup->tide_m - m->bed_m[c];
    linear_sea_setup sea = {.depth_m = depth_m, .least_speed_share = LEAST_SPEED_SHARE};
    for (int b = 0; b < m->boundary_count; b++)
        sea.open[b] = setup->boundaries[b].type == BOUNDARY_OPEN;
    tsu_status status = linear_sea_create(m, &sea, &f->sea, err);
    free(depth_m);
    return status;
}

static tsu_status launch(forecast *f, const solver_setup *setup, tsu_error *err)
{
    tsu_status status = afar_prepare(f, setup, err);
    if (status == TSU_OK)
        status = afar_keep_copy(f, err);
    return status == TSU_OK ? f->setup.launch(&f->setup, f->region, &f->afar.relay, err) : status;
}

static tsu_status create_reporting(forecast *f, solver_setup setup, tsu_error *err)
{
    solver_probe *probes = calloc(setup.probe_count + 1, sizeof *probes);
    tsu_status status = probes ? afar_prepare(f, &setup, err) : tsu_no_memory(err);
    for (size_t k = 0; status == TSU_OK && k < setup.probe_count; k++)
        probes[k] = sample_log_divert(f->afar.samples, k);
    setup.probes = probes;
    if (status == TSU_OK)
        status = solver_create(f->region->layout, &setup, &f->solver, err);
    free(probes);
    return status;
}

tsu_status water_create(forecast *f, const solver_setup *setup, tsu_error *err)
{
    if (f->setup.launch)
        return launch(f, setup, err);
    if (f->setup.reports)
        return create_reporting(f, *setup, err);
    if (!f->setup.linear)
        return solver_create(f->region->layout, setup, &f->solver, err);
    tsu_status status = check_linear(f, setup, err);
    if (status == TSU_OK)
        status = create_sea(f, setup, err);
    const linear_setup run = {.members = 1,
                              .motions = {setup->motion},
                              .threads = setup->threads,
                              .isa = setup->isa,
                              .surface_m = setup->surface_m,
                              .probes = setup->probes,
                              .probe_count = setup->probe_count};
    return status == TSU_OK ? linear_create(f->sea, &run, &f->linear, err) : status;
}

tsu_status water_gather(forecast *f, tsu_error *err)
{
    const ranks *r = f->setup.solver.ranks;
    if (!r || !f->solver || f->setup.reports)
        return TSU_OK;
    tsu_status status = ranks_leads(r) ? afar_keep_copy(f, err) : TSU_OK;
    for (int k = 0; status == TSU_OK && k < AFAR_FIELDS; k++)
        solver_read(f->solver, k + AFAR_FIRST, f->afar.fields[k]);
    return status;
}

tsu_status water_step(forecast *f, double until_s, tsu_error *err)
{
    if (f->afar.relay)
        return afar_receive(f, err);
    if (f->solver)
        return solver_step(f->solver, until_s, err);
    linear_step(f->linear, until_s);
    return TSU_OK;
}

double water_time_s(const forecast *f)
{
    return f->solver   ? solver_time_s(f->solver)
           : f->linear ? linear_time_s(f->linear)
                       : f->afar.time_s;
}

uint64_t water_updates(const forecast *f)
{
    return f->solver   ? solver_cell_updates(f->solver)
           : f->linear ? linear_node_updates(f->linear)
                       : f->afar.updates;
}

static float read_linear(const forecast *f, linear_field field, int32_t cell)
{
    float value;
    linear_read_cell(f->linear, field, cell, &value);
    return value;
}

/* The linear engine keeps no arrivals, so they are the rays' wherever the sea has risen. */
static float linear_arrival_s(const forecast *f, int32_t cell)
{
    const mesh *m = f->region->mesh;
    if (!f->travel_s ||
        !(read_linear(f, LINEAR_MAX_HEIGHT_M, cell) > f->setup.solver.arrival_threshold_m))
        return NAN;
    return (float)travel_time_at(m, f->travel_s, cell, mesh_centroid(m, cell));
}

static const float *copy_of(const forecast *f, solver_field field)
{
    return (int)field >= AFAR_FIRST ? f->afar.fields[field - AFAR_FIRST] : NULL;
}

float water_read_cell(const forecast *f, solver_field field, int32_t cell)
{
    if (copy_of(f, field))
        return copy_of(f, field)[cell];
    if (f->solver)
        return solver_read_cell(f->solver, field, cell);
    const float bed_m = f->region->mesh->bed_m[cell] - (float)f->setup.solver.tide_m;
    switch (field) {
    case FIELD_SURFACE_M:
        return read_linear(f, LINEAR_SURFACE_M, cell);
    case FIELD_DEPTH_M:
        return fmaxf(0.0f, read_linear(f, LINEAR_SURFACE_M, cell) - bed_m);
    case FIELD_LIFT_M:
        return read_linear(f, LINEAR_LIFT_M, cell);
    case FIELD_MAX_HEIGHT_M:
        return read_linear(f, LINEAR_MAX_HEIGHT_M, cell);
    case FIELD_MAX_DEPTH_M:
        return read_linear(f, LINEAR_MAX_HEIGHT_M, cell) - bed_m;
    case FIELD_ARRIVAL_S:
        return linear_arrival_s(f, cell);
    default:
        return NAN;
    }
}

void water_read(const forecast *f, solver_field field, float *out)
{
    const int32_t cells = f->region->mesh->cell_count;
    if (copy_of(f, field))
        memcpy(out, copy_of(f, field), (size_t)cells * sizeof *out);
    else if (f->solver)
        solver_read(f->solver, field, out);
    else
        for (int32_t c = 0; c < cells; c++)
            out[c] = water_read_cell(f, field, c);
}
