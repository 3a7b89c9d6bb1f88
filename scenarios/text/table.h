/* Tables as people and spreadsheets save them: split by commas, semicolons, tabs, bars or spaces,
 * perhaps quoted, with decimal points or commas, among titles, comments and empty rows. */
#ifndef SCENARIOS_TEXT_TABLE_H
#define SCENARIOS_TEXT_TABLE_H

#include "scenarios/text/text.h"

typedef struct table table;

/* Splits decoded text. The data starts at the first row that has a number and the table's usual
 * width; the header, if any, is the row of words above it. Caller owns *out. */
tsu_status table_parse(const char *text, table **out, tsu_error *err);

/* text_read, then table_parse. Messages name the path. */
tsu_status table_read(const char *path, table **out, tsu_error *err);
void table_destroy(table *t); /* accepts NULL */

size_t table_rows(const table *t); /* of data */
int table_columns(const table *t);
int table_line(const table *t, size_t row); /* in the file, from 1 */

/* A column's heading as written, or "". */
const char *table_heading(const table *t, int column);

/* What a row of units under the header says of a column, or "". */
const char *table_unit(const table *t, int column);

/* The column headed by the earliest of some names, such as "latitude lat", or -1. Case,
 * punctuation and a unit in brackets do not count: "depthkm" and "depth" find "Depth (km)". */
int table_find(const table *t, const char *names);

/* A cell, trimmed; "" where the row is short or the column is -1. */
const char *table_cell(const table *t, size_t row, int column);

/* A cell as a finite number. The message names the line, the column and the value. */
tsu_status table_number(const table *t, size_t row, int column, double *out, tsu_error *err);

#endif
