#include "api/products/typeset.h"

#include <stdbool.h>
#include <string.h>

enum { LINE_WIDTH = 72 };

int type_width(const char *text, size_t size)
{
    int count = 0;
    for (size_t i = 0; i < size; i++)
        count += (text[i] & 0xc0) != 0x80;
    return count;
}

paragraph type_begin(FILE *out, const char *lead)
{
    fputs(lead, out);
    return (paragraph){out, (int)strlen(lead), (int)strlen(lead)};
}

void type_unbroken(paragraph *p, const char *text, size_t size)
{
    int width = type_width(text, size);
    if (p->column > p->indent && p->column + 1 + width > LINE_WIDTH) {
        fprintf(p->out, "\n%*s", p->indent, "");
        p->column = p->indent;
    }
    bool spaced = p->column > p->indent;
    fprintf(p->out, "%s%.*s", spaced ? " " : "", (int)size, text);
    p->column += spaced + width;
}

void type_wrapped(FILE *out, const char *lead, const char *text)
{
    if (!*text)
        return;
    paragraph p = type_begin(out, lead);
    while (*(text += strspn(text, " "))) {
        size_t size = strcspn(text, " ");
        type_unbroken(&p, text, size);
        text += size;
    }
    fputs("\n\n", out);
}

void type_item(FILE *out, const char *text)
{
    type_wrapped(out, "  * ", text);
}

void type_heading(FILE *out, const char *title)
{
    fprintf(out, "\n%s\n", title);
    for (size_t i = strlen(title); i > 0; i--)
        fputc('-', out);
    fputs("\n\n", out);
}
