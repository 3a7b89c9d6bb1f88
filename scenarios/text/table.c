#include "scenarios/text/table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "scenarios/text/records.h"

enum { SAMPLE_BYTES = 1 << 15, WORD_SIZE = 64, MAX_TALLY = 64 };

static const char DIGITS[] = "0123456789";

struct table {
    records body; /* only rows of data, once parsed */
    record header, units;
    int columns;
    bool decimal_comma;
    bool grouped; /* some number shows that the other mark parts thousands */
};

/* The length of a space or an apostrophe that parts thousands here, or 0. */
static size_t thousands_gap(const char *text)
{
    static const char *const gaps[] = {" ", "'", "\u00A0", "\u202F", "\u2019"};
    for (size_t k = 0; k < sizeof gaps / sizeof *gaps; k++)
        if (strncmp(text, gaps[k], strlen(gaps[k])) == 0)
            return strspn(text + strlen(gaps[k]), DIGITS) == 3 ? strlen(gaps[k]) : 0;
    return 0;
}

/* Reads a number whose decimals follow `mark`, dropping any other point or comma. */
static bool read_marked(const char *cell, char mark, double *out)
{
    char plain[WORD_SIZE];
    size_t length = 0;
    for (bool whole = true; *cell && length + 1 < sizeof plain; cell++) {
        if (whole && length > 0)
            cell += thousands_gap(cell);
        whole = whole && *cell != mark;
        if (*cell == mark)
            plain[length++] = '.';
        else if (!strchr(".,", *cell))
            plain[length++] = *cell;
    }
    plain[length] = '\0';
    return !*cell && text_number(plain, out);
}

/* Whether `separator` may be parting thousands, as in 1,234 or 12.345.678,9. */
static bool may_be_grouped(const char *cell, char separator)
{
    cell += strcspn(cell, DIGITS);
    size_t lead = strspn(cell, DIGITS);
    if (lead > 3 || *cell == '0' || cell[lead] != separator)
        return false;
    for (cell += lead; *cell == separator; cell += 4)
        if (strspn(cell + 1, DIGITS) != 3)
            return false;
    return !*cell || strchr(".,", *cell);
}

static bool is_number(const char *cell)
{
    double value;
    const char *comma = strchr(cell, ',');
    if (!comma)
        return text_number(cell, &value);
    return !strchr(cell, '.') && isdigit((unsigned char)comma[1]) && read_marked(cell, ',', &value);
}

typedef struct {
    int filled, numbers;
    int figures; /* cells meant as numbers, such as 38°43'N or #N/A */
} row_tally;

static row_tally tally(const records *r, const record *row)
{
    row_tally sum = {0};
    for (int column = 0; column < row->width; column++) {
        const char *cell = records_cell(r, row, column);
        sum.filled += *cell != '\0';
        sum.numbers += is_number(cell);
        sum.figures += *cell == '#' || isdigit((unsigned char)cell[strspn(cell, "+-(NSEW ")]) != 0;
    }
    return sum;
}

/* 2 if a delimiter cuts most rows into numbers, 1 if into several cells, else 0. Rows of words
 * above the first digit are titles, which have no say. */
static int fitness(const char *text, char delimiter)
{
    records r;
    records_split(text, strnlen(text, SAMPLE_BYTES), delimiter, &r, NULL); /* may end mid-quote */
    size_t rows = 0, split = 0, numeric = 0;
    for (size_t k = 0; k < r.row_count; k++) {
        row_tally sum = tally(&r, &r.rows[k]);
        if (r.rows[k].comment || (rows == 0 && sum.numbers == 0 && k + 2 < r.row_count))
            continue;
        rows++;
        split += sum.filled >= 2;
        numeric += sum.filled >= 2 && sum.numbers == sum.filled;
    }
    records_free(&r);
    return numeric > 0 && 2 * numeric >= rows ? 2 : split > 0 && 2 * split >= rows;
}

static char find_delimiter(const char *text)
{
    /* "1,5 2,5" is two numbers, but words part at commas before they part at spaces. */
    static const char *const order[] = {[1] = "\t;|, ", [2] = "\t;| ,"};
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && text[5] == '\n')
        return text[4];
    for (int wanted = 2; wanted >= 1; wanted--)
        for (const char *delimiter = order[wanted]; *delimiter; delimiter++)
            if (fitness(text, *delimiter) >= wanted)
                return *delimiter;
    return ',';
}

/* How many numbers a row most often has, among the first rows that have any. */
static int usual_numbers(const records *r)
{
    size_t rows_with[MAX_TALLY + 1] = {0};
    int usual = 1;
    for (size_t k = 0; k < r->row_count && k < 1000; k++) {
        int numbers = r->rows[k].comment ? 0 : tally(r, &r->rows[k]).numbers;
        numbers = numbers > MAX_TALLY ? MAX_TALLY : numbers;
        if (numbers > 0 && ++rows_with[numbers] >= rows_with[usual])
            usual = numbers;
    }
    return usual;
}

/* Lower-case letters and digits only; with `bare`, only those before any bracket. */
static void simplify(const char *name, bool bare, char out[WORD_SIZE])
{
    size_t length = 0;
    for (; *name && length + 1 < WORD_SIZE && !(bare && strchr("([", *name)); name++)
        if (isalnum((unsigned char)*name))
            out[length++] = (char)tolower((unsigned char)*name);
    out[length] = '\0';
}

/* A row of units or of dashes, as stands under some headers. */
static bool is_underline(const records *r, const record *row)
{
    static const char units[] =
        "  m mm cm km ft s sec min deg degn dege degree degrees degreesnorth "
        "degreeseast n e meters metres seconds utc ";
    for (int column = 0; column < row->width; column++) {
        char word[WORD_SIZE + 2] = " ";
        const char *cell = records_cell(r, row, column);
        simplify(cell, true, word + 1);
        if (*cell & 0x80 && strncmp(cell, "°", strlen("°")) != 0) /* another script */
            return false;
        size_t length = strlen(word);
        word[length] = ' ';
        if (!memmem(units, sizeof units, word, length + 1))
            return false;
    }
    return true;
}

static bool same_cells(const records *r, const record *a, const record *b)
{
    for (int column = 0; column < a->width; column++)
        if (strcmp(records_cell(r, a, column), records_cell(r, b, column)) != 0)
            return false;
    return a->width == b->width;
}

/* The first row with the usual count of numbers, or the count of rows. */
static size_t first_sound_row(const records *r)
{
    int usual = usual_numbers(r);
    size_t k = 0;
    while (k < r->row_count && (r->rows[k].comment || tally(r, &r->rows[k]).numbers < usual))
        k++;
    return k;
}

/* Sets the header: the last of the fullest rows of words above `sound`, or else a comment as wide
 * as the data. Between spaces a title can be fuller than the header, so the last row counts.
 * Returns the row after it, or 0 if it is a comment. */
static size_t find_header(table *t, size_t sound, char delimiter)
{
    const records *r = &t->body;
    bool no_numbers = sound == r->row_count; /* then only its place tells a header from data */
    int fullest = 0;
    size_t after = 0;
    for (size_t k = 0; k < sound; k++) {
        const record *row = &r->rows[k];
        row_tally sum = tally(r, row);
        if (sum.numbers > 0 || (sum.figures > 1 && after > 0) || is_underline(r, row))
            continue;
        if (row->comment) {
            if (after == 0 && !no_numbers && row->width == r->rows[sound].width)
                t->header = *row;
        } else if (no_numbers ? sum.filled > fullest : sum.filled >= fullest || delimiter == ' ') {
            t->header = *row;
            fullest = sum.filled;
            after = k + 1;
        }
    }
    return after;
}

/* Faulty rows ahead of the first sound one count as data, to be reported and not lost. */
static size_t find_data(table *t, char delimiter)
{
    const records *r = &t->body;
    size_t sound = first_sound_row(r), start = find_header(t, sound, delimiter);
    if (start > 0 && t->header.width >= 2 && delimiter != ' ')
        return start;
    while (start < sound && !is_number(records_cell(r, &r->rows[start], 0)) &&
           (start == 0 || r->rows[start].width != t->header.width))
        start++;
    return start;
}

static void keep_data(table *t, size_t start)
{
    records *r = &t->body;
    size_t kept = 0;
    t->columns = t->header.width;
    for (size_t k = 0; k <= start && k < r->row_count; k++)
        if (r->rows[k].line > t->header.line && is_underline(r, &r->rows[k]))
            t->units = r->rows[k];
    for (size_t k = start; k < r->row_count; k++) {
        record row = r->rows[k];
        bool underline = kept == 0 && is_underline(r, &row);
        if (row.comment || underline || same_cells(r, &row, &t->header))
            continue;
        r->rows[kept++] = row;
        t->columns = row.width > t->columns ? row.width : t->columns;
    }
    r->row_count = kept;
}

/* A number with both marks, or one that can only have a decimal comma, settles which is which.
 * So do semicolons and no points. */
static void find_marks(table *t, char delimiter)
{
    bool points = false, commas = false;
    for (size_t row = 0; row < table_rows(t) && !t->grouped; row++)
        for (int column = 0; column < t->body.rows[row].width && !t->grouped; column++) {
            const char *cell = table_cell(t, row, column);
            const char *comma = strchr(cell, ','), *point = strchr(cell, '.');
            if (comma && point && strspn(cell, "+-.,0123456789") == strlen(cell)) {
                t->decimal_comma = point < comma;
                t->grouped = true;
            } else if (comma && is_number(cell)) {
                t->decimal_comma |= !may_be_grouped(cell, ',');
                commas = true;
            }
            points = points || (point && is_number(cell));
        }
    t->decimal_comma |= !t->grouped && delimiter == ';' && commas && !points;
}

tsu_status table_parse(const char *text, table **out, tsu_error *err)
{
    *out = NULL;
    table *t = calloc(1, sizeof *t);
    if (!t)
        return tsu_no_memory(err);
    char delimiter = find_delimiter(text);
    tsu_status status = records_split(text, strlen(text), delimiter, &t->body, err);
    if (status != TSU_OK) {
        table_destroy(t);
        return status;
    }
    keep_data(t, find_data(t, delimiter));
    find_marks(t, delimiter);
    *out = t;
    return TSU_OK;
}

tsu_status table_read(const char *path, table **out, tsu_error *err)
{
    *out = NULL;
    decoded_text text;
    tsu_status status = text_read(path, NULL, &text, err);
    if (status != TSU_OK)
        return status;
    status = table_parse(text.data, out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    free(text.data);
    return status;
}

void table_destroy(table *t)
{
    if (t)
        records_free(&t->body);
    free(t);
}

size_t table_rows(const table *t)
{
    return t->body.row_count;
}

int table_columns(const table *t)
{
    return t->columns;
}

int table_line(const table *t, size_t row)
{
    return t->body.rows[row].line;
}

const char *table_heading(const table *t, int column)
{
    return records_cell(&t->body, &t->header, column);
}

const char *table_unit(const table *t, int column)
{
    return records_cell(&t->body, &t->units, column);
}

const char *table_cell(const table *t, size_t row, int column)
{
    return records_cell(&t->body, &t->body.rows[row], column);
}

int table_find(const table *t, const char *names)
{
    while (*names) {
        size_t length = strcspn(names, " ");
        char name[WORD_SIZE] = "", heading[WORD_SIZE];
        memcpy(name, names, length < WORD_SIZE ? length : WORD_SIZE - 1);
        simplify(name, false, name);
        for (int bare = 0; bare <= 1; bare++)
            for (int column = 0; column < t->header.width; column++) {
                simplify(table_heading(t, column), bare, heading);
                if (strcmp(heading, name) == 0)
                    return column;
            }
        names += length + (names[length] == ' ');
    }
    return -1;
}

tsu_status table_number(const table *t, size_t row, int column, double *out, tsu_error *err)
{
    const char *cell = table_cell(t, row, column), *heading = table_heading(t, column);
    char mark = t->decimal_comma ? ',' : '.', other = t->decimal_comma ? '.' : ',';
    bool grouped = may_be_grouped(cell, other);
    bool ambiguous = grouped && !t->grouped && !strchr(cell, mark) &&
                     strchr(cell, other) == strrchr(cell, other);
    bool read =
        grouped ? !ambiguous && read_marked(cell, mark, out)
                : text_number(cell, out) || (!strchr(cell, other) && read_marked(cell, mark, out));
    if (read)
        return TSU_OK;
    if (ambiguous)
        tsu_error_set(err,
                      "\"%s\" could mean thousands or decimals; write every number with a "
                      "decimal point and no other marks",
                      cell);
    else if (*cell)
        tsu_error_set(err, "\"%.60s\" is not a number; write one such as -12.5", cell);
    else
        tsu_error_set(err, "the value is missing; give a number, or remove the row");
    tsu_error_prefix(err, "line %d, column %d%s%.60s%s", table_line(t, row), column + 1,
                     *heading ? " (" : "", heading, *heading ? ")" : "");
    return TSU_INVALID;
}
