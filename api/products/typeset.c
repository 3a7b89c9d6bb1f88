#include "api/products/typeset.h"

#include <stdbool.h>
#include <string.h>

enum { LINE_WIDTH = 72 };

/* From U+3000 on, where the scripts of East Asia are, a character fills two columns. */
static bool is_wide(char lead)
{
    return (unsigned char)lead >= 0xe3;
}

int type_width(const char *text, size_t size)
{
    int count = 0;
    for (size_t i = 0; i < size; i++)
        count += ((text[i] & 0xc0) != 0x80) + is_wide(text[i]);
    return count;
}

void type_cell(FILE *out, const char *text, int width)
{
    const int padding = width - type_width(text, strlen(text));
    fprintf(out, "%s%*s", text, padding > 0 ? padding : 0, "");
}

paragraph type_begin(FILE *out, const char *lead)
{
    fputs(lead, out);
    return (paragraph){out, (int)strlen(lead), (int)strlen(lead)};
}

static void put_word(paragraph *p, const char *text, size_t size, bool spaced)
{
    int width = type_width(text, size);
    if (p->column > p->indent && p->column + spaced + width > LINE_WIDTH) {
        fprintf(p->out, "\n%*s", p->indent, "");
        p->column = p->indent;
    }
    spaced &= p->column > p->indent;
    fprintf(p->out, "%s%.*s", spaced ? " " : "", (int)size, text);
    p->column += spaced + width;
}

void type_unbroken(paragraph *p, const char *text, size_t size)
{
    put_word(p, text, size, true);
}

/* A line may break before any wide character but a comma or a full stop. */
static size_t word_size(const char *text)
{
    size_t size = 1;
    while (text[size] && text[size] != ' ' &&
           !(is_wide(text[size]) && strncmp(text + size, "、", 3) && strncmp(text + size, "。", 3)))
        size++;
    return size;
}

void type_lines(FILE *out, const char *lead, const char *text)
{
    paragraph p = type_begin(out, lead);
    for (size_t gap; text[gap = strspn(text, " ")]; text += word_size(text)) {
        text += gap;
        put_word(&p, text, word_size(text), gap > 0);
    }
    fputc('\n', out);
}

void type_wrapped(FILE *out, const char *lead, const char *text)
{
    if (!*text)
        return;
    type_lines(out, lead, text);
    fputc('\n', out);
}

void type_item(FILE *out, const char *text)
{
    type_wrapped(out, "  * ", text);
}

void type_heading(FILE *out, const char *title)
{
    fprintf(out, "\n%s\n", title);
    for (int i = type_width(title, strlen(title)); i > 0; i--)
        fputc('-', out);
    fputs("\n\n", out);
}
