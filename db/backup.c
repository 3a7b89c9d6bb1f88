#include "db/backup.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "db/connection.h"

typedef struct {
    char text[PATH_MAX];
} file_name;

static file_name joined(const char *start, const char *end)
{
    file_name name;
    if (snprintf(name.text, sizeof name.text, "%s%s", start, end) >= (int)sizeof name.text)
        name.text[0] = '\0'; /* which no file has, where one cut short might be another's */
    return name;
}

/* One step, and so one read transaction, which in WAL mode holds up no writer. */
static tsu_status copy_pages(sqlite3 *from, const char *path, tsu_error *err)
{
    sqlite3 *to;
    int code = sqlite3_open_v2(path, &to, SQLITE_OPEN_READWRITE, NULL);
    sqlite3_backup *backup =
        code == SQLITE_OK ? sqlite3_backup_init(to, "main", from, "main") : NULL;
    if (backup)
        code = sqlite3_backup_step(backup, -1);
    else if (code == SQLITE_OK)
        code = sqlite3_errcode(to);
    sqlite3_backup_finish(backup);
    if (code == SQLITE_DONE) /* so that reading the copy needs no files beside it */
        code = sqlite3_exec(to, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
    sqlite3_close(to);
    if (db_is_disk_failure(code))
        return tsu_fail(err, TSU_IO, "cannot write the copy (%s); make room on its disk",
                        sqlite3_errstr(code));
    return db_explain(NULL, code, err);
}

static void sync_folder_of(file_name path)
{
    int folder = open(dirname(path.text), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

static tsu_status copy_store(const char *source, const char *path, tsu_error *err)
{
    if (access(source, R_OK))
        return tsu_fail(err, TSU_NOT_FOUND, "cannot read %s: %s", source, strerror(errno));
    file_name partial = joined(path, ".partial-XXXXXX");
    int made = mkostemp(partial.text, O_CLOEXEC);
    if (made < 0)
        return tsu_fail(err, TSU_IO, "cannot write %s: %s", path, strerror(errno));
    close(made);

    sqlite3 *from;
    int code = sqlite3_open_v2(source, &from, SQLITE_OPEN_READONLY, NULL);
    sqlite3_busy_timeout(from, 5000);
    tsu_status status = code ? db_explain(from, code, err) : copy_pages(from, partial.text, err);
    sqlite3_close(from);
    if (status == TSU_OK)
        status = db_check_file(partial.text, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", source);
    else if (rename(partial.text, path))
        status = tsu_fail(err, TSU_IO, "cannot write %s: %s", path, strerror(errno));
    unlink(partial.text);
    sync_folder_of(partial);
    return status;
}

static bool same_file(const char *one, const char *other)
{
    struct stat a, b;
    return !stat(one, &a) && !stat(other, &b) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

tsu_status db_backup(const char *folder, const char *path, tsu_error *err)
{
    file_name store = joined(folder, "/" DB_FILE_NAME);
    if (same_file(store.text, path) || same_file(joined(store.text, "-wal").text, path) ||
        access(joined(path, "-wal").text, F_OK) == 0)
        return tsu_fail(err, TSU_INVALID, "%s is a store in use; give the backup another name",
                        path);
    struct stat facts;
    if (!stat(path, &facts) && !S_ISREG(facts.st_mode))
        return tsu_fail(err, TSU_INVALID, "%s is not a plain file; give the backup a file's name",
                        path);
    return copy_store(store.text, path, err);
}

/* The store is given to the folder's owner, so that root can restore for the daemon's user. */
static tsu_status restore_into(const char *path, const char *folder, int lock, tsu_error *err)
{
    file_name store = joined(folder, "/" DB_FILE_NAME);
    if (access(store.text, F_OK) == 0 || access(joined(store.text, "-wal").text, F_OK) == 0)
        return tsu_fail(err, TSU_CONFLICT,
                        "%s has a store already; move every " DB_FILE_NAME "* out of it first",
                        folder);
    tsu_status status = copy_store(path, store.text, err);
    struct stat owner;
    if (status == TSU_OK && geteuid() == 0 &&
        (fstat(lock, &owner) || chown(store.text, owner.st_uid, owner.st_gid)))
        return tsu_fail(err, TSU_IO, "cannot give %s to the owner of its folder: %s", store.text,
                        strerror(errno));
    return status;
}

tsu_status db_restore(const char *path, const char *folder, tsu_error *err)
{
    int lock;
    tsu_status status = db_lock_folder(folder, &lock, err);
    if (status != TSU_OK)
        return status;
    status = restore_into(path, folder, lock, err);
    close(lock);
    return status;
}
