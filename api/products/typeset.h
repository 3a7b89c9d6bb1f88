/* Plain text in 72 columns. */
#ifndef API_PRODUCTS_TYPESET_H
#define API_PRODUCTS_TYPESET_H

#include <stdio.h>

/* The columns filled by some bytes of UTF-8. */
int type_width(const char *text, size_t size);

/* A text, and spaces up to a width. */
void type_cell(FILE *out, const char *text, int width);

/* Fills lines with words, indenting the later ones as far as the first's lead. */
typedef struct {
    FILE *out;
    int indent, column;
} paragraph;

paragraph type_begin(FILE *out, const char *lead);
void type_unbroken(paragraph *p, const char *text, size_t size);

void type_lines(FILE *out, const char *lead, const char *text);

/* The same with a blank line after it, and that after a bullet. An empty text writes nothing. */
void type_wrapped(FILE *out, const char *lead, const char *text);
void type_item(FILE *out, const char *text);

void type_heading(FILE *out, const char *title);

#endif
