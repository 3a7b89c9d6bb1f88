/* Runs the ensemble, batch by batch. */
#include "scenarios/forecast/outlook.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "scenarios/outlook/members.h"
#include "solver/source/quake.h"

_Static_assert((int)MEMBERS_BATCH == (int)LINEAR_MEMBERS, "a batch fills the engine's lanes");

/* The first batch is read as it goes, so that near coasts need not wait for far ones. */
static const double FIRST_SURVEY_S = 3600.0, SURVEY_GROWTH = 2.0;

tsu_status outlook_create(forecast *f, double usual_duration_s, tsu_error *err)
{
    const region_shore *shore = f->region->shore;
    outlook *o = f->outlook = calloc(1, sizeof *o);
    if (!o)
        return tsu_no_memory(err);
    o->summary.members = f->setup.members;
    o->threads = f->setup.solver.threads > 0 ? f->setup.solver.threads : omp_get_num_procs();
    /* Nothing is learnt by following the waves for days, however long the main run is. */
    for (size_t k = 0; k < f->point_count; k++)
        usual_duration_s = fmax(usual_duration_s, 2.0 * f->points[k].travel_time_s + 3600.0);
    o->duration_s = fmin(f->setup.duration_s, usual_duration_s);
    o->place_count = f->point_count + f->region->areas.count + 1;
    o->heights_m = calloc(o->place_count * (size_t)f->setup.members, sizeof *o->heights_m);
    o->ranges = calloc(o->place_count, sizeof *o->ranges);
    o->scatters = calloc(o->place_count, sizeof *o->scatters);
    o->site_m = calloc(shore->count * LINEAR_MEMBERS + 1, sizeof *o->site_m);
    o->site_travel_s = calloc(shore->count + 1, sizeof *o->site_travel_s);
    if (!o->heights_m || !o->ranges || !o->scatters || !o->site_m || !o->site_travel_s)
        return tsu_no_memory(err);
    for (size_t k = 0; k < shore->count; k++)
        o->site_travel_s[k] = (float)shore_travel_time_s(f, &shore->sites[k]);
    return TSU_OK;
}

void outlook_destroy(outlook *o)
{
    if (!o)
        return;
    linear_destroy(o->run);
    free(o->heights_m);
    free(o->ranges);
    free(o->scatters);
    free(o->site_m);
    free(o->site_travel_s);
    free(o);
}

static tsu_status draw(const forecast *f, int index, rupture *out, tsu_error *err)
{
    return member_draw(f->setup.event, &f->source.rupture, f->region->mesh->coordinates, index,
                       f->setup.members, out, err);
}

static tsu_status build_source(const forecast *f, int index, bed_motion **out, tsu_error *err)
{
    rupture member;
    tsu_status status = draw(f, index, &member, err);
    if (status == TSU_OK) {
        const quake_setup quake = {.faults = member.faults,
                                   .fault_count = member.fault_count,
                                   .horizontal = rupture_moves_sideways(f->setup.event, &member),
                                   .kajiura = f->setup.kajiura_filter,
                                   .threads = 1};
        status = quake_create_rough(f->region->mesh, f->region->locator, &quake, out, err);
    }
    rupture_clear(&member);
    return status;
}

static tsu_status start_batch(forecast *f, tsu_error *err)
{
    outlook *o = f->outlook;
    const int first = o->summary.finished, left = o->summary.members - first;
    o->batch_size = left < LINEAR_MEMBERS ? left : LINEAR_MEMBERS;
    o->survey_at_s = first ? o->duration_s : fmin(o->duration_s, FIRST_SURVEY_S);
    linear_setup setup = {
        .members = o->batch_size, .threads = o->threads, .isa = f->setup.solver.isa};
    tsu_status statuses[LINEAR_MEMBERS], status = TSU_OK;
    tsu_error errors[LINEAR_MEMBERS];
#pragma omp parallel for num_threads(o->threads) schedule(dynamic)
    for (int k = 0; k < setup.members; k++)
        statuses[k] = build_source(f, first + k, &setup.motions[k], &errors[k]);
    for (int k = 0; k < setup.members && status == TSU_OK; k++)
        if (statuses[k] != TSU_OK)
            status = tsu_fail(err, statuses[k], "member %d: %s", first + k, errors[k].message);
    if (status == TSU_OK)
        status = linear_create(f->region->sea, &setup, &o->run, err);
    for (int k = 0; k < setup.members; k++) /* they are instant, and so have ended */
        bed_motion_destroy(setup.motions[k]);
    return status;
}

tsu_status outlook_step(forecast *f, tsu_error *err)
{
    outlook *o = f->outlook;
    const double start_s = omp_get_wtime();
    if (!o->run) {
        tsu_status status = start_batch(f, err);
        o->summary.source_wall_s += omp_get_wtime() - start_s;
        return status;
    }
    linear_step(o->run, o->survey_at_s);
    o->summary.wall_s += omp_get_wtime() - start_s;
    if (linear_time_s(o->run) < o->survey_at_s)
        return TSU_OK;
    outlook_survey(f);
    o->edition++;
    if (o->summary.ready_s == 0.0 && range_is_known(&o->ranges[o->place_count - 1]))
        o->summary.ready_s = omp_get_wtime() - f->created_s;
    if (o->survey_at_s >= o->duration_s) {
        linear_destroy(o->run);
        o->run = NULL;
        o->summary.finished += o->batch_size;
    }
    o->survey_at_s = fmin(o->duration_s, SURVEY_GROWTH * o->survey_at_s);
    return TSU_OK;
}

static void carry_heights(outlook *o, const ranks *r, int rank, parcel *p, bool packing)
{
    const int members = o->summary.members;
    for (int first = rank * LINEAR_MEMBERS; first < members; first += r->count * LINEAR_MEMBERS) {
        const int size = members - first < LINEAR_MEMBERS ? members - first : LINEAR_MEMBERS;
        for (size_t place = 0; place < o->place_count; place++)
            parcel_carry(p, packing, o->heights_m + place * (size_t)members + first,
                         (size_t)size * sizeof *o->heights_m);
    }
}

tsu_status outlook_run_shared(forecast *f, tsu_error *err)
{
    outlook *o = f->outlook;
    ranks *r = f->setup.solver.ranks;
    for (int first = r->own * LINEAR_MEMBERS; first < o->summary.members;
         first += r->count * LINEAR_MEMBERS)
        for (o->summary.finished = first; o->summary.finished == first;)
            if (outlook_step(f, err) != TSU_OK)
                r->abandon(r, err->message);
    if (!ranks_leads(r))
        carry_heights(o, r, r->own, &r->out[0], true);
    ranks_exchange(r);
    for (int k = 1; ranks_leads(r) && k < r->count; k++)
        carry_heights(o, r, k, &r->in[k], false);
    o->summary.finished = o->summary.members;
    o->batch_size = 0;
    outlook_redraw(o);
    return TSU_OK;
}

bool forecast_in_outlook(const forecast *f)
{
    return f->outlook && f->outlook->summary.finished < f->outlook->summary.members;
}

int forecast_outlook_edition(const forecast *f)
{
    return f->outlook ? f->outlook->edition : 0;
}

const float *forecast_member_heights(const forecast *f, size_t index)
{
    const outlook *o = f->outlook;
    return o && range_is_known(&o->ranges[index])
               ? o->heights_m + index * (size_t)o->summary.members
               : NULL;
}

outlook_summary outlook_summarise(const forecast *f)
{
    return f->outlook ? f->outlook->summary : (outlook_summary){0};
}

height_range outlook_of_point(const forecast *f, size_t index)
{
    return f->outlook ? f->outlook->ranges[index] : (height_range){0};
}

height_range outlook_of_area(const forecast *f, size_t index)
{
    return outlook_of_point(f, f->point_count + index);
}

height_range outlook_of_whole(const forecast *f)
{
    return outlook_of_area(f, f->region->areas.count);
}

tsu_status outlook_high_member(forecast *f, rupture *out, tsu_error *err)
{
    outlook *o = f->outlook;
    const int members = o->summary.members;
    double harm[EVENT_MAX_MEMBERS] = {0};
    for (size_t place = 0; place < o->place_count; place++)
        for (int k = 0; range_is_known(&o->ranges[place]) && k < members; k++)
            harm[k] += o->heights_m[place * (size_t)members + (size_t)k];
    int chosen = 0;
    for (int k = 0; k < members; k++) {
        int above = 0;
        for (int other = 0; other < members; other++)
            above += harm[other] > harm[k] || (harm[other] == harm[k] && other < k);
        chosen = above == members / 20 ? k : chosen;
    }
    ranks_broadcast(f->setup.solver.ranks, 0, &chosen, sizeof chosen);
    tsu_status status = draw(f, chosen, out, err);
    o->summary.high_magnitude = out->magnitude;
    return status;
}
