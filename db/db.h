/* The store: one SQLite file in the state folder, and a pool of connections to it.
 *
 * Any thread may use the pool; a connection belongs to one thread from acquire to release. Readers
 * never wait. Writers take turns, so keep their transactions short. The functions of the other
 * headers here run inside the caller's transaction. Times are seconds since 1970. */
#ifndef DB_DB_H
#define DB_DB_H

#include <stdbool.h>
#include <stdint.h>

#include "solver/status.h"

#define DB_FILE_NAME "tsunamid.db"

typedef struct db_pool db_pool;
typedef struct db db;

/* Creates the folder and the store if need be, and brings an older format up to date. Refuses,
 * changing nothing, a store that is damaged, from a later release, or in use. Caller owns *out. */
tsu_status db_pool_open(const char *folder, db_pool **out, tsu_error *err);
void db_pool_close(db_pool *pool); /* accepts NULL; every connection must have been released */

/* Calls `notify` after each commit that changed something, on the thread that made it. */
void db_pool_watch(db_pool *pool, void (*notify)(void *context), void *context);

/* Rises with each such commit, and is 0 while one is under way. What was read after it took its
 * present value is still true. */
uint64_t db_pool_generation(db_pool *pool);

/* False, with the reason, from a write that failed until one succeeds. */
bool db_pool_writable(db_pool *pool, tsu_error *why);

/* The space left on the store's disk. */
uint64_t db_pool_room_bytes(db_pool *pool);

tsu_status db_acquire(db_pool *pool, db **out, tsu_error *err);
void db_release(db *d); /* accepts NULL; rolls back an open transaction */

typedef enum {
    DB_READ,         /* everything read agrees */
    DB_WRITE,        /* on the disk before db_end returns */
    DB_WRITE_RELAXED /* survives a crash, but a power cut may undo it: for what can be redone */
} db_access;

tsu_status db_begin(db *d, db_access access, tsu_error *err);

/* Commits if status is TSU_OK and otherwise rolls back. Returns the first failure. */
tsu_status db_end(db *d, tsu_status status, tsu_error *err);

double db_now_s(void);

#endif
