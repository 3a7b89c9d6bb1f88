#include "scenarios/text/records.h"

#include <stdlib.h>
#include <string.h>

#include "scenarios/text/array.h"

typedef struct {
    char *at;
    int line;
    char delimiter;
} cursor;

static bool is_blank(const cursor *c, char ch)
{
    return ch == ' ' || (ch == '\t' && c->delimiter != '\t');
}

static void skip_blanks(cursor *c)
{
    while (is_blank(c, *c->at))
        c->at++;
}

static bool ends_cell(const cursor *c)
{
    return !*c->at || *c->at == '\n' || *c->at == c->delimiter ||
           (c->delimiter == ' ' && *c->at == '\t');
}

/* Copies what stands between quotes to `to`. Returns the copy's end, or NULL if they never close.
 */
static char *unquote(cursor *c, char *to)
{
    for (c->at++; *c->at; c->at++) {
        if (*c->at == '"' && *++c->at != '"')
            return to;
        c->line += *c->at == '\n';
        *to++ = *c->at;
    }
    return NULL;
}

/* Ends the cell in place and says whether its row goes on. NULL if a quote never closes. */
static char *next_cell(cursor *c, bool quoting, bool *more)
{
    skip_blanks(c);
    if (quoting && c->at[0] == '=' && c->at[1] == '"') /* how a spreadsheet keeps leading zeros */
        c->at++;
    char *cell = c->at, *end = quoting && *cell == '"' ? unquote(c, cell) : cell;
    if (!end)
        return NULL;
    while (!ends_cell(c))
        *end++ = *c->at++;
    *more = *c->at && *c->at != '\n';
    c->line += *c->at == '\n';
    c->at += *c->at != '\0';
    *end = '\0';
    return text_trim(cell);
}

/* A spreadsheet's #N/A, #DIV/0! or #NAME? is a faulty value, which must not vanish as a comment. */
static bool starts_comment(const char *text)
{
    if (*text != '#')
        return *text == '%' || strncmp(text, "//", 2) == 0;
    size_t word = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(text, "#N/A", 4) != 0 &&
           !(word > 0 && (text[1 + word] == '!' || text[1 + word] == '?'));
}

static tsu_status next_row(cursor *c, records *r, tsu_error *err)
{
    skip_blanks(c);
    record row = {.first = r->cell_count, .line = c->line};
    row.comment = starts_comment(c->at);
    if (row.comment)
        c->at += strspn(c->at, "#%/");
    for (bool more = true; more;) {
        char *cell = next_cell(c, !row.comment, &more);
        if (!cell)
            return tsu_fail(err, TSU_UNREADABLE, "line %d opens a quote that is never closed",
                            row.line);
        if (c->delimiter == ' ' && *cell == '#' &&
            starts_comment(cell)) /* a remark at the end of the line */
            while (more && next_cell(c, false, &more))
                *cell = '\0';
        if (!ARRAY_RESERVE(r->cells, r->cell_count, r->cell_capacity))
            return tsu_no_memory(err);
        r->cells[r->cell_count++] = cell;
        if (*cell)
            row.width = (int)(r->cell_count - row.first);
    }
    r->cell_count = row.first + (size_t)row.width;
    if (row.width == 0)
        return TSU_OK;
    if (!ARRAY_RESERVE(r->rows, r->row_count, r->row_capacity))
        return tsu_no_memory(err);
    r->rows[r->row_count++] = row;
    return TSU_OK;
}

tsu_status records_split(const char *text, size_t size, char delimiter, records *out,
                         tsu_error *err)
{
    *out = (records){.text = strndup(text, size)};
    if (!out->text)
        return tsu_no_memory(err);
    cursor c = {out->text, 1, delimiter};
    tsu_status status = TSU_OK;
    while (status == TSU_OK && *c.at)
        status = next_row(&c, out, err);
    return status;
}

void records_free(records *r)
{
    free(r->text);
    free(r->cells);
    free(r->rows);
}
