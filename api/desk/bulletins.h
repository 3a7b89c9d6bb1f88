/* An event's bulletins are numbered as they are served. The number goes up whenever a level has
 * changed, and is never below the revision's. What was issued keeps its text. */
#ifndef API_DESK_BULLETINS_H
#define API_DESK_BULLETINS_H

#include "api/desk/standing.h"
#include "scenarios/text/file.h"

/* The bulletin of an event or, if `run` is not 0, the one that goes with that run. Makes its own
 * transactions. A NULL language is the centre's first. The caller frees out->data. */
tsu_status bulletins_serve(const desk *d, int64_t event_key, int64_t run, const char *language,
                           file_bytes *out, tsu_error *err);

/* These work inside the caller's transaction, which must be one that writes. */
tsu_status bulletins_write(const desk *d, const standing *s, file_bytes *out, tsu_error *err);
tsu_status bulletins_issue(const desk *d, standing *s, int64_t cap_key, tsu_error *err);

/* The text of one that was issued, and its CAP message. The caller frees out->data. */
tsu_status bulletins_issued_text(const desk *d, int64_t event_key, int number, const char *language,
                                 file_bytes *out, tsu_error *err);
tsu_status bulletins_issued_cap(const desk *d, int64_t event_key, int number, file_bytes *out,
                                tsu_error *err);

#endif
