#include "api/feeds/message.h"

#include <stdlib.h>

#include "api/feeds/read/readers.h"

static tsu_status read_format(document *d, feed_report_list *out, tsu_error *err)
{
    switch (d->format) {
    case FORMAT_USGS_GEOJSON:
        return usgs_read(d->json, out, err);
    case FORMAT_EMSC_JSON:
        return emsc_read(d->json, out, err);
    case FORMAT_QUAKEML:
    case FORMAT_SEISCOMP:
        return quakeml_read(d->text, d->format == FORMAT_SEISCOMP, out, err);
    case FORMAT_FDSN_TEXT:
        return fdsn_text_read(d->text, out, err);
    case FORMAT_NDK:
        return ndk_read(d->text, out, err);
    case FORMAT_CMTSOLUTION:
        return cmtsolution_read(d->text, out, err);
    case FORMAT_CENTROID_TABLE:
        return centroid_table_read(d->text, out, err);
    case FORMAT_USGS_CSV:
        return usgs_csv_read(d->text, out, err);
    case FORMAT_EVENT:
        return tsu_fail(err, TSU_UNREADABLE,
                        "this JSON is neither USGS GeoJSON nor an EMSC message; an event in the "
                        "daemon's own form goes to POST /v1/events");
    case FORMAT_UNKNOWN:
        return tsu_fail(
            err, TSU_UNREADABLE,
            "the format is not recognised; send USGS GeoJSON or CSV, QuakeML, SeisComP XML, "
            "FDSN text, EMSC JSON, NDK or CMTSOLUTION");
    default:
        return tsu_fail(err, TSU_UNREADABLE,
                        "this is a finite-fault model (%s), which names no event; send it to "
                        "POST /v1/events/{id}/source, or give tsunamictl submit --event ID",
                        format_name(d->format));
    }
}

tsu_status message_read(document *d, feed_report_list *out, tsu_error *err)
{
    *out = (feed_report_list){0};
    tsu_status status = read_format(d, out, err);
    if (status != TSU_OK) {
        free(out->items);
        *out = (feed_report_list){0};
    }
    for (size_t i = 0; i < out->count; i++)
        feed_report_finish(&out->items[i]);
    return status;
}

tsu_status message_parse(const void *data, size_t size, document_format *format,
                         feed_report_list *out, tsu_error *err)
{
    *out = (feed_report_list){0};
    document d;
    tsu_status status = document_open(data, size, &d, err);
    if (status == TSU_OK)
        status = message_read(&d, out, err);
    *format = d.format;
    document_close(&d);
    return status;
}
