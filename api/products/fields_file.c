#include "api/products/fields_file.h"

#include <math.h>
#include <netcdf.h>
#include <netcdf_mem.h>
#include <stdio.h>
#include <stdlib.h>

#include "scenarios/event/iso_time.h"
#include "solver/mesh/ugrid.h"

typedef struct {
    const char *name, *long_name, *units;
} quantity;

static const quantity BED = {"elevation_m", "bed before the event, above the datum", "m"};

static const quantity FIELDS[FORECAST_FIELD_COUNT] = {
    [FORECAST_ARRIVAL_S] = {"arrival_s", "time until the sea first moved or land flooded", "s"},
    [FORECAST_MAX_HEIGHT_M] = {"max_height_m", "highest surface above still water", "m"},
    [FORECAST_MAX_DEPTH_M] = {"max_depth_m", "greatest depth of water", "m"},
    [FORECAST_MAX_SPEED_M_S] = {"max_speed_m_s", "greatest depth-averaged speed", "m s-1"},
    [FORECAST_FLOOD_DEPTH_M] = {"flow_depth_m", "greatest depth on ground that was dry", "m"},
    [FORECAST_UPLIFT_M] = {"uplift_m", "rise of the bed", "m"},
    [FORECAST_TRAVEL_TIME_S] = {"travel_time_s", "travel time by ray theory", "s"},
};

enum { SNAPSHOT_FIELD_COUNT = 4, ENERGY_SERIES_COUNT = 4 };

static const quantity SNAPSHOT_FIELDS[SNAPSHOT_FIELD_COUNT] = {
    {"surface_m", "surface above still water", "m"},
    {"depth_m", "depth of water", "m"},
    {"u_m_s", "depth-averaged velocity east", "m s-1"},
    {"v_m_s", "depth-averaged velocity north", "m s-1"},
};

static const quantity ENERGY_SERIES[ENERGY_SERIES_COUNT] = {
    {"volume_m3", "volume of water", "m3"},
    {"kinetic_j", "kinetic energy", "J"},
    {"potential_j", "potential energy of the wave", "J"},
    {"wave_energy_j", "wave energy by the energy equation", "J"},
};

/* A file in the making. The first of NetCDF's failures is kept; later calls fail harmlessly. */
typedef struct {
    const report *report;
    int file, code;
    ugrid_topology topology;
    int bed, fields[FORECAST_FIELD_COUNT];
    int snapshot_time, snapshot_fields[SNAPSHOT_FIELD_COUNT];
    int energy_time, energy_series[ENERGY_SERIES_COUNT];
} writer;

static void note(writer *w, int code)
{
    if (w->code == NC_NOERR)
        w->code = code;
}

static void put_text(writer *w, const char *name, const char *text)
{
    if (text && *text)
        note(w, netcdf_put_text(w->file, NC_GLOBAL, name, text));
}

static void put_number(writer *w, const char *name, double value)
{
    if (isfinite(value))
        note(w, nc_put_att_double(w->file, NC_GLOBAL, name, NC_DOUBLE, 1, &value));
}

static void define_attributes(writer *w)
{
    const report *r = w->report;
    put_text(w, "title", "Tsunami forecast");
    put_text(w, "source", "tsunamid " TSUNAMID_VERSION);
    put_text(w, "event", r->event_id);
    note(w, nc_put_att_int(w->file, NC_GLOBAL, "revision", NC_INT, 1, &r->revision));
    put_text(w, "run", r->id);
    put_text(w, "mode", event_mode_name(r->mode));
    put_text(w, "region", r->region_name);
    put_text(w, "elevation", r->region->elevation);
    put_text(w, "datum", r->region->datum);
    put_text(w, "origin_time", iso_time_format(r->origin_s).text);
    put_number(w, "simulated_s", r->summary.simulated_s);
    put_number(w, "tide_m", r->summary.tide_m);
    put_number(w, "arrival_threshold_m", r->summary.arrival_threshold_m);
    put_number(w, "flood_threshold_m", r->summary.flood_threshold_m);
}

static void define_field(writer *w, const quantity *q, int leading_dimension, int *variable)
{
    note(w, ugrid_define_field(&w->topology, q->name, q->long_name, q->units, leading_dimension,
                               variable));
}

static void define_series(writer *w, const quantity *q, int dimension, int *variable)
{
    note(w, nc_def_var(w->file, q->name, NC_DOUBLE, 1, &dimension, variable));
    note(w, netcdf_put_text(w->file, *variable, "long_name", q->long_name));
    note(w, netcdf_put_text(w->file, *variable, "units", q->units));
}

/* A dimension with its coordinate, which it returns. */
static int define_times(writer *w, const char *name, size_t count, int *variable)
{
    int dimension = -1;
    note(w, nc_def_dim(w->file, name, count, &dimension));
    define_series(w, &(quantity){name, "time since the origin", "s"}, dimension, variable);
    return dimension;
}

static void define(writer *w)
{
    const report *r = w->report;
    define_attributes(w);
    define_field(w, &BED, -1, &w->bed);
    for (int i = 0; i < FORECAST_FIELD_COUNT; i++)
        define_field(w, &FIELDS[i], -1, &w->fields[i]);
    if (r->snapshot_count) {
        int time = define_times(w, "time_s", r->snapshot_count, &w->snapshot_time);
        for (int i = 0; i < SNAPSHOT_FIELD_COUNT; i++)
            define_field(w, &SNAPSHOT_FIELDS[i], time, &w->snapshot_fields[i]);
    }
    if (r->energy_count) {
        int time = define_times(w, "energy_time_s", r->energy_count, &w->energy_time);
        for (int i = 0; i < ENERGY_SERIES_COUNT; i++)
            define_series(w, &ENERGY_SERIES[i], time, &w->energy_series[i]);
    }
}

static void write_snapshot(writer *w, size_t index)
{
    const forecast_snapshot *s = &w->report->snapshots[index];
    const float *values[SNAPSHOT_FIELD_COUNT] = {s->surface_m, s->depth_m, s->u_m_s, s->v_m_s};
    size_t start[] = {index, 0}, count[] = {1, w->report->region->mesh->cell_count};
    note(w, nc_put_var1_double(w->file, w->snapshot_time, &index, &s->time_s));
    for (int i = 0; i < SNAPSHOT_FIELD_COUNT; i++)
        note(w, nc_put_vara_float(w->file, w->snapshot_fields[i], start, count, values[i]));
}

static void write_energy(writer *w, size_t index)
{
    const forecast_energy *e = &w->report->energies[index];
    double values[ENERGY_SERIES_COUNT] = {e->volume_m3, e->kinetic_j, e->potential_j,
                                          e->wave_energy_j};
    note(w, nc_put_var1_double(w->file, w->energy_time, &index, &e->time_s));
    for (int i = 0; i < ENERGY_SERIES_COUNT; i++)
        note(w, nc_put_var1_double(w->file, w->energy_series[i], &index, &values[i]));
}

static void fill(writer *w)
{
    const report *r = w->report;
    note(w, ugrid_define(w->file, r->region->mesh, &w->topology));
    define(w);
    note(w, nc_enddef(w->file));
    if (w->code != NC_NOERR)
        return;
    note(w, ugrid_write(&w->topology, r->region->mesh));
    note(w, nc_put_var_float(w->file, w->bed, r->region->mesh->bed_m));
    for (int i = 0; i < FORECAST_FIELD_COUNT; i++)
        note(w, nc_put_var_float(w->file, w->fields[i], r->fields[i]));
    for (size_t i = 0; i < r->snapshot_count; i++)
        write_snapshot(w, i);
    for (size_t i = 0; i < r->energy_count; i++)
        write_energy(w, i);
}

tsu_status product_fields_file(const report *r, file_bytes *out, tsu_error *err)
{
    writer w = {.report = r};
    NC_memio memory = {0};
    /* The classic format, because every reader knows it and it keeps HDF5 out of our threads. */
    netcdf_lock();
    note(&w, nc_create_mem("fields.nc", NC_64BIT_OFFSET, 0, &w.file));
    if (w.code == NC_NOERR) {
        fill(&w);
        note(&w, nc_close_memio(w.file, &memory));
    }
    netcdf_unlock();

    if (w.code != NC_NOERR) {
        free(memory.memory);
        return tsu_fail(err, TSU_IO, "cannot make fields.nc: %s", nc_strerror(w.code));
    }
    *out = (file_bytes){memory.memory, memory.size};
    return TSU_OK;
}
