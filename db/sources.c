/* The source that each run used, and the rupture that waiting runs were planned with. */
#include <stdlib.h>
#include <string.h>

#include "db/doubt.h"
#include "db/results.h"

/* A fault in the blob, described by its centroid. */
typedef struct {
    double x, y, depth_km, strike_deg, dip_deg, rake_deg, length_km, width_km, slip_m, start_s,
        rise_s;
} stored_fault;

static stored_fault store_fault(const fault *f)
{
    return (stored_fault){f->at.x,    f->at.y,     f->depth_km,  f->strike_deg,
                          f->dip_deg, f->rake_deg, f->length_km, f->width_km,
                          f->slip_m,  f->start_s,  f->rise_s};
}

static fault restore_fault(stored_fault f)
{
    return (fault){.reference = FAULT_CENTROID,
                   .at = {f.x, f.y},
                   .depth_km = f.depth_km,
                   .strike_deg = f.strike_deg,
                   .dip_deg = f.dip_deg,
                   .rake_deg = f.rake_deg,
                   .length_km = f.length_km,
                   .width_km = f.width_km,
                   .slip_m = f.slip_m,
                   .start_s = f.start_s,
                   .rise_s = f.rise_s};
}

static stored_fault *store_faults(const fault *faults, size_t count)
{
    stored_fault *stored = calloc(count + 1, sizeof *stored);
    for (size_t i = 0; stored && i < count; i++)
        stored[i] = store_fault(&faults[i]);
    return stored;
}

/* `out` may be NULL. */
static void restore_faults(const char *stored, size_t count, fault *out)
{
    for (size_t i = 0; out && i < count; i++) {
        stored_fault aligned;
        memcpy(&aligned, stored + i * sizeof aligned, sizeof aligned);
        out[i] = restore_fault(aligned);
    }
}

static char *join_sentences(const char *const *items, size_t count, size_t *size)
{
    *size = 0;
    for (size_t i = 0; i < count; i++)
        *size += strlen(items[i]) + 1;
    char *joined = malloc(*size + 1), *end = joined;
    for (size_t i = 0; joined && i < count; i++)
        end = stpcpy(end, items[i]) + 1;
    return joined;
}

tsu_status db_source_write(db *d, int64_t run, const forecast_source *source, tsu_error *err)
{
    size_t sentences_size;
    char *joined = join_sentences(source->assumptions, source->assumption_count, &sentences_size);
    stored_fault *faults = store_faults(source->faults, source->fault_count);
    tsu_status status =
        joined && faults
            ? sql_run(d, err, "REPLACE INTO sources VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                      sql_int(run), sql_text(source->kind), sql_real(source->magnitude),
                      sql_real(source->max_uplift_m), sql_real(source->max_subsidence_m),
                      sql_real(source->share_on_mesh), sql_text(forecast_doubt_name(source->doubt)),
                      sql_blob(joined, sentences_size),
                      sql_blob(source->outline, source->outline_count * sizeof *source->outline),
                      sql_blob(faults, source->fault_count * sizeof *faults),
                      sql_text(source->corrected_by))
            : tsu_no_memory(err);
    free(faults);
    free(joined);
    return status;
}

static bool read_sentences(sql_query *q, int column, db_results *into)
{
    size_t size, count = 0;
    const void *stored = sql_get_blob(q, column, &size);
    const char *joined = db_results_keep(into, stored, size);
    for (size_t at = 0; joined && at < size; at += strlen(joined + at) + 1)
        count++;
    const char **items = db_results_allocate(into, count, sizeof *items);
    if (!joined || !items)
        return false;
    for (size_t i = 0; i < count; joined += strlen(joined) + 1)
        items[i++] = joined;
    into->source->assumptions = items;
    into->source->assumption_count = count;
    return true;
}

static bool read_summary(sql_query *q, db_results *into)
{
    forecast_source *source = into->source = db_results_allocate(into, 1, sizeof *source);
    if (!source)
        return false;
    const char *kind = sql_get_text(q, 0);
    source->kind = db_results_keep(into, kind, strlen(kind));
    source->magnitude = sql_get_real(q, 1);
    source->max_uplift_m = sql_get_real(q, 2);
    source->max_subsidence_m = sql_get_real(q, 3);
    source->share_on_mesh = sql_get_real(q, 4);
    source->doubt = sql_get_doubt(q, 5);
    const char *stations = sql_get_text(q, 9);
    source->corrected_by = db_results_keep(into, stations, strlen(stations));
    return source->kind && source->corrected_by && read_sentences(q, 6, into);
}

static bool read_geometry(sql_query *q, db_results *into)
{
    forecast_source *source = into->source;
    size_t size;
    const char *stored = sql_get_blob(q, 7, &size);
    source->outline = db_results_keep(into, stored, size);
    source->outline_count = size / sizeof *source->outline;

    stored = sql_get_blob(q, 8, &size);
    source->fault_count = size / sizeof(stored_fault);
    fault *faults = db_results_allocate(into, source->fault_count, sizeof *faults);
    restore_faults(stored, source->fault_count, faults);
    source->faults = faults;
    return source->outline && faults;
}

tsu_status db_source_read(db *d, int64_t run, bool geometry, db_results *into, tsu_error *err)
{
    sql_query q = sql_start(d,
                            "SELECT kind, magnitude, max_uplift_m, max_subsidence_m, "
                            "share_on_mesh, doubt, assumptions, iif(?2, outline, NULL), "
                            "iif(?2, faults, NULL), corrected_by FROM sources WHERE run = ?1",
                            sql_int(run), sql_int(geometry));
    if (sql_row(&q) && !(read_summary(&q, into) && read_geometry(&q, into)))
        sql_lack_memory(&q);
    return sql_end(&q, err);
}

tsu_status db_rupture_write(db *d, int64_t event_key, int revision, const rupture *r,
                            tsu_error *err)
{
    size_t size;
    char *joined = join_sentences((const char *const *)r->said.items, r->said.count, &size);
    stored_fault *faults = store_faults(r->faults, r->fault_count);
    tsu_status status =
        joined && faults
            ? sql_run(d, err, "REPLACE INTO ruptures VALUES (?, ?, ?, ?, ?, ?)", sql_int(event_key),
                      sql_int(revision), sql_real(r->magnitude), sql_int((int64_t)r->rows),
                      sql_blob(joined, size), sql_blob(faults, r->fault_count * sizeof *faults))
            : tsu_no_memory(err);
    free(faults);
    free(joined);
    return status;
}

tsu_status db_rupture_read(db *d, int64_t event_key, int revision, rupture *out, tsu_error *err)
{
    *out = (rupture){0};
    sql_query q = sql_start(d,
                            "SELECT magnitude, lattice_rows, assumptions, faults FROM ruptures "
                            "WHERE event = ? AND revision = ?",
                            sql_int(event_key), sql_int(revision));
    if (sql_row(&q)) {
        out->magnitude = sql_get_real(&q, 0);
        out->rows = (size_t)sql_get_int(&q, 1);
        size_t size;
        const char *stored = sql_get_blob(&q, 2, &size);
        for (size_t at = 0; at < size; at += strnlen(stored + at, size - at) + 1)
            sentences_add(&out->said, "%.*s", (int)(size - at), stored + at);
        stored = sql_get_blob(&q, 3, &size);
        out->fault_count = size / sizeof(stored_fault);
        out->faults = calloc(out->fault_count + 1, sizeof *out->faults);
        restore_faults(stored, out->fault_count, out->faults);
        if (!out->faults || out->said.lost)
            sql_lack_memory(&q);
    }
    return sql_end(&q, err);
}
