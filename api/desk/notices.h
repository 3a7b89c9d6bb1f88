/* The store's notices, each with the level of its run or its event. */
#ifndef API_DESK_NOTICES_H
#define API_DESK_NOTICES_H

#include "api/desk/desk.h"
#include "db/notices.h"

/* As db_notices_read, in transactions of its own. A notice gets its level when it is first read,
 * and keeps it, so that a client that reads it again sees the same. */
tsu_status notices_read(const desk *d, int64_t after, size_t limit, db_notice *out, size_t *count,
                        tsu_error *err);

#endif
