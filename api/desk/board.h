/* What stands, as the officer on duty sees it. These run inside the caller's transaction. */
#ifndef API_DESK_BOARD_H
#define API_DESK_BOARD_H

#include "api/desk/standing.h"
#include "db/decisions.h"

/* An event's standing, and the last message that was issued for it. */
typedef struct {
    standing standing;
    db_bulletin issued;
} board_entry;

/* Whatever the outcome, close *out. */
tsu_status board_open(const desk *d, int64_t event_key, unsigned parts, board_entry *out,
                      tsu_error *err);
void board_close(board_entry *e);

/* Calls `visit` for each event that is not clear, called off, ended or expired. False
 * from it is a lack of memory. */
tsu_status board_each_in_force(const desk *d, bool (*visit)(void *context, const board_entry *),
                               void *context, tsu_error *err);

/* NULL when out of memory. */
json_t *board_json(const board_entry *e, bool with_places);

#endif
