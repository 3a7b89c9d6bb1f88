#include "db/db.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#include "db/connection.h"

enum {
    BUSY_TIMEOUT_MS = 5000,   /* only another program, such as the sqlite3 shell, makes us wait */
    LOG_PAGES_TO_FOLD = 1000, /* into the main file */
    LOG_PAGES_AT_MOST = 6000,
};

struct db_pool {
    char *path;
    int folder; /* held open for its lock, which the kernel drops however we end */

    pthread_mutex_t writer; /* held from begin to end, so writers queue rather than poll */
    _Atomic uint64_t generation;
    uint64_t commits;
    void (*notify)(void *context);
    void *notify_context;

    pthread_mutex_t lock; /* guards the rest */
    db *idle;
    bool write_has_failed;
    tsu_error write_failure;
};

double db_now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    long milliseconds = now.tv_nsec / 1000000;
    return (double)now.tv_sec + (double)milliseconds / 1000;
}

tsu_status db_pool_open(const char *folder, db_pool **out, tsu_error *err)
{
    *out = NULL;
    db_pool *pool = malloc(sizeof *pool);
    if (!pool)
        return tsu_no_memory(err);
    *pool = (db_pool){.folder = -1,
                      .writer = PTHREAD_MUTEX_INITIALIZER,
                      .generation = 1,
                      .commits = 1,
                      .lock = PTHREAD_MUTEX_INITIALIZER};
    if (asprintf(&pool->path, "%s/" DB_FILE_NAME, folder) < 0)
        pool->path = NULL;
    tsu_status status =
        pool->path ? db_lock_folder(folder, &pool->folder, err) : tsu_no_memory(err);
    if (status == TSU_OK)
        status = db_prepare_file(pool->path, err);
    if (status == TSU_OK)
        *out = pool;
    else
        db_pool_close(pool);
    return status;
}

static void disconnect(db *d)
{
    for (int i = 0; i < d->statement_count; i++)
        sqlite3_finalize(d->statements[i].compiled);
    sqlite3_close(d->handle);
    free(d);
}

void db_pool_close(db_pool *pool)
{
    if (!pool)
        return;
    while (pool->idle) {
        db *d = pool->idle;
        pool->idle = d->next_idle;
        disconnect(d);
    }
    if (pool->folder >= 0)
        close(pool->folder);
    free(pool->path);
    free(pool);
}

void db_pool_watch(db_pool *pool, void (*notify)(void *context), void *context)
{
    pthread_mutex_lock(&pool->writer);
    pool->notify = notify;
    pool->notify_context = context;
    pthread_mutex_unlock(&pool->writer);
}

uint64_t db_pool_generation(db_pool *pool)
{
    return pool->generation;
}

bool db_pool_writable(db_pool *pool, tsu_error *why)
{
    pthread_mutex_lock(&pool->lock);
    bool writable = !pool->write_has_failed;
    if (!writable)
        tsu_error_set(why, "%s", pool->write_failure.message);
    pthread_mutex_unlock(&pool->lock);
    return writable;
}

uint64_t db_pool_room_bytes(db_pool *pool)
{
    struct statvfs disk;
    return fstatvfs(pool->folder, &disk) ? 0 : (uint64_t)disk.f_bavail * disk.f_frsize;
}

static int note_log_size(void *context, sqlite3 *handle, const char *name, int pages)
{
    (void)handle;
    (void)name;
    ((db *)context)->log_pages = pages;
    return SQLITE_OK;
}

static tsu_status open_connection(db_pool *pool, db **out, tsu_error *err)
{
    db *d = calloc(1, sizeof *d);
    if (!d)
        return tsu_no_memory(err);
    d->pool = pool;
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX;
    int code = sqlite3_open_v2(pool->path, &d->handle, flags, NULL);
    tsu_status status = db_explain(d->handle, code, err);
    if (status == TSU_OK) {
        sqlite3_busy_timeout(d->handle, BUSY_TIMEOUT_MS);
        sqlite3_wal_hook(d->handle, note_log_size, d);
        status = db_execute(d->handle,
                            "PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY;"
                            "PRAGMA secure_delete = OFF; PRAGMA cache_size = -1024;"
                            "PRAGMA journal_size_limit = 33554432",
                            err);
    }
    if (status == TSU_OK)
        *out = d;
    else
        disconnect(d);
    return status;
}

tsu_status db_acquire(db_pool *pool, db **out, tsu_error *err)
{
    pthread_mutex_lock(&pool->lock);
    *out = pool->idle;
    if (*out)
        pool->idle = (*out)->next_idle;
    pthread_mutex_unlock(&pool->lock);
    return *out ? TSU_OK : open_connection(pool, out, err);
}

void db_release(db *d)
{
    if (!d)
        return;
    db_end(d, TSU_CONFLICT, NULL);
    db_pool *pool = d->pool;
    pthread_mutex_lock(&pool->lock);
    d->next_idle = pool->idle;
    pool->idle = d;
    pthread_mutex_unlock(&pool->lock);
}

tsu_status db_begin(db *d, db_access access, tsu_error *err)
{
    if (access == DB_READ)
        return db_execute(d->handle, "BEGIN", err);
    pthread_mutex_lock(&d->pool->writer);
    d->access = access;
    d->changes_at_begin = sqlite3_total_changes64(d->handle);
    d->disk_has_failed = false;
    d->log_pages = 0;
    tsu_status status =
        db_execute(d->handle,
                   access == DB_WRITE ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                                      : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE",
                   err);
    return status == TSU_OK ? TSU_OK : db_end(d, status, err);
}

static void note_health(db_pool *pool, bool failed, const tsu_error *why)
{
    pthread_mutex_lock(&pool->lock);
    pool->write_has_failed = failed;
    if (failed)
        tsu_error_set(&pool->write_failure, "%s", why ? why->message : "a write has failed");
    pthread_mutex_unlock(&pool->lock);
}

static tsu_status commit_changes(db *d, tsu_error *err)
{
    db_pool *pool = d->pool;
    pool->generation = 0;
    int code = sqlite3_exec(d->handle, "COMMIT", NULL, NULL, NULL);
    pool->generation = ++pool->commits;
    d->disk_has_failed = db_is_disk_failure(code);
    if (code != SQLITE_OK)
        return db_explain(d->handle, code, err);
    note_health(pool, false, NULL);
    if (pool->notify)
        pool->notify(pool->notify_context);
    return TSU_OK;
}

static void fold_log(db *d)
{
    /* A failure loses nothing: the log stays, and the next commit tries again. */
    sqlite3_wal_checkpoint_v2(d->handle, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
}

/* Folding the log takes two syncs. A submission waits for that only if the log has grown long. It
 * is done within the writer's turn: up to SQLite 3.51.2, a checkpoint that meets another
 * connection's commit can lose commits (sqlite.org/wal.html, "The WAL-Reset Bug"). */
static void end_turn(db *d)
{
    bool pressing = d->log_pages >= LOG_PAGES_AT_MOST || d->disk_has_failed;
    bool due = d->log_pages >= LOG_PAGES_TO_FOLD && d->access == DB_WRITE_RELAXED;
    d->access = DB_READ;
    if (pressing || due)
        fold_log(d);
    pthread_mutex_unlock(&d->pool->writer);
}

tsu_status db_end(db *d, tsu_status status, tsu_error *err)
{
    bool writing = d->access != DB_READ;
    if (writing && status == TSU_OK && sqlite3_total_changes64(d->handle) != d->changes_at_begin)
        status = commit_changes(d, err);
    if (!sqlite3_get_autocommit(d->handle))
        sqlite3_exec(d->handle, "ROLLBACK", NULL, NULL, NULL);
    if (writing && d->disk_has_failed)
        note_health(d->pool, true, err);
    if (writing)
        end_turn(d);
    return status;
}
