/* Centroid solutions copied into a spreadsheet: one to a row, with a time, a position, a moment or
 * magnitude, and a nodal plane. With no hypocentre given, the centroid stands for it. */
#include <math.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"
#include "api/feeds/tensor.h"

static const char time_names[] = "centroidtimeutc centroidtime timeutc origintime time datetime";

bool is_centroid_table(const table *t)
{
    return table_find(t, time_names) >= 0 && table_find(t, "strike1 strike") >= 0;
}

double report_cell(const table *t, size_t row, const char *names, feed_report *r)
{
    int column = table_find(t, names);
    double value = NAN;
    tsu_error cause;
    if (*table_cell(t, row, column) && table_number(t, row, column, &value, &cause) != TSU_OK)
        feed_report_refuse(r, "%s", cause.message);
    return value;
}

static void read_row(const table *t, size_t row, feed_report *r)
{
    feed_mechanism *m = &r->mechanism;
    const char *id = table_cell(t, row, table_find(t, "event eventid id eventname name"));
    feed_report_add_id(r, id, strlen(id));

    const char *time = table_cell(t, row, table_find(t, time_names));
    m->centroid.time_s = scan_time(time);
    if (isnan(m->centroid.time_s))
        feed_report_refuse(r, "line %d: the time is not in ISO 8601, as in 2011-03-11T05:46:24: %s",
                           table_line(t, row), time);
    m->centroid.latitude = report_cell(t, row, "latitude lat", r);
    m->centroid.longitude = report_cell(t, row, "longitude lon long", r);
    m->centroid.depth_km = report_cell(t, row, "depthkm depth", r);
    m->planes[0].strike_deg = report_cell(t, row, "strike1 strike", r);
    m->planes[0].dip_deg = report_cell(t, row, "dip1 dip", r);
    m->planes[0].rake_deg = report_cell(t, row, "rake1 rake", r);
    m->planes[1].strike_deg = report_cell(t, row, "strike2", r);
    m->planes[1].dip_deg = report_cell(t, row, "dip2", r);
    m->planes[1].rake_deg = report_cell(t, row, "rake2", r);
    m->moment_n_m = report_cell(t, row, "m0dynecm momentdynecm", r) * N_M_PER_DYNE_CM;
    if (isnan(m->moment_n_m))
        m->moment_n_m = report_cell(t, row, "m0nm momentnm m0 moment", r);
    r->magnitude = report_cell(t, row, "mw magnitude mag", r);
    feed_copy_text(r->magnitude_type, sizeof r->magnitude_type, "Mw");

    r->origin = m->centroid;
    r->centroid_only = true;
}

tsu_status centroid_table_read(const char *text, feed_report_list *out, tsu_error *err)
{
    return report_rows(text, read_row, out, err);
}

tsu_status report_rows(const char *text, void (*read)(const table *, size_t, feed_report *),
                       feed_report_list *out, tsu_error *err)
{
    table *t = NULL;
    tsu_status status = table_parse(text, &t, err);
    for (size_t row = 0; status == TSU_OK && row < table_rows(t); row++) {
        feed_report *r;
        status = feed_report_list_add(out, &r, err);
        if (status == TSU_OK)
            read(t, row, r);
    }
    table_destroy(t);
    return status;
}
