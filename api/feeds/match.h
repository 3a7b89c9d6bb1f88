/* Finds the stored event that a report is about. */
#ifndef API_FEEDS_MATCH_H
#define API_FEEDS_MATCH_H

#include "api/feeds/feed_report.h"
#include "db/feeds.h"

typedef struct {
    db_account account; /* the newest that shares an id with the report; else its key is 0 */
    /* Stored events, oldest first. Several mean that the report shows them to be one. */
    int64_t events[REPORT_MAX_IDS];
    size_t event_count;
} match;

/* What else is known when a report is matched. */
typedef struct {
    bool live;               /* such a report is never taken for an exercise's */
    const int64_t *siblings; /* the events of the earlier reports in its message */
    size_t sibling_count;
} match_context;

/* By any shared id, else by time and distance. If the report's id is a bare number that another
 * agency has used for another earthquake, its agency's name is put before it. */
tsu_status match_find(db *d, feed_report *r, const match_context *context, match *out,
                      tsu_error *err);

#endif
