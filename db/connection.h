/* The inside of a connection, for the files of this folder that need SQLite itself. */
#ifndef DB_CONNECTION_H
#define DB_CONNECTION_H

#include <sqlite3.h>

#include "db/db.h"

enum { DB_MAX_STATEMENTS = 160 };

struct db {
    db_pool *pool;
    db *next_idle;
    sqlite3 *handle;

    db_access access; /* of the open transaction; DB_READ if there is none */
    int64_t changes_at_begin;
    int log_pages;        /* in the write-ahead log after the last commit */
    bool disk_has_failed; /* in this transaction */

    struct {
        const char *text;
        sqlite3_stmt *compiled;
    } statements[DB_MAX_STATEMENTS];
    int statement_count;
};

/* Turns SQLite's code into a status, with the cause and the cure. */
tsu_status db_explain(sqlite3 *handle, int code, tsu_error *err);
bool db_is_disk_failure(int code);

/* Runs any number of statements without keeping them. */
tsu_status db_execute(sqlite3 *handle, const char *text, tsu_error *err);

/* Creates a folder if need be, and locks it until *out is closed or the process ends. */
tsu_status db_lock_folder(const char *folder, int *out, tsu_error *err);

/* Refuses a file that is not a sound store of a format that this release reads. */
tsu_status db_check_file(const char *path, tsu_error *err);

/* Creates the store at path or checks it, and brings it to the present format. */
tsu_status db_prepare_file(const char *path, tsu_error *err);

#endif
