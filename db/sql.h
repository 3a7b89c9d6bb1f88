/* Statements, for the files of this folder alone. The first failure is kept until sql_end:
 *
 *     sql_query q = sql_start(d, "SELECT id FROM runs WHERE region = ?", sql_text(name));
 *     while (sql_row(&q))
 *         use(sql_get_int(&q, 0));
 *     return sql_end(&q, err);
 *
 * A statement's text must be a literal, since it is compiled once and found again by its address.
 * Values are borrowed until sql_end. */
#ifndef DB_SQL_H
#define DB_SQL_H

#include <jansson.h>
#include <stddef.h>

#include "db/db.h"

typedef struct {
    enum { SQL_END, SQL_INT, SQL_REAL, SQL_TEXT, SQL_BLOB } type;
    int64_t integer;
    double real;
    const void *data;
    size_t size;
} sql_value;

#define SQL_NO_VALUES ((sql_value){.type = SQL_END})

static inline sql_value sql_int(int64_t value)
{
    return (sql_value){.type = SQL_INT, .integer = value};
}

static inline sql_value sql_real(double value) /* NaN is NULL */
{
    return (sql_value){.type = SQL_REAL, .real = value};
}

static inline sql_value sql_text(const char *text) /* NULL is NULL */
{
    return (sql_value){.type = SQL_TEXT, .data = text};
}

static inline sql_value sql_blob(const void *data, size_t size) /* NULL is NULL */
{
    return (sql_value){.type = SQL_BLOB, .data = data, .size = size};
}

typedef struct {
    db *db;
    struct sqlite3_stmt *statement;
    int code; /* SQLite's */
} sql_query;

sql_query sql_start_with(db *d, const char *text, const sql_value *values);
#define sql_start(d, text, ...) sql_start_with(d, text, (sql_value[]){__VA_ARGS__, SQL_NO_VALUES})

/* Moves to the next row. False after the last, and after a failure. */
bool sql_row(sql_query *q);

/* Every sql_start needs its sql_end. */
tsu_status sql_end(sql_query *q, tsu_error *err);

/* These fail a query for a reason that its reader has found. */
void sql_lack_memory(sql_query *q);
void sql_find_damage(sql_query *q);

/* Runs a statement to its end. */
tsu_status sql_run_with(db *d, tsu_error *err, const char *text, const sql_value *values);
#define sql_run(d, err, text, ...)                                                                 \
    sql_run_with(d, err, text, (sql_value[]){__VA_ARGS__, SQL_NO_VALUES})

int64_t sql_inserted_key(db *d);
int64_t sql_changed_rows(db *d);

/* Columns count from 0. NULL reads as 0, NaN, "" and an empty blob. Text and blobs last until the
 * next sql_row. */
int64_t sql_get_int(sql_query *q, int column);
double sql_get_real(sql_query *q, int column);
const char *sql_get_text(sql_query *q, int column);
const void *sql_get_blob(sql_query *q, int column, size_t *size);
void sql_copy_text(sql_query *q, int column, char *to, size_t size);

/* A column's text as JSON, which the caller owns. If it is NULL, the query fails. */
json_t *sql_get_json(sql_query *q, int column);

/* The place of a column's text among some names, which may include NULL. Any other text fails
 * the query as damage. */
int sql_get_choice(sql_query *q, int column, const char *const *names, int count);

/* A copy of a text or blob, with a zero byte after it, for the caller to free. size may be NULL.
 * Without memory this is NULL, and the query fails. */
char *sql_dup(sql_query *q, int column, size_t *size);

#endif
