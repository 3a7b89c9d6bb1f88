/* Delimited text cut into rows and cells, by RFC 4180's rules of quoting. table.h gives them
 * their meaning. */
#ifndef SCENARIOS_TEXT_RECORDS_H
#define SCENARIOS_TEXT_RECORDS_H

#include "scenarios/text/text.h"

typedef struct {
    size_t first; /* index of its first cell */
    int width;    /* up to its last cell that is not empty */
    int line;
    bool comment; /* began with '#', '%' or "//", which is dropped */
} record;

/* Rows that are not empty. */
typedef struct {
    char *text;
    char **cells;
    record *rows;
    size_t cell_count, row_count;
    size_t cell_capacity, row_capacity;
} records;

/* Splits the first `size` bytes of text. The delimiter ' ' stands for any run of blanks. The
 * caller frees *out, on failure too. */
tsu_status records_split(const char *text, size_t size, char delimiter, records *out,
                         tsu_error *err);
void records_free(records *r);

static inline const char *records_cell(const records *r, const record *row, int column)
{
    return column >= 0 && column < row->width ? r->cells[row->first + (size_t)column] : "";
}

#endif
