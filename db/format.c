/* The store's format. schema/N.sql, and then any schema/N-*.sql, lead from format N - 1 to N. Once
 * a format is released its files never change. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "db/connection.h"
#include "scenarios/embedded.h"

enum { FORMAT = 2, APPLICATION_ID = 0x54535544 /* "TSUD" */ };

extern const embedded_file db_schema_files[];

typedef struct {
    char text[200];
} answer;

/* The first column of the first row. */
static tsu_status ask(sqlite3 *handle, const char *question, answer *out, tsu_error *err)
{
    sqlite3_stmt *statement;
    int code = sqlite3_prepare_v2(handle, question, -1, &statement, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_step(statement);
    const char *text = code == SQLITE_ROW ? (const char *)sqlite3_column_text(statement, 0) : NULL;
    snprintf(out->text, sizeof out->text, "%s", text ? text : "");
    tsu_status status = db_explain(handle, code, err);
    sqlite3_finalize(statement);
    return status;
}

/* 0 for a store with nothing in it yet. */
static tsu_status read_format(sqlite3 *handle, long *format, tsu_error *err)
{
    answer application, version, tables;
    tsu_status status = ask(handle, "PRAGMA application_id", &application, err);
    if (status == TSU_OK)
        status = ask(handle, "PRAGMA user_version", &version, err);
    if (status == TSU_OK)
        status = ask(handle, "SELECT count(*) FROM sqlite_schema", &tables, err);
    if (status != TSU_OK)
        return status;
    *format = strtol(version.text, NULL, 10);
    bool ours = strtol(application.text, NULL, 10) == APPLICATION_ID && *format > 0;
    if (!ours && (*format != 0 || strcmp(tables.text, "0")))
        return tsu_fail(err, TSU_UNREADABLE,
                        "this database is not a tsunamid store; move it, or give another --state");
    if (*format > FORMAT)
        return tsu_fail(err, TSU_UNREADABLE,
                        "the store has format %ld, from a newer version of tsunamid, and this one "
                        "reads up to format %d; upgrade, or restore a backup made by this version",
                        *format, FORMAT);
    return TSU_OK;
}

static tsu_status check_pages(sqlite3 *handle, tsu_error *err)
{
    answer finding;
    tsu_status status = ask(handle, "PRAGMA quick_check(1)", &finding, err);
    if (status != TSU_OK || !strcmp(finding.text, "ok"))
        return status;
    const char *last_line = strrchr(finding.text, '\n');
    return tsu_fail(err, TSU_UNREADABLE,
                    "the store is damaged (%s); restore a backup, or move it aside to start afresh",
                    last_line ? last_line + 1 : finding.text);
}

static tsu_status run_schema_files(sqlite3 *handle, long format, char after_number, tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (const embedded_file *file = db_schema_files; file->name && status == TSU_OK; file++) {
        char *end;
        if (strtol(file->name, &end, 10) == format && *end == after_number)
            status = db_execute(handle, file->data, err);
    }
    return status;
}

/* One transaction, which closing the connection undoes if it has not been committed. */
static tsu_status migrate(sqlite3 *handle, long from, tsu_error *err)
{
    tsu_status status = db_execute(handle, "BEGIN IMMEDIATE", err);
    for (long format = from + 1; format <= FORMAT && status == TSU_OK; format++) {
        status = run_schema_files(handle, format, '.', err);
        if (status == TSU_OK)
            status = run_schema_files(handle, format, '-', err);
    }
    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT",
             APPLICATION_ID, FORMAT);
    return status == TSU_OK ? db_execute(handle, stamp, err) : status;
}

static bool has_bytes(const char *path, const char *suffix)
{
    char name[4096];
    struct stat facts;
    snprintf(name, sizeof name, "%s%s", path, suffix);
    return stat(name, &facts) == 0 && facts.st_size > 0;
}

/* Opens a store and checks it. Closing the handle will leave the files as they are. */
static tsu_status inspect(const char *path, int flags, sqlite3 **handle, long *format,
                          tsu_error *err)
{
    bool has_log = has_bytes(path, "-wal");
    if (has_log && !has_bytes(path, ""))
        return tsu_fail(err, TSU_UNREADABLE,
                        "the store is damaged (it is empty, but its -wal file is not); restore a "
                        "backup, or move both aside to start afresh");
    int code = sqlite3_open_v2(path, handle, flags, NULL);
    tsu_status status = db_explain(*handle, code, err);
    if (status != TSU_OK)
        return status;
    sqlite3_busy_timeout(*handle, 5000);
    sqlite3_db_config(*handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, (int)has_log, NULL);
    status = read_format(*handle, format, err);
    return status == TSU_OK ? check_pages(*handle, err) : status;
}

tsu_status db_check_file(const char *path, tsu_error *err)
{
    sqlite3 *handle = NULL;
    long format = 0;
    tsu_status status = inspect(path, SQLITE_OPEN_READONLY, &handle, &format, err);
    sqlite3_close(handle);
    if (status == TSU_OK && format == 0)
        return tsu_fail(err, TSU_UNREADABLE, "this is empty, not a tsunamid store");
    return status;
}

tsu_status db_prepare_file(const char *path, tsu_error *err)
{
    sqlite3 *handle = NULL;
    long format = 0;
    tsu_status status =
        inspect(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, &handle, &format, err);
    if (status == TSU_OK && format == 0)
        status =
            db_execute(handle, "PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL", err);
    if (status == TSU_OK)
        status = db_execute(handle, "PRAGMA journal_mode = WAL", err);
    if (status == TSU_OK && format < FORMAT)
        status = migrate(handle, format, err);
    sqlite3_close(handle);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    return status;
}
