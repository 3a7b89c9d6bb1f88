/* How a report changes an event. Nothing here touches the store. */
#ifndef API_FEEDS_MERGE_H
#define API_FEEDS_MERGE_H

#include "api/feeds/finite_fault.h"
#include "db/feeds.h"

/* An account in which the agency has said nothing yet. */
db_account merge_new_account(void);

/* An agency's account after its next report. What the report leaves out is kept. */
db_account merge_account(const db_account *before, const feed_report *r);

/* Whether two accounts give the same origin, magnitude and kind. */
bool merge_accounts_agree(const db_account *a, const db_account *b);

/* Whether an account that does not lead should take over from the one that does, whose version is
 * leader_version_s: if its kind of magnitude is better, or as good and it is no older. */
bool merge_takes_lead(const event *e, double leader_version_s, const db_account *challenger);

/* Gives an event what differs between two states of its leading account, so that an operator's
 * correction stands until the agency changes that value. Drops a mechanism or a slip model that
 * the change contradicts, and says so in a note. */
tsu_status merge_origin(event *e, const db_account *before, const db_account *after,
                        tsu_error *err);

/* Gives an event a report's mechanism and centroid. */
void merge_mechanism(event *e, const feed_report *r);

/* Replaces the notes that earlier reports left with this one's. */
tsu_status merge_notes(event *e, const feed_report *r, tsu_error *err);

/* Makes a slip model the event's source, taking its faults. Refuses one that lies elsewhere. */
tsu_status merge_finite_fault(event *e, finite_fault *model, tsu_error *err);

/* Drops an event's faults or uplift, and their notes. */
void merge_forget_source(event *e);

/* Digests for telling repeats; never 0. */
int64_t merge_digest_bytes(const void *data, size_t size);
int64_t merge_digest_report(const feed_report *r);

#endif
