#include "api/desk/plan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/desk/oceans.h"
#include "api/desk/triage.h"
#include "scenarios/forecast/forecast.h"
#include "scenarios/forecast/reach.h"
#include "solver/earth.h"

static const double UNKNOWN_MAGNITUDE = 7.5; /* a slide or a given uplift */
static const double NEAR_M = 1000e3;

static int64_t doublings(double value)
{
    return llround(log2(fmax(value, 1)));
}

/* Mode comes first. Then magnitude, less 1.5 for each tenfold of extent beyond NEAR_M: the far side
 * of an ocean has hours, so a great earthquake's basin-wide run yields to a large one's local run,
 * but not to a swarm of moderate ones. Ties go to the nearer run, and then to the shorter. */
int64_t plan_rank(event_mode mode, double magnitude, double extent_m, double duration_s)
{
    double urgency = (isnan(magnitude) ? UNKNOWN_MAGNITUDE : magnitude) -
                     1.5 * log10(fmax(extent_m, NEAR_M) / NEAR_M);
    int64_t tenths = llround(10 * (20 - fmax(-10, fmin(urgency, 20))));
    return (((int64_t)mode * 1000 + tenths) * 100 + doublings(extent_m)) * 100 +
           doublings(duration_s);
}

static double extent_from_m(const event *e, const mesh_bounds *b)
{
    double extent_m = 0;
    for (int corner = 0; corner < 4; corner++)
        extent_m = fmax(extent_m,
                        earth_distance_m(e->longitude, e->latitude, corner & 1 ? b->east : b->west,
                                         corner & 2 ? b->north : b->south));
    return extent_m;
}

static db_run plan_run(const catalog_entry *entry, const event *e)
{
    const region *r = catalog_region(entry);
    double duration_s = forecast_default_setup(r, e).duration_s;
    db_run run = {
        .mode = e->mode,
        .origin_s = e->time_s,
        .rank =
            plan_rank(e->mode, event_magnitude(e), extent_from_m(e, &r->mesh->bounds), duration_s),
        .summary = {.duration_s = duration_s, .cells = r->mesh->cell_count},
    };
    memcpy(run.region, r->name, sizeof run.region);
    memcpy(run.datum, r->datum, sizeof run.datum);
    memcpy(run.mesh, catalog_checksum(entry), sizeof run.mesh);
    return run;
}

static int by_rank(const void *first, const void *second)
{
    const db_run *a = first, *b = second;
    return a->rank == b->rank ? strcmp(a->region, b->region) : a->rank < b->rank ? -1 : 1;
}

/* "japan, pacific", cut short if need be. */
typedef struct {
    char text[180];
} name_list;

static void add_name(name_list *list, const char *name)
{
    size_t length = strlen(list->text);
    snprintf(list->text + length, sizeof list->text - length, "%s%s", length ? ", " : "", name);
}

static tsu_status check_names(const desk_settings *settings, const event *e, tsu_error *err)
{
    for (size_t i = 0; i < e->region_count; i++) {
        if (desk_settings_region(settings, e->regions[i]))
            continue;
        name_list served = {""};
        for (size_t k = 0; k < settings->region_count; k++)
            add_name(&served, catalog_region(settings->regions[k])->name);
        return tsu_fail(err, TSU_INVALID,
                        "regions[%zu] is \"%s\", which is not loaded (loaded: %s); name another, "
                        "or give the daemon its mesh with --mesh",
                        i, e->regions[i], served.text[0] ? served.text : "none");
    }
    return TSU_OK;
}

static assessment assess(const db_run_list *runs, const name_list *missed,
                         const name_list *invented, ocean_cover cover)
{
    assessment verdict = {.status = runs->count ? ASSESSED_FORECAST : ASSESSED_NOT_COVERED};
    name_list chosen = {""};
    for (size_t i = 0; i < runs->count; i++)
        add_name(&chosen, runs->items[i].region);

    char *reason = verdict.reason;
    const ocean_names lacked = ocean_cover_lacks(cover);
    if (runs->count)
        snprintf(reason, DB_REASON_SIZE,
                 "The source lies in %s. Coasts beyond are not covered%s%s.", chosen.text,
                 *lacked.text ? ": " : "", lacked.text);
    else if (missed->text[0])
        snprintf(reason, DB_REASON_SIZE,
                 "The source lies outside %s, so nothing was forecast. That does not mean that "
                 "there is no threat.",
                 missed->text);
    else
        snprintf(reason, DB_REASON_SIZE,
                 "No loaded region covers the source, so nothing was forecast. That does not mean "
                 "that there is no threat.");
    size_t length = strlen(reason);
    if (!runs->count && invented->text[0])
        snprintf(reason + length, DB_REASON_SIZE - length,
                 " An invented region (%s) runs only for an exercise or test that names it in "
                 "\"regions\".",
                 invented->text);
    return verdict;
}

tsu_status plan_event(const desk_settings *settings, const event *e, plan *out, tsu_error *err)
{
    *out = (plan){.runs.items = calloc(settings->region_count + 1, sizeof(db_run))};
    tsu_status status = out->runs.items ? check_names(settings, e, err) : tsu_no_memory(err);
    const desk_thresholds *thresholds = &settings->thresholds;
    if (status != TSU_OK || triage_holds(thresholds, e, NAN, &out->assessment))
        return status;

    status = rupture_of_event(e, MESH_GEOGRAPHIC, &out->rupture, err);
    name_list missed = {""}, invented = {""};
    ocean_cover cover = {0};
    double sea_distance_m = NAN;
    for (size_t i = 0; status == TSU_OK && i < settings->region_count; i++) {
        const region *r = catalog_region(settings->regions[i]);
        reach found = forecast_reach(r, e, &out->rupture);
        sea_distance_m = fmin(sea_distance_m, found.sea_distance_m);
        if (found.verdict == REACH_RUNS)
            ocean_cover_add(&cover, r);
        if (found.verdict == REACH_RUNS)
            out->runs.items[out->runs.count++] = plan_run(settings->regions[i], e);
        else if (found.verdict != REACH_NOT_NAMED)
            add_name(found.verdict == REACH_INVENTED ? &invented : &missed, r->name);
    }
    if (status != TSU_OK)
        return status;
    qsort(out->runs.items, out->runs.count, sizeof(db_run), by_rank);
    out->assessment = assess(&out->runs, &missed, &invented, cover);
    if (triage_holds(thresholds, e, sea_distance_m, &out->assessment))
        out->runs.count = 0;
    return TSU_OK;
}

void plan_clear(plan *p)
{
    free(p->runs.items);
    rupture_clear(&p->rupture);
}
