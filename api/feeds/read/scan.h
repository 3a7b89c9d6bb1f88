/* Lenient reading of the values in agencies' files: what is absent or unreadable is NaN. */
#ifndef API_FEEDS_READ_SCAN_H
#define API_FEEDS_READ_SCAN_H

#include <jansson.h>
#include <stdbool.h>

/* The whole of a text, which may be NULL. */
double scan_number(const char *text);
double scan_time(const char *text); /* ISO 8601, to seconds since 1970 */

/* A JSON number, or a string that holds one. */
double scan_json_number(const json_t *value);
double scan_field(const json_t *object, const char *name);
const char *scan_string(const json_t *object, const char *name); /* "" if there is none */

/* The number at *cursor, which moves past it, even if a unit or another number touches it. */
double scan_next(const char **cursor);

/* The number after a word and its = or :, as in "Dx = 25.00km". Case does not count. */
double scan_labelled(const char *line, const char *label);

enum { SCAN_MAX_WORDS = 64 };

/* The first words of a line, which is cut up in place. */
typedef struct {
    char *at[SCAN_MAX_WORDS];
    int count;
} scan_words;
scan_words scan_split(char *line, const char *separators);

/* The index of the first word that starts with a prefix, in any case, or -1. */
int scan_find(const scan_words *words, const char *prefix);

/* The number in a column; NaN if the column is -1 or past the end. */
double scan_column(const scan_words *row, int column);

/* The first word of a row that is not a number, or NULL. */
const char *scan_first_non_number(const scan_words *row);

#endif
