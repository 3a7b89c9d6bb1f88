/* Which accounts are of one earthquake. Nothing here touches the store. */
#ifndef API_DESK_MATCH_H
#define API_DESK_MATCH_H

#include "api/desk/account.h"

#define MATCH_NO_GROUP SIZE_MAX

/* Two reports of one earthquake are never further apart than these. */
#define MATCH_WIDEST_S 150.0
#define MATCH_WIDEST_M 300e3

/* Gives each account its group, counted from 0; a deleted one has none. Accounts are joined by the
 * ids that they share, and then by time and distance, the nearest first, unless an agency has shown
 * that they are two earthquakes. */
tsu_status match_accounts(const fact *facts, size_t fact_count, account *accounts, size_t count,
                          size_t *group_count, tsu_error *err);

/* How far a report is from a hypocentre: 0 for the same time and place, and over 1 where two
 * agencies could not both mean one earthquake. */
double match_separation(const feed_report *r, const feed_origin *hypocentre);

/* Whether two reports in one message would be taken for one earthquake, although that their agency
 * lists both shows them to be two. */
bool match_needs_telling_apart(const feed_report *a, const feed_report *b);

#endif
