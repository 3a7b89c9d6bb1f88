/* A report as the store keeps it. Facts are only ever added; events are derived from them. */
#ifndef API_DESK_FACT_H
#define API_DESK_FACT_H

#include "api/desk/delivery.h"
#include "api/feeds/feed_report.h"
#include "db/reports.h"

enum { FACT_MAX_BESIDE = 4 };

typedef struct {
    db_report row;
    feed_report said;
    /* Other earthquakes, as near as duplicates would be, that its agency listed along with it. */
    char beside[FACT_MAX_BESIDE][REPORT_ID_SIZE];
    size_t beside_count;
    bool ordered_by_arrival; /* it had no dates, or was a server's present view */
    bool witnessed;          /* the latter: what it changed had changed just then */

    size_t account; /* set by accounts_gather */
} fact;

static inline const char *fact_name(const fact *f)
{
    return f->said.ids[0];
}

/* Stores f->said and f->beside, and fills in the rest, unless it is a repeat. */
tsu_status fact_record(const delivery *d, fact *f, bool *is_news, tsu_error *err);

tsu_status fact_read(db *store, const db_report *row, fact *out, tsu_error *err);

/* The stored form of a report. NULL without memory. */
json_t *fact_report_json(const feed_report *r, bool with_dates);
feed_report fact_report_from_json(const json_t *json);

#endif
