/* The desk decides what an event is, what runs, and what the standing forecast is.
 *
 *     follow.h     agencies' reports come in, and become revisions of events
 *     intake.h     a revision is stored, and its runs are planned and queued
 *     observe.h    sea level comes in, and may correct an event's source
 *     standing.h   which runs speak for an event just now
 *     announce.h   who is told of it
 *     issue.h      the CAP alerts that have gone out, and bulletins.h the bulletins
 *     decide.h     what an officer decides, and board.h what that officer sees
 *
 * It keeps no state but the store. A route, the poller and a test each fill in this struct, and
 * call the same functions. */
#ifndef API_DESK_DESK_H
#define API_DESK_DESK_H

#include "api/desk/settings.h"
#include "db/events.h"

/* Everything is borrowed. One thread at a time. */
typedef struct {
    const desk_settings *settings;
    db *db;
    catalog *catalog;
    const char *author; /* for whom it acts */
    double now_s;       /* since 1970 */
} desk;

/* Clocks differ, but an actual earthquake cannot lie further ahead than this. */
#define DESK_CLOCK_SLACK_S 300.0

/* Whether an earthquake is recent enough for its waves to be still on their way. */
static inline bool desk_is_live(const desk *d, double origin_s)
{
    return d->now_s - origin_s <= 3600 * d->settings->thresholds.live_h;
}

#endif
