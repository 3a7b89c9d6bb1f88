/* Which buoys are fitted, and whether their fit is believed. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/rupture/derive.h"
#include "scenarios/sealevel/slip_fit.h"
#include "solver/earth.h"
#include "solver/linear/linear.h"

/* The fault that may slip is that of a greater earthquake, and longer still. */
static const double WIDER_BY = 0.6, WIDEST = 9.2;
static const rupture_size WIDE_SIZE = {1.3, 1.2};

/* Later waves are mostly reflections, which the source does not set. */
static const double AFTER_CREST_S = 1200.0;

static const double LEAST_EXPLAINED = 0.5, LEAST_GAIN = 0.8;

/* A fit raises the forecast if it adds this to the magnitude. Otherwise it may lower it somewhere,
 * and needs more: a closer fit; and two buoys, or one that faces the rupture and would have seen
 * its wave. Even then it cannot take much off. */
static const double RAISING = 0.1, LOWERING_EXPLAINED = 0.7, FACING_DEG = 45.0, WOULD_SHOW_M = 0.05;
static const double MOST_OFF_ALONE = 0.25, MOST_OFF = 0.5;

static bool is_excluded(const event *e, const char *id)
{
    for (size_t k = 0; k < e->excluded_count; k++)
        if (strcmp(e->excluded_stations[k], id) == 0)
            return true;
    return false;
}

static tsu_status lay_ruptures(slip_fit *fit, tsu_error *err)
{
    tsu_status status = rupture_of_event(fit->event, MESH_GEOGRAPHIC, &fit->seismic, err);
    event greater = *fit->event;
    greater.magnitude =
        fmax(fit->seismic.magnitude, fmin(WIDEST, fit->seismic.magnitude + WIDER_BY));
    return status == TSU_OK ? rupture_derive_sized(&greater, WIDE_SIZE, NULL, &fit->wide, err)
                            : status;
}

/* Keeps the buoys that the wave reached first. */
static void enlist(slip_fit *fit, sighting *s, region_placement place)
{
    fitted_buoy b = {.seen = s, .cell = place.cell, .at = place.at};
    while (b.count < s->sample_count &&
           s->samples[b.count].time_s <= s->first_peak_s + AFTER_CREST_S)
        b.count++;
    for (fitted_buoy *other = fit->buoys; other < fit->buoys + fit->buoy_count; other++)
        if (b.seen->due_s < other->seen->due_s) {
            fitted_buoy later = *other;
            *other = b;
            b = later;
        }
    if (fit->buoy_count < MOST_BUOYS)
        fit->buoys[fit->buoy_count++] = b;
    else
        b.seen->verdict = SIGHTING_SURPLUS;
}

static tsu_status sight(slip_fit *fit, const observation *o, const float *travel_s, sighting *s,
                        tsu_error *err)
{
    const region *r = fit->region;
    const event *e = fit->event;
    region_placement place =
        region_place(r, o->station.at, o->station.kind == POINT_BUOY ? POINT_BUOY : POINT_COAST);
    int32_t cell = place.cell >= 0 ? place.cell : place.shore;
    double due_s =
        cell < 0 ? NAN : travel_time_at(r->mesh, travel_s, cell, mesh_centroid(r->mesh, cell));
    *s = sighting_empty(&o->station, SIGHTING_OFF_MESH);
    if (isnan(due_s))
        return TSU_OK;
    tsu_status status = sighting_make(
        &o->station, &o->record, e->time_s, due_s,
        earth_distance_m(e->longitude, e->latitude, o->station.at.x, o->station.at.y), s, err);
    if (is_excluded(e, o->station.id)) {
        s->verdict = SIGHTING_EXCLUDED;
        s->believed = false;
    }
    if (s->verdict == SIGHTING_USED && e->correct_from_sea == EVENT_NO)
        s->verdict = SIGHTING_SET_ASIDE;
    if (s->verdict == SIGHTING_USED && !linear_sea_carries(r->sea, cell))
        s->verdict = SIGHTING_OFF_MESH;
    if (status == TSU_OK && s->verdict == SIGHTING_USED)
        enlist(fit, s, place);
    return status;
}

static tsu_status sight_all(slip_fit *fit, const observation *observations, size_t count,
                            sighting *sightings, tsu_error *err)
{
    const region *r = fit->region;
    float *travel_s = calloc((size_t)r->mesh->node_count, sizeof *travel_s);
    const travel_origin origin = {.faults = fit->wide.faults, .fault_count = fit->wide.fault_count};
    tsu_status status =
        travel_s ? travel_march(r->travel, r->locator, &origin, travel_s, err) : tsu_no_memory(err);
    for (size_t k = 0; status == TSU_OK && k < count; k++)
        status = sight(fit, &observations[k], travel_s, &sightings[k], err);
    free(travel_s);
    return status;
}

/* Drops the buoy that is explained worst, until all are explained. */
static tsu_status fit_the_consistent(slip_fit *fit, tsu_error *err)
{
    while (fit->buoy_count) {
        tsu_status status = slip_fit_solve(fit, err);
        fitted_buoy *worst = fit->buoys;
        for (fitted_buoy *b = fit->buoys; b < fit->buoys + fit->buoy_count; b++)
            worst = b->explained < worst->explained ? b : worst;
        if (status != TSU_OK || worst->explained >= LEAST_EXPLAINED)
            return status;
        worst->seen->verdict = SIGHTING_MISFITS;
        worst->seen->believed = false;
        free(worst->response_m);
        *worst = fit->buoys[--fit->buoy_count];
    }
    return TSU_OK;
}

static bool faces_rupture(const slip_fit *fit, const fitted_buoy *b)
{
    const fault *middle = &fit->wide.faults[fit->wide.fault_count / 2];
    mesh_point d =
        mesh_offset_m(fit->region->mesh, mesh_unwrap(fit->region->mesh, middle->at), b->at);
    double off_strike = atan2(d.x, d.y) - RADIANS_PER_DEGREE * middle->strike_deg;
    return fabs(sin(off_strike)) >= cos(RADIANS_PER_DEGREE * FACING_DEG) &&
           b->seismic_peak_m >= WOULD_SHOW_M;
}

static sighting_verdict judge(const slip_fit *fit, double magnitude)
{
    const double change = magnitude - fit->seismic.magnitude;
    if (fit->misfit_after_m > LEAST_GAIN * fit->misfit_before_m)
        return SIGHTING_AGREES;
    bool sure = true, higher = true;
    for (const fitted_buoy *b = fit->buoys; b < fit->buoys + fit->buoy_count; b++) {
        sure &= b->explained >= LOWERING_EXPLAINED;
        higher &= b->seen->first_peak_m >= b->seismic_peak_m;
    }
    if (change >= RAISING && (higher || fit->buoy_count > 1))
        return SIGHTING_USED;
    sure &= fit->buoy_count > 1 ? change >= -MOST_OFF
                                : change >= -MOST_OFF_ALONE && faces_rupture(fit, fit->buoys);
    return sure ? SIGHTING_USED : SIGHTING_TOO_WEAK_TO_LOWER;
}

static tsu_status write_up(const slip_fit *fit, event_correction *c, double *magnitude,
                           tsu_error *err)
{
    *c = (event_correction){.faults = calloc(fit->wide.fault_count, sizeof *c->faults),
                            .stations = calloc(MOST_BUOYS, sizeof *c->stations),
                            .misfit_before_m = fit->misfit_before_m,
                            .misfit_after_m = fit->misfit_after_m,
                            .magnitude_sigma = fit->magnitude_sigma,
                            .balance_sigma = fit->balance_sigma};
    if (!c->faults || !c->stations)
        return tsu_no_memory(err);
    double moment_n_m = 0.0;
    for (size_t k = 0; k < fit->wide.fault_count; k++) {
        fault f = fit->wide.faults[k];
        f.slip_m = 0.0;
        for (int j = 0; j < TENTS; j++)
            f.slip_m += fit->slip_m[j] * tent_share(&fit->wide, k, j);
        f.at.x = longitude_near(f.at.x, 0.0);
        f.start_s = fmax(0.0, 0.5 * fit->delay_s);
        f.rise_s = 2.0 * f.start_s;
        moment_n_m += fault_moment_n_m(&f);
        if (f.slip_m >= 0.01)
            c->faults[c->fault_count++] = f;
    }
    for (; c->station_count < fit->buoy_count; c->station_count++)
        snprintf(c->stations[c->station_count], sizeof *c->stations, "%s",
                 fit->buoys[c->station_count].seen->station.id);
    *magnitude = magnitude_of_moment(moment_n_m);
    return TSU_OK;
}

static tsu_status conclude(const slip_fit *fit, event *e, bool *corrected, tsu_error *err)
{
    event_correction found;
    double magnitude = NAN;
    tsu_status status = write_up(fit, &found, &magnitude, err);
    sighting_verdict verdict =
        found.fault_count ? judge(fit, magnitude) : SIGHTING_TOO_WEAK_TO_LOWER;
    for (const fitted_buoy *b = fit->buoys; b < fit->buoys + fit->buoy_count; b++)
        b->seen->verdict = verdict;
    *corrected = status == TSU_OK && verdict == SIGHTING_USED;
    event_correction_clear(*corrected ? &e->correction : &found);
    if (*corrected)
        e->correction = found;
    else
        slip_fit_show_seismic(fit);
    return status;
}

tsu_status correction_find(const region *r, event *e, const observation *observations, size_t count,
                           int threads, sighting *sightings, bool *corrected, tsu_error *err)
{
    *corrected = false;
    for (size_t k = 0; k < count; k++)
        sightings[k] = sighting_empty(&observations[k].station, SIGHTING_UNEXAMINED);
    if (e->slide || e->uplift)
        return TSU_OK;
    if (isnan(e->time_s))
        return tsu_fail(err, TSU_INVALID,
                        "the event needs its time, to be set beside observations");
    event seismic = *e;
    seismic.correction = (event_correction){0};
    slip_fit fit = {.region = r, .event = &seismic};
    tsu_status status = lay_ruptures(&fit, err);
    if (status == TSU_OK)
        status = sight_all(&fit, observations, count, sightings, err);
    if (status == TSU_OK && fit.buoy_count)
        status = slip_fit_respond(&fit, threads, err);
    if (status == TSU_OK)
        status = fit_the_consistent(&fit, err);
    if (status == TSU_OK && fit.buoy_count)
        status = conclude(&fit, e, corrected, err);
    for (size_t k = 0; k < fit.buoy_count; k++)
        free(fit.buoys[k].response_m);
    rupture_clear(&fit.seismic);
    rupture_clear(&fit.wide);
    return status;
}
