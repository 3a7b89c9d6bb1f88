#include "api/products/xml_text.h"

#include <string.h>

/* XML 1.0 has no way to write most control characters, or U+FFFE and U+FFFF. */
void xml_put_escaped(FILE *out, const char *text)
{
    for (const char *c = text; *c; c++) {
        if (*c == '&' || *c == '<' || *c == '>') {
            fputs(*c == '&' ? "&amp;" : *c == '<' ? "&lt;" : "&gt;", out);
        } else if (strncmp(c, "\xef\xbf\xbe", 3) == 0 || strncmp(c, "\xef\xbf\xbf", 3) == 0) {
            fputc('?', out);
            c += 2;
        } else {
            fputc((unsigned char)*c < ' ' ? ' ' : *c, out);
        }
    }
}

void xml_put_element(FILE *out, int depth, const char *name, const char *text)
{
    fprintf(out, "%*s<%s>", 2 * depth, "", name);
    xml_put_escaped(out, text);
    fprintf(out, "</%s>\n", name);
}

void xml_put_paragraph(FILE *out, int depth, const char *name, const sentence *parts, int count)
{
    fprintf(out, "%*s<%s>", 2 * depth, "", name);
    const char *space = "";
    for (int i = 0; i < count; i++)
        if (parts[i].text[0]) {
            fputs(space, out);
            xml_put_escaped(out, parts[i].text);
            space = " ";
        }
    fprintf(out, "</%s>\n", name);
}
