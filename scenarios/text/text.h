/* The one place where users' bytes become text: unpacked, in UTF-8, without a byte-order mark,
 * and with every line ending in "\n". */
#ifndef SCENARIOS_TEXT_TEXT_H
#define SCENARIOS_TEXT_TEXT_H

#include "scenarios/text/file.h"

typedef struct {
    const char *encoding; /* a name that iconv knows, or NULL to tell it from the bytes */
    size_t max_size;      /* after unpacking; 0 for 256 MiB */
} text_options;

/* The caller frees data, which ends at its only zero byte. */
typedef struct {
    char *data;
    size_t size;
    /* Bytes that are not Unicode are read as Windows-1252. Numbers are safe whatever the true
     * code page, but names are not: this is the first line affected, or 0. */
    int guessed_line;
} decoded_text;

/* Knows gzip, UTF-8, UTF-16 and UTF-32. Binary data is TSU_UNREADABLE. options may be NULL. */
tsu_status text_decode(const void *data, size_t size, const text_options *options,
                       decoded_text *out, tsu_error *err);

/* The same from a file. Messages name the path. */
tsu_status text_read(const char *path, const text_options *options, decoded_text *out,
                     tsu_error *err);

/* Ends the line at *cursor in place, moves past it and returns it; NULL after the last. */
char *text_next_line(char **cursor);

/* Drops spaces, no-break ones too, from both ends, in place. */
char *text_trim(char *text);

/* Reads a whole word as one finite decimal number. Takes Fortran's 1.5D3 and a typeset minus. */
bool text_number(const char *word, double *out);

#endif
