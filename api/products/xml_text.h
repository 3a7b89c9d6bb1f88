/* Writing XML, in which users' text stays text. Each depth is two spaces. */
#ifndef API_PRODUCTS_XML_TEXT_H
#define API_PRODUCTS_XML_TEXT_H

#include <stdio.h>

#include "api/products/wording.h"

void xml_put_escaped(FILE *out, const char *text);
void xml_put_element(FILE *out, int depth, const char *name, const char *text);

/* Those of the sentences that are not empty, as one element. */
void xml_put_paragraph(FILE *out, int depth, const char *name, const sentence *parts, int count);

#endif
