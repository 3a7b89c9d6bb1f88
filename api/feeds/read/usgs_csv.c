/* The CSV form of the USGS's feeds and searches. */
#include <math.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"

bool is_usgs_csv(const table *t)
{
    return table_find(t, "time") >= 0 && table_find(t, "mag") >= 0 &&
           table_find(t, "magtype") >= 0 && table_find(t, "id") >= 0;
}

static const char *text_of(const table *t, size_t row, const char *name)
{
    return table_cell(t, row, table_find(t, name));
}

static void read_row(const table *t, size_t row, feed_report *r)
{
    feed_report_add_id(r, text_of(t, row, "id"), strlen(text_of(t, row, "id")));
    feed_copy_text(r->agency, sizeof r->agency, text_of(t, row, "net"));
    feed_copy_text(r->place, sizeof r->place, text_of(t, row, "place"));
    feed_copy_text(r->magnitude_type, sizeof r->magnitude_type, text_of(t, row, "magtype"));
    feed_report_set_kind(r, text_of(t, row, "type"));
    r->deleted |= strcasecmp(text_of(t, row, "status"), "deleted") == 0;
    r->version_s = scan_time(text_of(t, row, "updated"));
    r->origin.time_s = scan_time(text_of(t, row, "time"));
    if (isnan(r->origin.time_s) && !r->deleted)
        feed_report_refuse(r, "line %d: the time is not in ISO 8601, as in 2011-03-11T05:46:24Z",
                           table_line(t, row));
    r->origin.latitude = report_cell(t, row, "latitude", r);
    r->origin.longitude = report_cell(t, row, "longitude", r);
    r->origin.depth_km = report_cell(t, row, "depth", r);
    r->magnitude = report_cell(t, row, "mag", r);
}

tsu_status usgs_csv_read(const char *text, feed_report_list *out, tsu_error *err)
{
    return report_rows(text, read_row, out, err);
}
