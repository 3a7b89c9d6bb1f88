/* An agency's message, read into one report for each earthquake in it. */
#ifndef API_FEEDS_MESSAGE_H
#define API_FEEDS_MESSAGE_H

#include "api/feeds/document.h"
#include "api/feeds/feed_report.h"

/* A bad event becomes a report with a problem, and the others are read. On failure *out is empty.
 * Any thread may call. */
tsu_status message_read(document *d, feed_report_list *out, tsu_error *err);

/* The same from bytes. */
tsu_status message_parse(const void *data, size_t size, document_format *format,
                         feed_report_list *out, tsu_error *err);

#endif
