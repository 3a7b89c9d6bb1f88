/* The CAP messages that go out. Each is stored when it is first asked for, and never changes.
 *
 *     a standing run      the event's last message; or an Update, once a level or an urgency has
 * changed a superseded run    its last message a run called off    the event's one Cancel
 *
 * An event has one chain, however many regions it runs on. An Update or a Cancel refers to every
 * message in force. */
#ifndef API_DESK_ISSUE_H
#define API_DESK_ISSUE_H

#include "api/desk/desk.h"
#include "scenarios/text/file.h"

/* Makes its own transactions. If the store cannot be written, a warning goes out all the same. The
 * caller frees out->data. */
tsu_status issue_cap(const desk *d, int64_t run, file_bytes *out, tsu_error *err);

/* Stores a new message as issued, inside the caller's transaction. */
tsu_status issue_cap_by_officer(const desk *d, int64_t run, int64_t *key, tsu_error *err);

#endif
