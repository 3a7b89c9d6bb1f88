/* The CAP messages that go out. Each is stored when it is first asked for, and never changes.
 *
 *     a standing run      its last message; or an Update, once a level or an urgency has changed
 *     a superseded run    its last message
 *     a run called off    the event's one Cancel
 *
 * An Update refers to every message in force on its region, and on those that the event has left. A
 * Cancel refers to all. */
#ifndef API_DESK_ISSUE_H
#define API_DESK_ISSUE_H

#include "api/desk/desk.h"
#include "scenarios/text/file.h"

/* Makes its own transactions. If the store cannot be written, a warning goes out all the same. The
 * caller frees out->data. */
tsu_status issue_cap(const desk *d, int64_t run, file_bytes *out, tsu_error *err);

#endif
