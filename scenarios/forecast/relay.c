/* Results that are made in other processes: their reports, and the copy that is kept of them. */
#include "scenarios/forecast/relay.h"

#include <math.h>
#include <stdlib.h>

#include "scenarios/forecast/state.h"

typedef struct {
    double time_s, duration_s;
    uint64_t updates, cells;
} heading;

static void mark_site(const shore_site *site, bool *watched)
{
    watched[site->cell] = true;
    for (int k = 0; k < site->count; k++)
        watched[site->cells[k]] = true;
}

/* The cells that points, areas and zones are read from. */
static bool list_watched(forecast *f)
{
    const region *r = f->region;
    const size_t cells = (size_t)r->mesh->cell_count;
    bool *watched = calloc(cells, sizeof *watched);
    for (size_t k = 0; watched && k < r->shore->count; k++)
        mark_site(&r->shore->sites[k], watched);
    for (size_t k = 0; watched && k < f->point_count; k++)
        mark_site(&f->stations[k].site, watched);
    size_t count = 0;
    for (size_t c = 0; watched && c < cells; c++)
        count += watched[c] |= f->cell_kinds[c] != CELL_WATER;
    afar *a = &f->afar;
    a->watched = watched ? calloc(count + 1, sizeof *a->watched) : NULL;
    for (size_t c = 0; a->watched && c < cells; c++)
        if (watched[c])
            a->watched[a->watched_count++] = (int32_t)c;
    free(watched);
    return a->watched;
}

tsu_status afar_keep_copy(forecast *f, tsu_error *err)
{
    const size_t cells = (size_t)f->region->mesh->cell_count;
    for (int k = 0; k < AFAR_FIELDS; k++) {
        float *values = f->afar.fields[k] = malloc(cells * sizeof *values);
        if (!values)
            return tsu_no_memory(err);
        for (size_t c = 0; c < cells; c++)
            values[c] = k + AFAR_FIRST == FIELD_LIFT_M ? 0.0f : NAN;
    }
    return TSU_OK;
}

tsu_status afar_prepare(forecast *f, const solver_setup *setup, tsu_error *err)
{
    f->afar.samples = sample_log_create(setup->probes, setup->probe_count);
    return f->afar.samples && list_watched(f) ? TSU_OK : tsu_no_memory(err);
}

void afar_clear(afar *a)
{
    if (a->relay)
        a->relay->destroy(a->relay);
    sample_log_destroy(a->samples);
    free(a->watched);
    for (int k = 0; k < AFAR_FIELDS; k++)
        free(a->fields[k]);
}

/* The last report has every cell. */
static const int32_t *cells_reported(const forecast *f, double time_s, size_t *count)
{
    const bool is_last = time_s >= f->setup.duration_s;
    *count = is_last ? (size_t)f->region->mesh->cell_count : f->afar.watched_count;
    return is_last ? NULL : f->afar.watched;
}

void forecast_report(forecast *f, parcel *out)
{
    ranks *r = f->setup.solver.ranks;
    size_t count;
    const int32_t *cells = cells_reported(f, water_time_s(f), &count);
    const heading h = {water_time_s(f), f->setup.duration_s, water_updates(f), count};
    parcel_add(out, &h, sizeof h);
    for (int k = 0; k < AFAR_FIELDS; k++) {
        float *values = ranks_leads(r) ? parcel_extend(out, count * sizeof *values) : NULL;
        if (out->failed && r)
            r->abandon(r, "out of memory");
        if (!out->failed)
            solver_read_cells(f->solver, k + AFAR_FIRST, cells, count, values);
    }
    sample_log_pack(f->afar.samples, out);
}

tsu_status afar_receive(forecast *f, tsu_error *err)
{
    afar *a = &f->afar;
    parcel *report;
    tsu_status status = a->relay->receive(a->relay, &report, err);
    if (status != TSU_OK || !report)
        return status;
    heading h = {0};
    parcel_take(report, &h, sizeof h);
    size_t count;
    const int32_t *cells = cells_reported(f, h.time_s, &count);
    report->failed |= h.cells != count || h.duration_s != f->setup.duration_s;
    for (int k = 0; k < AFAR_FIELDS; k++)
        for (size_t i = 0; i < count; i++)
            parcel_take(report, &a->fields[k][cells ? (size_t)cells[i] : i], sizeof(float));
    sample_log_play(a->samples, report);
    if (report->failed)
        return tsu_fail(err, TSU_INVALID,
                        "the launched solver reports on another forecast than this; give it the "
                        "daemon's own build");
    a->time_s = h.time_s;
    a->updates = h.updates;
    return TSU_OK;
}
