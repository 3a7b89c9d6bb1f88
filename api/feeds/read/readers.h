/* One reader to a format. Those of messages only gather what is written, in the units of
 * feed_report.h; feed_report_finish judges it. Text may be cut up in place. */
#ifndef API_FEEDS_READ_READERS_H
#define API_FEEDS_READ_READERS_H

#include "api/feeds/finite_fault.h"
#include "scenarios/text/table.h"

tsu_status usgs_read(const json_t *json, feed_report_list *out, tsu_error *err);
tsu_status emsc_read(const json_t *json, feed_report_list *out, tsu_error *err);
tsu_status quakeml_read(const char *text, bool seiscomp, feed_report_list *out, tsu_error *err);
tsu_status fdsn_text_read(char *text, feed_report_list *out, tsu_error *err);
tsu_status ndk_read(char *text, feed_report_list *out, tsu_error *err);
tsu_status cmtsolution_read(char *text, feed_report_list *out, tsu_error *err);
tsu_status centroid_table_read(const char *text, feed_report_list *out, tsu_error *err);
tsu_status usgs_csv_read(const char *text, feed_report_list *out, tsu_error *err);

/* For tables of one report to a row. An empty cell is NaN, and a bad one refuses the report. */
tsu_status report_rows(const char *text, void (*read)(const table *, size_t, feed_report *),
                       feed_report_list *out, tsu_error *err);
double report_cell(const table *t, size_t row, const char *names, feed_report *r);

/* Makes one report of each run of centroid solutions that share a hypocentre. */
void point_sources_join(feed_report_list *list);

tsu_status easywave_read(char *text, finite_fault *out, tsu_error *err);
tsu_status coulomb_read(char *text, finite_fault *out, tsu_error *err);
tsu_status fsp_read(char *text, finite_fault *out, tsu_error *err);
tsu_status param_read(char *text, finite_fault *out, tsu_error *err);
tsu_status fault_geojson_read(const json_t *json, finite_fault *out, tsu_error *err);
tsu_status fault_table_read(const char *text, finite_fault *out, tsu_error *err);

/* Checks a subfault and appends it. The caller adds to the message where in the file it is. */
tsu_status finite_fault_add(finite_fault *model, fault f, tsu_error *err);

/* What document_open recognises formats by. */
document_format xml_format(const char *text);
bool xml_declared_encoding(const char *text, char *name, size_t size);
bool is_fdsn_text(const char *text);
bool is_centroid_table(const table *t);
bool is_usgs_csv(const table *t);
bool is_sift_name(const char *text);
bool is_fault_table(const table *t);

#endif
