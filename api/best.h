/* The run that best answers for an event just now. */
#ifndef API_BEST_H
#define API_BEST_H

#include "api/http.h"

/* That is the run of its newest revision, once it is complete. Until then, or if that run has
 * failed, it is the last complete run of an earlier revision, and failing that the run as far as it
 * has come. A NULL region stands for the nearest. An event with no forecast in force, such as one
 * that has been withdrawn, is TSU_NOT_FOUND with the reason. */
tsu_status best_run(struct db *d, const char *event_id, const char *region_name, int64_t *out,
                    tsu_error *err);

#endif
