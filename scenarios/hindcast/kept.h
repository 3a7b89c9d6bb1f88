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

/* The same for its ensemble: bench->members heights for each record, NaN where it has no range. */
bool kept_load_members(const hindcast_bench *bench, uint64_t digest, const hindcast_event *e,
                       float *heights_m);
tsu_status kept_save_members(const hindcast_bench *bench, uint64_t digest, const hindcast_event *e,
                             const float *heights_m, tsu_error *err);

#endif
