/* An event's log, and its report for the review afterwards. These run inside the caller's
 * transaction, and the caller owns *out. */
#ifndef API_DESK_REVIEW_H
#define API_DESK_REVIEW_H

#include "api/desk/desk.h"
#include "scenarios/text/file.h"

tsu_status review_log_json(const desk *d, int64_t event_key, json_t **out, tsu_error *err);

/* Plain text: the event, its log, its threatened places, and every bulletin that was issued. */
tsu_status review_report(const desk *d, int64_t event_key, file_bytes *out, tsu_error *err);

#endif
