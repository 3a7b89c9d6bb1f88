/* Plain text in 72 columns. */
#ifndef API_PRODUCTS_TYPESET_H
#define API_PRODUCTS_TYPESET_H

#include <stdio.h>

/* The characters in some bytes of UTF-8. */
int type_width(const char *text, size_t size);

/* Fills lines with words, indenting the later ones as far as the first's lead. */
typedef struct {
    FILE *out;
    int indent, column;
} paragraph;

paragraph type_begin(FILE *out, const char *lead);
void type_unbroken(paragraph *p, const char *text, size_t size);

/* A whole paragraph, and one after a bullet. An empty text writes nothing. */
void type_wrapped(FILE *out, const char *lead, const char *text);
void type_item(FILE *out, const char *text);

void type_heading(FILE *out, const char *title);

#endif
