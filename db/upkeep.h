/* Keeping the store small and in order. */
#ifndef DB_UPKEEP_H
#define DB_UPKEEP_H

#include "db/runs.h"

/* Ages are in days, and tests count as exercises. 0 is no limit. */
typedef struct {
    double exercise_fields_days, actual_fields_days; /* since the run ended */
    double exercise_days, actual_days;               /* since the event was last revised */
    double size_mb;                                  /* of all but the meshes */
} db_retention;

typedef enum { PRUNED_NOTHING, PRUNED_FIELDS, PRUNED_EVENT } db_pruned;

/* Removes one run's fields or one whole event, if any is due. For size, the order is the fields of
 * exercises, the fields of actual events, exercises, and actual events, each from the oldest. Size
 * never takes the fields of the actual event that ran last, nor an actual event of the last day;
 * and no event goes while it has a run to finish. */
tsu_status db_prune_one(db *d, const db_retention *keep, double now_s, db_pruned *out,
                        tsu_error *err);

/* The first checksum after `after` of a mesh that no run refers to, or "". */
tsu_status db_mesh_find_unused(db *d, const char *after, char out[DB_CHECKSUM_SIZE],
                               tsu_error *err);
tsu_status db_mesh_remove(db *d, const char *checksum, tsu_error *err);

/* Gives a few megabytes back to the file system if much of the file is unused. */
tsu_status db_shrink(db *d, bool *shrunk, tsu_error *err);

/* Writes about as much as a small run would, in transactions of its own, to see that it works. */
tsu_status db_try_writing(db *d, tsu_error *err);

typedef struct {
    int64_t file_bytes, unused_bytes, mesh_bytes;
} db_size;

tsu_status db_measure(db *d, db_size *out, tsu_error *err);

/* The memory that SQLite holds, mostly as each connection's cache of at most 1 MB. */
int64_t db_memory_bytes(void);

#endif
