/* What each tent of slip would make at each buoy. */
#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "scenarios/sealevel/slip_fit.h"
#include "solver/linear/linear.h"
#include "solver/source/quake.h"

static double tent(size_t place, size_t places, int peak, int peaks)
{
    double at = ((double)place + 0.5) * peaks / (double)places - 0.5;
    return fmax(0.0, 1.0 - fabs(fmax(0.0, fmin(peaks - 1.0, at)) - peak));
}

double tent_share(const rupture *wide, size_t index, int which)
{
    if (wide->faults[index].slip_m == 0.0) /* folded over in a tight bend */
        return 0.0;
    return tent(index / wide->rows, wide->fault_count / wide->rows, which / TENTS_DOWN,
                TENTS_ALONG) *
           tent(index % wide->rows, wide->rows, which % TENTS_DOWN, TENTS_DOWN);
}

static tsu_status build_source(const slip_fit *fit, int response, bed_motion **out)
{
    const rupture *from = response < TENTS ? &fit->wide : &fit->seismic;
    fault *faults = calloc(from->fault_count, sizeof *faults);
    quake_setup quake = {faults, 0, rupture_moves_sideways(fit->event, from), true, 1};
    for (size_t k = 0; faults && k < from->fault_count; k++) {
        fault f = from->faults[k];
        f.slip_m = response < TENTS ? tent_share(from, k, response) : f.slip_m;
        f.start_s = f.rise_s = 0.0;
        if (f.slip_m > 0.0)
            faults[quake.fault_count++] = f;
    }
    const region *r = fit->region;
    tsu_status status = !faults             ? TSU_NO_MEMORY
                        : quake.fault_count ? quake_create(r->mesh, r->locator, &quake, out,
                                                           &(quake_report){0}, NULL)
                                            : TSU_OK;
    free(faults);
    return status;
}

static tsu_status run_batch(slip_fit *fit, int first, int threads, tsu_error *err)
{
    linear_setup setup = {.members = RESPONSES - first < LINEAR_MEMBERS ? RESPONSES - first
                                                                        : LINEAR_MEMBERS,
                          .threads = threads};
    tsu_status statuses[LINEAR_MEMBERS], status = TSU_OK;
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (int k = 0; k < setup.members; k++)
        statuses[k] = build_source(fit, first + k, &setup.motions[k]);
    for (int k = 0; k < setup.members; k++)
        status = statuses[k] == TSU_OK ? status : tsu_no_memory(err);
    linear_run *run = NULL;
    if (status == TSU_OK)
        status = linear_create(fit->region->sea, &setup, &run, err);
    for (size_t step = 0; status == TSU_OK && step < fit->steps; step++) {
        while (linear_time_s(run) < (double)step * RESPONSE_STEP_S)
            linear_step(run, (double)step * RESPONSE_STEP_S);
        for (fitted_buoy *b = fit->buoys; b < fit->buoys + fit->buoy_count; b++) {
            float lift_m[LINEAR_MEMBERS], *out_m = b->response_m[step] + first;
            linear_read_at(run, LINEAR_SURFACE_M, b->cell, b->at, out_m);
            linear_read_at(run, LINEAR_LIFT_M, b->cell, b->at, lift_m);
            for (int k = 0; k < setup.members; k++) /* a pressure gauge rises with its bed */
                out_m[k] -= lift_m[k];
        }
    }
    linear_destroy(run);
    for (int k = 0; k < setup.members; k++)
        bed_motion_destroy(setup.motions[k]);
    return status;
}

tsu_status slip_fit_respond(slip_fit *fit, int threads, tsu_error *err)
{
    double until_s = 0.0;
    for (const fitted_buoy *b = fit->buoys; b < fit->buoys + fit->buoy_count; b++)
        until_s = fmax(until_s, b->seen->samples[b->count - 1].time_s);
    fit->steps = (size_t)(until_s / RESPONSE_STEP_S) + 8;
    tsu_status status = TSU_OK;
    for (fitted_buoy *b = fit->buoys; b < fit->buoys + fit->buoy_count; b++)
        if (!(b->response_m = calloc(fit->steps, sizeof *b->response_m)))
            status = tsu_no_memory(err);
    for (int first = 0; status == TSU_OK && first < RESPONSES; first += LINEAR_MEMBERS)
        status = run_batch(fit, first, threads > 0 ? threads : omp_get_num_procs(), err);
    return status;
}
