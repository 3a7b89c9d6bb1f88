#include "db/sql.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "db/connection.h"

bool db_is_disk_failure(int code)
{
    return code == SQLITE_FULL || code == SQLITE_IOERR || code == SQLITE_READONLY ||
           code == SQLITE_CANTOPEN;
}

tsu_status db_explain(sqlite3 *handle, int code, tsu_error *err)
{
    const char *cause =
        handle && sqlite3_errcode(handle) == code ? sqlite3_errmsg(handle) : sqlite3_errstr(code);
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return TSU_OK;
    if (code == SQLITE_NOMEM)
        return tsu_no_memory(err);
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        return tsu_fail(err, TSU_IO,
                        "the store is damaged (%s); restore a backup, or move it aside to start "
                        "afresh",
                        cause);
    if (db_is_disk_failure(code))
        return tsu_fail(err, TSU_IO,
                        "the store cannot be written (%s); make room on the state folder's disk, "
                        "and check its permissions",
                        cause);
    if (code == SQLITE_BUSY)
        return tsu_fail(err, TSU_IO,
                        "another program has locked the store; close it and try again");
    return tsu_fail(err, TSU_IO, "the store failed: %s", cause);
}

tsu_status db_execute(sqlite3 *handle, const char *text, tsu_error *err)
{
    return db_explain(handle, sqlite3_exec(handle, text, NULL, NULL, NULL), err);
}

static int compile(db *d, const char *text, sqlite3_stmt **out)
{
    for (int i = 0; i < d->statement_count; i++)
        if (d->statements[i].text == text && !sqlite3_stmt_busy(d->statements[i].compiled)) {
            *out = d->statements[i].compiled;
            return SQLITE_OK;
        }
    assert(d->statement_count < DB_MAX_STATEMENTS);
    int code = sqlite3_prepare_v3(d->handle, text, -1, SQLITE_PREPARE_PERSISTENT, out, NULL);
    if (code == SQLITE_OK) {
        d->statements[d->statement_count].text = text;
        d->statements[d->statement_count++].compiled = *out;
    }
    return code;
}

static int bind_value(sqlite3_stmt *statement, int place, const sql_value *value)
{
    if (value->type == SQL_INT)
        return sqlite3_bind_int64(statement, place, value->integer);
    if (value->type == SQL_REAL)
        return sqlite3_bind_double(statement, place, value->real); /* which makes NaN a NULL */
    if (value->type == SQL_TEXT)
        return sqlite3_bind_text(statement, place, value->data, -1, SQLITE_STATIC);
    return sqlite3_bind_blob64(statement, place, value->data, value->size, SQLITE_STATIC);
}

sql_query sql_start_with(db *d, const char *text, const sql_value *values)
{
    sql_query q = {.db = d};
    /* After some failures SQLite rolls back by itself. What follows must not then commit alone. */
    bool abandoned = d->access != DB_READ && sqlite3_get_autocommit(d->handle);
    q.code = abandoned ? SQLITE_ABORT : compile(d, text, &q.statement);
    for (int i = 0; q.code == SQLITE_OK && values[i].type != SQL_END; i++)
        q.code = bind_value(q.statement, i + 1, &values[i]);
    return q;
}

bool sql_row(sql_query *q)
{
    if (q->code == SQLITE_OK || q->code == SQLITE_ROW)
        q->code = sqlite3_step(q->statement);
    return q->code == SQLITE_ROW;
}

tsu_status sql_end(sql_query *q, tsu_error *err)
{
    tsu_status status = db_explain(q->db->handle, q->code, err);
    q->db->disk_has_failed |= db_is_disk_failure(q->code);
    if (q->statement) {
        sqlite3_reset(q->statement);
        sqlite3_clear_bindings(q->statement);
    }
    return status;
}

tsu_status sql_run_with(db *d, tsu_error *err, const char *text, const sql_value *values)
{
    sql_query q = sql_start_with(d, text, values);
    while (sql_row(&q))
        continue;
    return sql_end(&q, err);
}

void sql_lack_memory(sql_query *q)
{
    q->code = SQLITE_NOMEM;
}

void sql_find_damage(sql_query *q)
{
    q->code = SQLITE_CORRUPT;
}

int64_t sql_inserted_key(db *d)
{
    return sqlite3_last_insert_rowid(d->handle);
}

int64_t sql_changed_rows(db *d)
{
    return sqlite3_changes64(d->handle);
}

int64_t sql_get_int(sql_query *q, int column)
{
    return sqlite3_column_int64(q->statement, column);
}

double sql_get_real(sql_query *q, int column)
{
    bool absent = sqlite3_column_type(q->statement, column) == SQLITE_NULL;
    return absent ? NAN : sqlite3_column_double(q->statement, column);
}

const char *sql_get_text(sql_query *q, int column)
{
    const unsigned char *text = sqlite3_column_text(q->statement, column);
    if (!text && sqlite3_errcode(q->db->handle) == SQLITE_NOMEM)
        sql_lack_memory(q);
    return text ? (const char *)text : "";
}

const void *sql_get_blob(sql_query *q, int column, size_t *size)
{
    const void *data = sqlite3_column_blob(q->statement, column);
    if (!data && sqlite3_errcode(q->db->handle) == SQLITE_NOMEM)
        sql_lack_memory(q);
    *size = data ? (size_t)sqlite3_column_bytes(q->statement, column) : 0;
    return data ? data : "";
}

void sql_copy_text(sql_query *q, int column, char *to, size_t size)
{
    const char *text = sql_get_text(q, column);
    size_t length = strnlen(text, size - 1);
    memcpy(to, text, length);
    to[length] = '\0';
}

int sql_get_choice(sql_query *q, int column, const char *const *names, int count)
{
    const char *text = sql_get_text(q, column);
    for (int i = 0; i < count; i++)
        if (!strcmp(text, names[i] ? names[i] : ""))
            return i;
    sql_find_damage(q);
    return 0;
}

char *sql_dup(sql_query *q, int column, size_t *size)
{
    size_t length;
    const void *data = sql_get_blob(q, column, &length);
    char *copy = malloc(length + 1);
    if (size)
        *size = length;
    if (!copy) {
        sql_lack_memory(q);
        return NULL;
    }
    memcpy(copy, data, length);
    copy[length] = '\0';
    return copy;
}

json_t *sql_get_json(sql_query *q, int column)
{
    json_error_t why;
    json_t *json = json_loads(sql_get_text(q, column), 0, &why);
    /* Jansson reports some failed allocations with no text at all. */
    if (!json && (!why.text[0] || json_error_code(&why) == json_error_out_of_memory))
        sql_lack_memory(q);
    else if (!json)
        sql_find_damage(q);
    return json;
}
