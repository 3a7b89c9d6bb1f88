#include "scenarios/text/table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "scenarios/text/records.h"

enum { SAMPLE_BYTES = 1 << 15, WORD_SIZE = 64, MAX_TALLY = 64 };

struct table {
    records body; /* only rows of data, once parsed */
    record header;
    int columns;
    bool decimal_comma;
};

/* Reads a number whose decimals follow `mark`, dropping any other point, comma or space. */
static bool read_marked(const char *cell, char mark, double *out)
{
    char plain[WORD_SIZE];
    size_t length = 0;
    for (; *cell && length + 1 < sizeof plain; cell++)
        if (*cell == mark)
            plain[length++] = '.';
        else if (!strchr(".,", *cell))
            plain[length++] = *cell;
    plain[length] = '\0';
    return !*cell && text_number(plain, out);
}

/* Whether `separator` may be parting thousands, as in 1,234 or 12.345.678,9. */
static bool may_be_grouped(const char *cell, char separator)
{
    static const char digits[] = "0123456789";
    cell += strcspn(cell, digits);
    size_t lead = strspn(cell, digits);
    if (lead > 3 || *cell == '0' || cell[lead] != separator)
        return false;
    for (cell += lead; *cell == separator; cell += 4)
        if (strspn(cell + 1, digits) != 3)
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
} row_tally;

static row_tally tally(const records *r, const record *row)
{
    row_tally sum = {0};
    for (int column = 0; column < row->width; column++) {
        sum.filled += *records_cell(r, row, column) != '\0';
        sum.numbers += is_number(records_cell(r, row, column));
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
    static const char units[] = "  m cm km s sec min deg degn dege degree degrees degreesnorth "
                                "degreeseast n e meters metres seconds utc ";
    for (int column = 0; column < row->width; column++) {
        char word[WORD_SIZE + 2] = " ";
        simplify(records_cell(r, row, column), true, word + 1);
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

/* Sets the header and returns the first row that may be data. Faulty rows between the header and
 * the first sound one count as data, so that they are reported and not lost. */
static size_t find_header(table *t, char delimiter)
{
    const records *r = &t->body;
    int usual = usual_numbers(r), widest = 0;
    size_t sound = 0, start = 0;
    while (sound < r->row_count &&
           (r->rows[sound].comment || tally(r, &r->rows[sound]).numbers < usual))
        sound++;
    bool words_only = sound == r->row_count;
    for (size_t k = 0; k < sound; k++) {
        const record *row = &r->rows[k];
        row_tally sum = tally(r, row);
        if (sum.numbers > 0 || is_underline(r, row))
            continue;
        if (row->comment && (start > 0 || words_only || row->width != r->rows[sound].width))
            continue;
        if (!row->comment &&
            (delimiter == ' ' ? !(words_only && start) : sum.filled >= widest + words_only))
            start = k + 1, widest = sum.filled;
        if (row->comment || start == k + 1)
            t->header = *row;
    }
    if (widest >= 2 && delimiter != ' ')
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

/* One number that can only have a decimal comma settles it. So do semicolons and no points. */
static bool uses_decimal_comma(const records *r, char delimiter)
{
    bool points = false, commas = false;
    for (size_t k = 0; k < r->row_count; k++)
        for (int column = 0; column < r->rows[k].width; column++) {
            const char *cell = records_cell(r, &r->rows[k], column);
            bool comma = strchr(cell, ',') && is_number(cell);
            if (comma && !may_be_grouped(cell, ','))
                return true;
            commas = commas || comma;
            points = points || (strchr(cell, '.') && is_number(cell));
        }
    return delimiter == ';' && commas && !points;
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
    keep_data(t, find_header(t, delimiter));
    t->decimal_comma = uses_decimal_comma(&t->body, delimiter);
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
    bool ambiguous = grouped && !strchr(cell, mark) && strchr(cell, other) == strrchr(cell, other);
    if (!ambiguous && (text_number(cell, out) ||
                       ((grouped || !strchr(cell, other)) && read_marked(cell, mark, out))))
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
