/* One feed: what to ask it next, and what to make of the answer. It does no waiting and no HTTP.
 * One thread at a time; `clock_s` is any clock that never goes back.
 *
 * A feed's list is read every interval, and each event in it that is large enough is watched for as
 * long as it is live: see watch.h. */
#ifndef DAEMON_POLL_FEED_H
#define DAEMON_POLL_FEED_H

#include "api/feeds/feed_report.h"
#include "api/routes/api.h"
#include "daemon/poll/fetch.h"
#include "daemon/poll/settings.h"

enum { FEED_MAX_WATCHES = 128, FEED_FAILURES_TO_BE_UNWELL = 3 };

typedef struct {
    int failures; /* of the list, in a row */
    tsu_error last_error;
    double answered_s, changed_s; /* by the clock; answered_s is NaN until it has */
    double generated_s;           /* the latest date that its list has borne, or 0 */
    uint64_t requests, list_failures, follow_failures, revisions, rejected;
} feed_health;

typedef struct {
    char id[REPORT_ID_SIZE];
    char detail_url[FETCH_URL_SIZE]; /* empty if the list names none */
    char model_url[REPORT_URL_SIZE]; /* as the detail last named it */
    bool model_is_due, deleted;
    fetch_validators validators;
    double origin_s;
    double listed_version_s, read_version_s;
    double due_s; /* by the clock */
    int failures;

    uint64_t listed_round; /* the last reading of the list that had it */
    enum { ASK_AS_LISTED, ASK_GEOJSON, ASK_SEISCOMP } dialect; /* for one without a detail */
    bool vague;                                                /* as the list last had it */
} feed_watch;

typedef struct {
    feed_config config;
    feed_health health;

    double list_due_s;
    size_t list_offset; /* events on this round's earlier pages */
    int page;
    uint64_t round; /* counts the readings of the whole list, from 1 */
    /* Of a list that fits one page, as it was last taken in. */
    fetch_validators validators;
    char validated_url[FETCH_URL_SIZE];
    int64_t digest;

    feed_watch watches[FEED_MAX_WATCHES];
    size_t watch_count;
    bool resumed; /* it has taken up the watches from before it started */

    fetch_request request; /* the one under way */
    feed_watch *asked;     /* whom it is for; NULL for the list */
} feed;

void feed_init(feed *f, const feed_config *config, double clock_s);

/* Seconds until a request is due. At 0, f->request is that request. */
double feed_next(feed *f, double clock_s);

/* Takes in the answer to f->request. This parses and stores, so keep it off the event loop. */
void feed_take(feed *f, api *a, const fetch_response *response, double clock_s);

/* Whether a feed can be relied on, and a sentence that says why. */
bool feed_is_well(const feed_config *config, const feed_health *health, double clock_s,
                  char *detail, size_t size);

#endif
