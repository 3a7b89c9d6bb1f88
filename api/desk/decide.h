/* An officer's decisions. Each runs inside the caller's transaction, and goes into the event's log
 * with the level that stood. */
#ifndef API_DESK_DECIDE_H
#define API_DESK_DECIDE_H

#include "api/desk/desk.h"
#include "db/decisions.h"

enum { DECIDE_LONGEST_REASON = 300 };

/* What is not given is NULL or 0. */
typedef struct {
    db_action action;
    const char *reason;
    int revision;             /* that the officer saw; another is TSU_CONFLICT */
    const char *area, *level; /* to set a level; with no level, the forecast's stands again */
    bool accept;              /* to issue the proposed levels, though they are lower */
    bool may_issue;           /* the author has that right */
} decision;

/* *forbidden is whether a failure was for want of that right. */
tsu_status decide(const desk *d, int64_t event_key, const decision *x, bool *forbidden,
                  tsu_error *err);

#endif
