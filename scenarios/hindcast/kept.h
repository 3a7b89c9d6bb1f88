/* A hindcast's run on the disk: each record's result and trace, as this build lays them out. It is
 * a cache, so one that does not fit is passed over and made again. */
#ifndef SCENARIOS_HINDCAST_KEPT_H
#define SCENARIOS_HINDCAST_KEPT_H

#include "scenarios/hindcast/hindcast.h"

/* A digest of all that a run depends on. */
uint64_t kept_digest(const hindcast_bench *bench, const hindcast_event *e, const rupture *faults);

/* False, changing nothing, unless there is a whole run with this digest. */
bool kept_load(const hindcast_bench *bench, uint64_t digest, hindcast_event *e);
tsu_status kept_save(const hindcast_bench *bench, uint64_t digest, const hindcast_event *e,
                     tsu_error *err);

#endif
