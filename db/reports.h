/* What agencies have said of earthquakes, one row for each version. The documents are the desk's.
 */
#ifndef DB_REPORTS_H
#define DB_REPORTS_H

#include <jansson.h>

#include "db/db.h"

/* What is known of a report without reading its document. */
typedef struct {
    int64_t key;
    int64_t event_key;       /* 0 until it belongs to an event */
    int64_t content, digest; /* of what it says; and of that and its dates */
    double order_s;          /* its place among the other versions */
    double time_s, latitude, longitude;
} db_report;

/* The caller frees items. */
typedef struct {
    db_report *items;
    size_t count, capacity;
} db_report_list;

/* Sets r->key. Of many versions that say the same, only the first few and the last are kept. */
tsu_status db_report_add(db *d, db_report *r, const char *name, const char *channel,
                         const json_t *document, tsu_error *err);
tsu_status db_report_attach(db *d, int64_t key, int64_t event_key, tsu_error *err);

/* Caller owns *out. */
tsu_status db_report_document(db *d, int64_t key, json_t **out, tsu_error *err);

/* Each of these appends to a list, in the order of arrival. */
tsu_status db_reports_in_channel(db *d, const char *name, const char *channel, db_report_list *out,
                                 tsu_error *err);
tsu_status db_reports_listing(db *d, const char *id, db_report_list *out, tsu_error *err);
tsu_status db_reports_of_event(db *d, int64_t event_key, db_report_list *out, tsu_error *err);
tsu_status db_reports_between(db *d, double from_s, double to_s, db_report_list *out,
                              tsu_error *err);

/* Those in a channel whose event began after a time and is not called off. */
tsu_status db_reports_current(db *d, const char *channel, double since_s, db_report_list *out,
                              tsu_error *err);

/* The actual earthquakes between two times that stand on an operator's word alone. Only their event
 * and origin are filled in. */
tsu_status db_unreported_between(db *d, double from_s, double to_s, db_report_list *out,
                                 tsu_error *err);

/* What an event's reports came to when they last revised it. *out is NULL if they never have. */
tsu_status db_consensus_read(db *d, int64_t event_key, json_t **out, tsu_error *err);
tsu_status db_consensus_write(db *d, int64_t event_key, const json_t *document, tsu_error *err);

#endif
